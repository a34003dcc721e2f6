// How far a line, or every line of a service, is kept from cuts: a named level or a number.

import { formatNumber, parseNumber } from "../results/numbers.js";
import { announce, nameOf, page, say } from "./page.js";
import { setIn } from "./paths.js";

const importanceOf = (line) => line.importance ?? 1;

/** `key` is the field of a line by which the control finds its own: "code" or "service". */
export function setUpProtection(control, key, row) {
  Object.assign(control.dataset, { key, of: row.code });
  const label = say(key === "code" ? "protectionOf" : "protectionOfService", { name: nameOf(row) });
  for (const box of control.children) box.ariaLabel = label;
}

export class Protection {
  constructor(root, store) {
    Object.assign(this, { root, store });
    const on = (type, act) =>
      root.addEventListener(
        type,
        (event) => {
          const control = event.target.closest(".protection");
          if (!control) return;
          // The grid's own keys and pasting are for its figures.
          if (type !== "focusout") event.stopPropagation();
          act(control, event);
        },
        true,
      );
    on("change", (control, { target }) => target.matches("select") && this.#chosen(control));
    on("focusout", (control, { target }) => target.matches("input") && this.#typed(control));
    on("keydown", (control, event) => event.target.matches("input") && this.#pressed(control, event));
    on("paste", () => {});
  }

  refresh() {
    const levels = { code: new Map(), service: new Map() };
    for (const line of this.store.draft.lines) {
      const level = String(importanceOf(line));
      levels.code.set(line.code, level);
      levels.service.set(
        line.service,
        (levels.service.get(line.service) ?? level) === level ? level : "mixed",
      );
    }
    for (const control of this.root.querySelectorAll(".protection")) {
      paint(control.firstElementChild, levels[control.dataset.key].get(control.dataset.of));
    }
  }

  #chosen(control) {
    const [select, input] = control.children;
    if (select.value !== "other") return this.#set(control, Number(select.value));
    Object.assign(input, { hidden: false, value: "" });
    input.focus();
    select.hidden = true;
  }

  #pressed(control, event) {
    if (!["Enter", "Escape"].includes(event.key)) return;
    event.preventDefault();
    const [select, input] = control.children;
    if (event.key === "Escape") input.value = "";
    select.hidden = false;
    select.focus();
  }

  #typed(control) {
    const [select, input] = control.children;
    const [least, most] = page.importanceRange;
    const value = parseNumber(input.value, "small");
    [select.hidden, input.hidden] = [false, true];
    if (value >= least && value <= most) this.#set(control, value);
    else if (input.value.trim()) {
      announce(say("protectionRange", { least: formatNumber(least), most: formatNumber(most) }), {
        bad: true,
      });
    }
    this.refresh();
  }

  #set({ dataset: { key, of } }, importance) {
    const { draft } = this.store;
    const stored = importance === 1 ? undefined : importance;
    const lines = draft.lines.map((line) => (line[key] === of ? setIn(line, ["importance"], stored) : line));
    if (lines.some((line, index) => line !== draft.lines[index])) this.store.set({ ...draft, lines });
  }
}

/** A value with no option of its own takes the first, which cannot be chosen. */
function paint(select, level) {
  select.classList.toggle("is-set", level !== "1");
  if (select.value === level) return;
  const [own, ...named] = select.options;
  const isNamed = named.some(({ value }) => value === level);
  own.value = isNamed ? "" : level;
  own.text = isNamed ? "" : level === "mixed" ? say("mixed") : formatNumber(Number(level));
  select.value = level;
}
