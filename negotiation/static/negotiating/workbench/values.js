// Between a cell's text and the scenario's value. Text that cannot be read stays in the
// draft as `{unreadable}`, so that undo and a reload keep it like any other typing.

import { formatNumber, parseNumber, parsePercent, tidy } from "../results/numbers.js";

// The kinds of figure, with the decimals that a change in percent is rounded to.
const KINDS = { whole: 0, number: 2, money: 2, small: 4, percent: 4 };

export const isUnreadable = (value) => typeof value?.unreadable === "string";
export const numberIn = (value) => (value == null || isUnreadable(value) ? NaN : Number(value));

export function show(value, kind) {
  if (value == null) return "";
  if (isUnreadable(value)) return value.unreadable;
  if (kind === "list") return value.join(", ");
  if (!(kind in KINDS)) return String(value);
  const number = kind === "percent" ? tidy(value * 100) : Number(value);
  const aligned = kind === "small" || (kind === "money" && !Number.isInteger(number));
  return formatNumber(number, { least: aligned ? 2 : 0 });
}

/** "+50", "+3%" and "-3%" are changes to `previous`. */
export function read(text, { kind, optional = false }, previous) {
  if (kind === "list") return text.trim() ? text.split(/[\s,;]+/).filter(Boolean) : undefined;
  if (!text.trim() && optional) return undefined;
  if (kind === "priority") return Number(text);
  if (!(kind in KINDS)) return text;
  const number = readNumber(text.trim(), kind, numberIn(previous));
  if (!text.trim()) return { unreadable: text, why: "required" };
  if (!Number.isFinite(number)) return { unreadable: text, why: number || "not_a_number" };
  if (kind === "whole" && !Number.isInteger(number)) return { unreadable: text, why: "notWhole" };
  return stored(number, kind);
}

function readNumber(text, kind, previous) {
  if (kind !== "percent" && /^[+\-−].*%$/.test(text))
    return rounded(previous * (1 + parsePercent(text)), kind);
  const size = { small: "small", number: "any" }[kind] ?? "large";
  const number = kind === "percent" ? parsePercent(text.replace(/%?$/, "%")) : parseNumber(text, size);
  return text.startsWith("+") && Number.isFinite(number) ? tidy((previous || 0) + number) : number;
}

export function rounded(number, kind) {
  const scale = 10 ** KINDS[kind];
  return Math.round(tidy(number * scale)) / scale;
}

export const stored = (number, kind) => (kind === "money" ? String(number) : number);
