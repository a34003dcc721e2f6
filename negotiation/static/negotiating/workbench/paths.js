// A draft is never changed in place: each edit makes a new one that shares the rest.

export const getIn = (value, path) =>
  path.reduce((inner, key) => (inner != null && Object.hasOwn(inner, key) ? inner[key] : undefined), value);

/** `undefined` removes the key. The same object comes back when nothing changes. */
export function setIn(value, [key, ...rest], next) {
  const old = getIn(value, [key]);
  const inner = rest.length ? setIn(old, rest, next) : next;
  if (inner === old) return value;
  if (Array.isArray(value)) return value.map((item, index) => (index === key ? inner : item));
  const copy = { ...value, [key]: inner };
  if (inner === undefined) delete copy[key];
  return copy;
}

/** As the server names a place: `lines[3].min`. */
export const pathName = (path) =>
  path.map((key, index) => (typeof key === "number" ? `[${key}]` : index ? `.${key}` : key)).join("");
