// Names a place in the draft for a person: "Cataratas, mínimo".

import { nameOf, page } from "./page.js";

const fieldName = (key) => (Object.hasOwn(page.fieldNames, key) ? page.fieldNames[key] : key);

export function placeName(draft, [first, ...rest]) {
  const row = typeof rest[0] === "number" ? draft[first][rest[0]] : null;
  if (!row) return [first, ...rest].map(fieldName).join(", ");
  return [nameOf(row) || fieldName(first), ...rest.slice(1).map(fieldName)].join(", ");
}

export function changeName(draft, { list, code, path }) {
  if (!list) return placeName(draft, path);
  const row = draft[list].find((candidate) => candidate.code === code);
  return [row ? nameOf(row) : code, ...path.map(fieldName)].join(", ");
}
