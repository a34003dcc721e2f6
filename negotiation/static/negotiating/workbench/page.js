// What the server put in the page: the draft, its fixed terms, and the words in the reader's language.

export const page = JSON.parse(document.getElementById("workbench-data").textContent);
export const byId = (id) => document.getElementById(id);

export const say = (key, values = {}) => page.words[key].replace(/%\((\w+)\)s/g, (_, name) => values[name]);

export const fromTemplate = (id) => byId(id).content.firstElementChild.cloneNode(true);
export const nameOf = (row) => row.name || row.code;

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Leaves an equal text alone, so that neither the layout nor a screen reader is disturbed. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function setOptions(select, options) {
  const chosen = select.value;
  const fixed = [...select.options].filter((option) => "fixed" in option.dataset);
  select.replaceChildren(...fixed, ...options.map(([value, label]) => new Option(label, value)));
  select.value = chosen;
  if (select.selectedIndex < 0) select.selectedIndex = 0;
}

let toastTimer;

/** A passing word on what an act just did. */
export function announce(text, { bad = false } = {}) {
  const toast = byId("toast");
  toast.replaceChildren(element("p", { className: `notice floating ${bad ? "bad" : ""}` }, text));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toast.replaceChildren(), bad ? 12_000 : 6000);
}
