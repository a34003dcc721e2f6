// What the Administration has fixed, which no draft may change.

import { page } from "./page.js";

export const inheritedCount = page.inheritedLocks.length;
export const isInherited = (lock) => lock.priority <= inheritedCount;
export const isHeld = (goal, of = "") =>
  page.inheritedLocks.some((lock) => lock.goal === goal && (lock.of || "") === of);
export const isOn = (list, code) => (lock) => page.goals[lock.goal].table === list && lock.of === code;
export const setPriceOf = (code) =>
  Object.hasOwn(page.linePrices, code) ? page.linePrices[code] : undefined;

export function isFixed(draft, [list, index, field]) {
  if (list === "prices") return true;
  if (list === "goals") return isHeld(index);
  const code = draft[list]?.[index]?.code;
  if (list === "lines" && field === "price") return setPriceOf(code) !== undefined;
  return page.inheritedLocks.filter(isOn(list, code)).some(({ goal }) => page.goals[goal].field === field);
}
