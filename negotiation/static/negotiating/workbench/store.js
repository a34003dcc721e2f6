// The draft on screen (its scenario plus `title`), with undo and redo.

const MOST_STEPS = 200;

export class Store extends EventTarget {
  #past = [];
  #future = [];
  #gesture = null;

  constructor(draft) {
    super();
    this.draft = draft;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** Changes that share a `gesture` (one drag, one visit to a cell) are undone together. */
  set(draft, gesture = null) {
    if (draft === this.draft) return;
    const continued = gesture !== null && gesture === this.#gesture;
    if (!continued) this.#past = [...this.#past.slice(-MOST_STEPS), this.draft];
    this.#future = [];
    this.#show(draft, gesture, continued);
  }

  /** Completes the last change, and is undone with it. */
  amend(draft) {
    if (draft !== this.draft) this.#show(draft, this.#gesture, true);
  }

  undo() {
    if (!this.canUndo) return;
    this.#future.push(this.draft);
    this.#show(this.#past.pop());
  }

  redo() {
    if (!this.canRedo) return;
    this.#past.push(this.draft);
    this.#show(this.#future.pop());
  }

  /** Forgets the history: going back past someone else's save would overwrite it unawares. */
  restart(draft) {
    this.#past = [];
    this.#future = [];
    this.#show(draft);
  }

  watch(listener) {
    this.addEventListener("change", (event) => listener(this.draft, event.detail));
  }

  #show(draft, gesture = null, continued = false) {
    this.draft = draft;
    this.#gesture = gesture;
    this.dispatchEvent(new CustomEvent("change", { detail: { continued } }));
  }
}
