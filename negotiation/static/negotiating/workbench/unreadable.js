// What was typed and is no number never leaves the page.

import { say } from "./page.js";
import { pathName } from "./paths.js";
import { placeName } from "./places.js";
import { isUnreadable } from "./values.js";

/** The cells whose text is no number, in the form of the server's problems. */
export function unreadableIn(draft, value = draft, path = []) {
  if (isUnreadable(value)) {
    const reason = say(value.why, { text: value.unreadable.slice(0, 40) });
    return [{ path: pathName(path), message: `${placeName(draft, path)}: ${reason}` }];
  }
  if (value === null || typeof value !== "object") return [];
  const entries = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  return entries.flatMap(([key, inner]) =>
    typeof inner === "object" ? unreadableIn(draft, inner, [...path, key]) : [],
  );
}
