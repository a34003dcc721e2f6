// Keeps unsaved changes in this browser, for after a reload, a crash or a new log-in.
// They are encrypted with a key that the server gives only to the same person on the same draft.

const PREFIX = "unsaved:";
const KEPT_MS = 14 * 24 * 3600 * 1000;
const toText = (bytes) =>
  btoa(Array.from(new Uint8Array(bytes), (byte) => String.fromCharCode(byte)).join(""));
const toBytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

export class Unsaved {
  /** Whether the latest changes would outlive this page. */
  kept = true;
  failed = false;
  #written = null;
  #turn = 0;

  constructor({ slot, key }) {
    this.slot = PREFIX + slot;
    // Browsers encrypt only on HTTPS and localhost. Elsewhere the changes last as long as the tab.
    this.key = crypto.subtle?.importKey("raw", toBytes(key), "AES-GCM", false, ["encrypt", "decrypt"]);
  }

  get #storage() {
    return this.key ? localStorage : sessionStorage;
  }

  async read() {
    try {
      this.#dropExpired();
      this.#written = this.#storage.getItem(this.slot);
      return this.#written && JSON.parse(await this.#open(JSON.parse(this.#written)));
    } catch {
      return null;
    }
  }

  async write(content) {
    const turn = ++this.#turn;
    this.kept = false;
    const entry = JSON.stringify({ at: Date.now(), ...(await this.#seal(JSON.stringify(content))) });
    if (turn !== this.#turn) return;
    try {
      this.#storage.setItem(this.slot, entry);
      this.#written = entry;
      Object.assign(this, { kept: true, failed: false });
    } catch {
      this.failed = true; // Storage is full or forbidden.
    }
  }

  clear() {
    this.#turn++;
    this.kept = true;
    // Another tab may have left its own changes there since.
    if (this.#written && this.#storage.getItem(this.slot) === this.#written)
      this.#storage.removeItem(this.slot);
    this.#written = null;
  }

  async #seal(text) {
    if (!this.key) return { text };
    const iv = crypto.getRandomValues(new Uint8Array(12));
    const sealed = await crypto.subtle.encrypt(
      { name: "AES-GCM", iv },
      await this.key,
      new TextEncoder().encode(text),
    );
    return { iv: toText(iv), text: toText(sealed) };
  }

  async #open({ iv, text }) {
    if (!this.key) return text;
    const opened = await crypto.subtle.decrypt(
      { name: "AES-GCM", iv: toBytes(iv) },
      await this.key,
      toBytes(text),
    );
    return new TextDecoder().decode(opened);
  }

  #dropExpired() {
    for (const [slot, entry] of Object.entries(this.#storage)) {
      if (slot.startsWith(PREFIX) && JSON.parse(entry).at < Date.now() - KEPT_MS)
        this.#storage.removeItem(slot);
    }
  }
}
