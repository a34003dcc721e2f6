// Ties each input to its place in the draft. `data-kind` says how its text is read.

import { say } from "./page.js";
import { getIn, setIn } from "./paths.js";
import { isFixed } from "./terms.js";
import { read, show } from "./values.js";

const PAUSE_MS = 700;
const NEVER_SHOWN = Symbol();
const bound = new WeakMap();

export const pathOf = (input) => bound.get(input)?.path;
export const formatOf = (input) => ({ kind: input.dataset.kind, optional: "optional" in input.dataset });
export const fieldsIn = (root) =>
  [...root.querySelectorAll("[data-field]")].filter((input) => bound.has(input));

/** Binds every `data-field` under `root` to that key below `prefix`. */
export function bind(root, prefix, draft, name = "") {
  for (const input of root.querySelectorAll("[data-field]")) {
    const own = input.dataset.field.split(".");
    const path = [...prefix, ...own, ...("member" in input.dataset ? [input.dataset.member] : [])];
    bound.set(input, { path, value: NEVER_SHOWN });
    if (input.dataset.label) input.ariaLabel = name ? `${input.dataset.label}: ${name}` : input.dataset.label;
    if (isFixed(draft, path)) Object.assign(input, { readOnly: true, title: say("fixedByAdministration") });
  }
}

export class Fields {
  // The input being typed in, the value it had before, and the timer that will send it.
  #visit = null;

  constructor(root, store) {
    Object.assign(this, { root, store });
    root.addEventListener("input", ({ target }) => this.#typed(target));
    root.addEventListener("change", () => this.finish());
    root.addEventListener("focusout", () => this.finish());
    root.addEventListener("keydown", (event) => this.#pressed(event));
  }

  /** Whether something typed has yet to enter the draft. */
  get isWaiting() {
    return Boolean(this.#visit?.waiting);
  }

  refresh(root = this.root) {
    for (const input of fieldsIn(root)) {
      const field = bound.get(input);
      const value = getIn(this.store.draft, field.path);
      if (value === field.value || input === this.#visit?.input) continue;
      field.value = value;
      const selected = input === document.activeElement && input.selectionEnd > input.selectionStart;
      const text = show(value, input.dataset.kind);
      input.value = input.type === "range" ? sliderPosition(input, value) : text;
      if (selected) input.select();
    }
  }

  /** Takes what is being typed into the draft, and shows it as it was understood. */
  finish() {
    if (!this.#visit) return;
    this.take();
    this.#leave();
  }

  take() {
    const visit = this.#visit;
    if (!visit?.waiting) return;
    clearTimeout(visit.timer);
    visit.waiting = false;
    const { input, before } = visit;
    const value = read(input.value, formatOf(input), before);
    this.store.set(setIn(this.store.draft, pathOf(input), value), visit);
  }

  #typed(input) {
    if (!bound.has(input)) return;
    if (this.#visit?.input !== input) this.finish();
    this.#visit ??= { input, before: getIn(this.store.draft, pathOf(input)) };
    this.#visit.waiting = true;
    clearTimeout(this.#visit.timer);
    if (input.type === "text") this.#visit.timer = setTimeout(() => this.take(), PAUSE_MS);
    else this.take();
    this.root.dispatchEvent(new Event("typing"));
  }

  #pressed({ key }) {
    const visit = this.#visit;
    if (!visit) return;
    if (key === "Enter") this.finish();
    if (key !== "Escape") return;
    clearTimeout(visit.timer);
    this.store.set(setIn(this.store.draft, pathOf(visit.input), visit.before), visit);
    this.#leave();
    visit.input.select?.();
  }

  #leave() {
    const input = this.#visit?.input;
    this.#visit = null;
    if (!input?.parentElement) return;
    bound.get(input).value = NEVER_SHOWN;
    this.refresh(input.parentElement);
    this.root.dispatchEvent(new Event("typing"));
  }
}

const sliderPosition = (input, value) => (Number(value) || 0) * (input.dataset.kind === "percent" ? 100 : 1);
