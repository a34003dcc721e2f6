// Sends the draft to be solved and saved. Only one request is out at a time, so a slow answer
// cannot replace a newer one, and edits made meanwhile leave together in the next.

import { applyChanges, changesBetween, clashes } from "./changes.js";
import { unreadableIn } from "./unreadable.js";
import { send } from "../results/requests.js";

const FOLLOWING = ["min", "max", "budget"];
const RETRY_SECONDS = [1, 2, 5, 10];

/**
 * `state` is one of: saved, saving, faulty, offline, failed, ended, refused, conflict.
 * Events: "state", and "solved" with each answer that was stored.
 */
export class Saver extends EventTarget {
  state = "saved";
  problems = [];
  // A request with no answer may have been stored. It goes again unchanged, which the server recognises.
  unanswered = null;
  #busy = false;
  #halted = false;
  #failures = 0;
  #timer = null;

  constructor(store, { url, version, revision, editor }) {
    super();
    Object.assign(this, { store, url, version, revision, editor, saved: store.draft });
  }

  /** Resolves to whether what is on screen is saved, once nothing more can be done about it. */
  async settled() {
    while (this.state === "saving") {
      await new Promise((resolve) => this.addEventListener("state", resolve, { once: true }));
    }
    return this.state === "saved";
  }

  /** Carries on from someone else's save. */
  adopt({ draft, version }) {
    Object.assign(this, { saved: draft, version, unanswered: null, state: "saved" });
  }

  stopAt(conflict) {
    Object.assign(this, { conflict, message: conflict.message });
    this.#enter("conflict");
  }

  halt() {
    this.#halted = true;
  }

  async save() {
    if (this.#busy || this.#halted || this.state === "conflict") return;
    clearTimeout(this.#timer);
    const draft = this.unanswered ?? this.store.draft;
    if (draft === this.saved) return this.#enter("saved");
    const unreadable = unreadableIn(draft);
    if (unreadable.length) return this.#enter("faulty", unreadable);

    this.#busy = true;
    if (!this.unanswered) this.#enter("saving", this.problems);
    this.unanswered = draft;
    const { title, ...scenario } = draft;
    const { editor, version, revision } = this;
    const answer = await send(this.url, { editor, version, revision, title, scenario });
    this.#busy = false;
    this.#receive(draft, answer);
  }

  #receive(draft, answer) {
    if (["offline", "ended"].includes(answer.outcome)) return this.#retryLater(answer.outcome);
    if (answer.outcome === "failed" && draft === this.store.draft) return this.#retryLater("failed");
    this.unanswered = null;
    this.#failures = 0;
    this.message = answer.message;
    if (answer.outcome === "conflict") return this.stopAt(answer);
    if (answer.outcome === "refused") return this.#enter("refused");
    if (answer.outcome === "saved") {
      Object.assign(this, { saved: draft, version: answer.version, problems: [] });
      this.dispatchEvent(new CustomEvent("solved", { detail: answer }));
      if (answer.draft) this.#takeUp(draft, answer.draft);
    }
    if (answer.outcome === "faulty" && draft === this.store.draft)
      return this.#enter("faulty", answer.problems);
    this.save();
  }

  /** What followed an edit on the server joins the draft on screen, except where it was typed over since. */
  #takeUp(sent, stored) {
    const followed = changesBetween(sent, stored).filter(({ path }) => FOLLOWING.includes(path.at(-1)));
    const typedOver = clashes(this.store.draft, followed);
    const free = followed.filter((change) => !typedOver.includes(change));
    this.saved = applyChanges(sent, followed);
    this.store.amend(this.store.draft === sent ? this.saved : applyChanges(this.store.draft, free));
  }

  #retryLater(state) {
    this.#enter(state);
    // With no session, asking again is no use until the person is back from logging in.
    if (state === "ended") return;
    const seconds = RETRY_SECONDS[Math.min(this.#failures++, RETRY_SECONDS.length - 1)];
    this.#timer = setTimeout(() => this.save(), seconds * 1000);
  }

  #enter(state, problems = []) {
    Object.assign(this, { state, problems });
    this.dispatchEvent(new Event("state"));
  }
}
