// One change to every line that the filter shows: "surgery +3%".

import { parsePercent } from "../results/numbers.js";
import { columnsOf, hasField } from "./lines.js";
import { announce, byId, page, say } from "./page.js";
import { isFixed } from "./terms.js";
import { isUnreadable, numberIn, read, rounded, stored } from "./values.js";

const VOLUMES = ["target", "min", "max"];

/** Gives the new values of a line's fields, or null when `amount` makes no sense for `what`. */
function ruleFor(draft, what, amount) {
  const fraction = parsePercent(amount.endsWith("%") ? amount : `${amount || 0}%`);
  if (what === "margin") {
    if (!amount || !(fraction >= 0 && fraction <= 1)) return null;
    return ({ target }) => ({
      min: rounded(target * (1 - fraction), "whole"),
      max: rounded(target * (1 + fraction), "whole"),
    });
  }
  if (what === "last_year") {
    if (!(fraction >= -1)) return null;
    return (line) => withBounds(line, rounded(page.lastYear[line.code]?.cases * (1 + fraction), "whole"));
  }
  const { kind } = columnsOf(draft).find(({ keys }) => keys[0] === (what === "volumes" ? "target" : what));
  const change = changeBy(amount, kind);
  if (!change) return null;
  if (what !== "volumes") return (line) => ({ [what]: change(numberIn(line[what])) });
  if (amount.endsWith("%"))
    return (line) => Object.fromEntries(VOLUMES.map((key) => [key, change(numberIn(line[key]))]));
  return (line) => withBounds(line, change(numberIn(line.target)));
}

/** "+3%" and "3%" scale, "+10" and "-10" add, and "10" sets. */
function changeBy(amount, kind) {
  if (amount.endsWith("%")) {
    const fraction = parsePercent(amount);
    return fraction >= -1 ? (value) => rounded(value * (1 + fraction), kind) : null;
  }
  const number = read(amount, { kind }, 0);
  if (isUnreadable(number)) return null;
  return /^[+\-−]/.test(amount)
    ? (value) => Math.max(rounded(value + Number(number), kind), 0)
    : () => Number(number);
}

/** A new target, with bounds as far from it in proportion as they were. */
function withBounds(line, target) {
  if (!(line.target > 0)) return { target, max: Math.max(line.max, target) };
  const scaled = (bound) => rounded((bound * target) / line.target, "whole");
  return { target, min: scaled(line.min), max: scaled(line.max) };
}

function changeInBulk(draft, order, what, amount) {
  const rule = ruleFor(draft, what, amount.trim());
  if (!rule) return null;
  const lines = [...draft.lines];
  let [changed, kept] = [0, 0];
  for (const index of order) {
    const line = lines[index];
    const values = Object.entries(rule(line))
      .filter(
        ([key, value]) => hasField(line.kind, key) && Number.isFinite(value) && value !== numberIn(line[key]),
      )
      .map(([key, value]) => [key, stored(value, key === "price" ? "money" : "number")]);
    if (values.some(([key]) => isFixed(draft, ["lines", index, key]))) kept++;
    else if (values.length) {
      lines[index] = { ...line, ...Object.fromEntries(values) };
      changed++;
    }
  }
  return { draft: changed ? { ...draft, lines } : draft, changed, kept };
}

export function acceptBulkChanges(grid, store) {
  const form = byId("bulk");
  const { what, amount } = form.elements;
  what.addEventListener("change", () => (amount.placeholder = what.selectedOptions[0].dataset.example));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    // The box also takes the whole phrase, whose words go to the filter.
    const [, words, change] = /^(\p{L}.*?)\s+([+\-−].*)$/u.exec(amount.value.trim()) ?? [];
    if (words) {
      grid.filterBy(words);
      amount.value = change;
    }
    const done = changeInBulk(store.draft, grid.order, what.value, amount.value);
    amount.ariaInvalid = String(!done);
    if (!done) return announce(say("bulkUnreadable", { example: amount.placeholder }), { bad: true });
    store.set(done.draft);
    announce(
      say("bulkDone", { count: done.changed }) +
        (done.kept ? ` ${say("bulkKept", { count: done.kept })}` : ""),
    );
  });
}
