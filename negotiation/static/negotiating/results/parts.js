// The analyses, fetched after the plan is on screen: one at a time, and never while someone is editing.

import { send } from "./requests.js";
import { replaceContent } from "./slots.js";

const SLOW = ["weights", "curve"];

/** Each part fires "filled" when its answer has come. */
export class Parts {
  #timer = null;
  #busy = false;
  #paused = false;
  #postponed = new Set();

  constructor(root) {
    this.root = root;
    this.version = Number(root.dataset.version);
    root.addEventListener("toggle", () => this.#next(), true);
  }

  pause() {
    this.#paused = true;
    clearTimeout(this.#timer);
  }

  resume(delay = 0) {
    this.pause();
    this.#timer = setTimeout(() => {
      this.#paused = false;
      this.#next();
    }, delay);
  }

  isCurrent(part) {
    return part.dataset.version === String(this.version);
  }

  /** Marks what describes an earlier plan. */
  moveTo(version) {
    this.version = version;
    for (const part of this.#all()) {
      part.ariaBusy = String(!this.isCurrent(part));
      if (!part.firstChild) part.textContent = this.root.dataset.loading;
    }
  }

  #all() {
    return [...document.querySelectorAll("[data-part]")];
  }

  async #next() {
    if (this.#busy || this.#paused) return;
    const isShown = (part) => part.offsetParent && !part.closest("details:not([open])");
    const isDue = (part) => !this.isCurrent(part) && !this.#postponed.has(part);
    const waiting = this.#all().filter((part) => isDue(part) && isShown(part));
    const part = waiting.find(({ dataset }) => !SLOW.includes(dataset.part)) ?? waiting[0];
    if (!part) return;
    const { version } = this;
    this.#busy = true;
    const answer = await send(part.dataset.url + this.root.dataset.query);
    this.#busy = false;
    if (answer.retryAfter) {
      this.#postpone(part, answer.retryAfter);
    } else if (version === this.version) {
      this.#fill(part, answer);
      part.dispatchEvent(new Event("filled"));
    }
    this.#next();
  }

  /** The server is busy. The other parts go on meanwhile, since it may have their answers ready. */
  #postpone(part, seconds) {
    this.#postponed.add(part);
    setTimeout(() => {
      this.#postponed.delete(part);
      this.#next();
    }, seconds * 1000);
  }

  #fill(part, answer) {
    part.dataset.version = this.version;
    part.ariaBusy = "false";
    // Another version means that someone else has saved: the answer is about their plan.
    if (answer.outcome === "part" && answer.version === this.version)
      return replaceContent(part, answer.html);
    const retry = Object.assign(document.createElement("button"), {
      type: "button",
      className: "button small quiet",
    });
    retry.textContent = this.root.dataset.retry;
    retry.addEventListener("click", () => {
      delete part.dataset.version;
      part.textContent = this.root.dataset.loading;
      this.#next();
    });
    part.replaceChildren(`${this.root.dataset[answer.outcome === "part" ? "overtaken" : "failed"]} `, retry);
  }
}
