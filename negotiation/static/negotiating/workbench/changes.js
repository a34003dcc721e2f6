// What one person changed, in a form that can be laid over a draft that has since moved on.
// Rows are found by their code, never by their position.

import { getIn, setIn } from "./paths.js";
import { isUnreadable } from "./values.js";

const CODED = new Set(["lines", "services", "wards", "resources"]);
const MONEY = new Set(["budget", "price", "amount", "medical", "surgical"]);
const isRecord = (value) => value?.constructor === Object && !isUnreadable(value);
const isEmpty = (value) =>
  value == null || value === "" || (typeof value === "object" && !Object.keys(value).length);
const keysOf = (...records) => [...new Set(records.flatMap((record) => Object.keys(record)))];

/** The server writes "1830.00" for "1830", and leaves out what is empty. */
function same(one, other, key) {
  if (one === other || (isEmpty(one) && isEmpty(other))) return true;
  if (one == null || other == null) return false;
  if (typeof one === "object" && typeof other === "object") {
    return keysOf(one, other).every((inner) => same(one[inner], other[inner], inner));
  }
  return MONEY.has(key) && Number(one) === Number(other);
}

function differences(from, to, path) {
  if (same(from, to, path.at(-1))) return [];
  if (!isRecord(from ?? {}) || !isRecord(to ?? {})) return [{ path, from, to }];
  return keysOf(from ?? {}, to ?? {}).flatMap((key) =>
    differences(getIn(from, [key]), getIn(to, [key]), [...path, key]),
  );
}

function rowDifferences(list, from = [], to = []) {
  const [before, after] = [from, to].map((rows) => new Map(rows.map((row) => [row.code, row])));
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((code) => {
    const [old, row] = [before.get(code), after.get(code)];
    if (!old || !row) return [{ list, code, path: [], from: old, to: row }];
    return differences(old, row, []).map((change) => ({ list, code, ...change }));
  });
}

export const changesBetween = (from, to) =>
  keysOf(from, to).flatMap((key) =>
    CODED.has(key) ? rowDifferences(key, from[key], to[key]) : differences(from[key], to[key], [key]),
  );

function applyOne(draft, { list, code, path, to }) {
  if (!list) return setIn(draft, path, to);
  const rows = draft[list] ?? [];
  const index = rows.findIndex((row) => row.code === code);
  if (index < 0) return path.length || !to ? draft : { ...draft, [list]: [...rows, to] };
  if (!path.length && !to) return { ...draft, [list]: rows.filter((row) => row.code !== code) };
  return setIn(draft, [list, index, ...path], to);
}

export const applyChanges = (draft, changes) => changes.reduce(applyOne, draft);

export function valueAt(draft, { list, code, path }) {
  return getIn(list ? draft[list]?.find((row) => row.code === code) : draft, path);
}

/** The changes that the draft does not have yet. */
export const stillToApply = (draft, changes) =>
  changes.filter((change) => !same(valueAt(draft, change), change.to, change.path.at(-1)));

/** The changes to places that someone else has changed too. */
export const clashes = (draft, changes) =>
  stillToApply(draft, changes).filter(
    (change) => !same(valueAt(draft, change), change.from, change.path.at(-1)),
  );
