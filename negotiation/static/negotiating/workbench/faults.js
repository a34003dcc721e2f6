// Marks each faulty cell where it is, and lists them all with a way to get there.

import { fieldsIn, pathOf } from "./fields.js";
import { byId, element, say } from "./page.js";
import { pathName } from "./paths.js";

const MOST_LISTED = 4;

const isWithin = (name, place) => name === place || name.startsWith(`${place}.`);

export class Faults {
  #problems = [];
  #marked = [];

  constructor(root, reveal) {
    Object.assign(this, { root, reveal });
  }

  show(problems) {
    if (problems === this.#problems || !(problems.length || this.#problems.length)) return;
    this.#problems = problems;
    const items = problems.slice(0, MOST_LISTED).map((problem) => this.#item(problem));
    if (problems.length > MOST_LISTED) {
      items.push(element("li", {}, say("moreFaults", { count: problems.length - MOST_LISTED })));
    }
    byId("fault-list").replaceChildren(...items);
    this.mark();
  }

  mark() {
    for (const input of this.#marked.splice(0)) {
      for (const name of ["aria-invalid", "aria-description", "title"]) input.removeAttribute(name);
    }
    if (!this.#problems.length) return;
    const messages = new Map(this.#problems.map(({ path, message }) => [path, message]));
    for (const input of fieldsIn(this.root)) {
      const path = pathOf(input);
      const message = messages.get(pathName(path)) ?? (path[0] === "weights" && messages.get("weights"));
      if (!message) continue;
      Object.assign(input, { ariaInvalid: "true", ariaDescription: message, title: message });
      this.#marked.push(input);
    }
  }

  #item({ path, message }) {
    const link = element("button", { type: "button", className: "link" }, message);
    link.addEventListener("click", () => this.#goTo(path));
    return element("li", {}, link);
  }

  #goTo(place) {
    const [, list, index] = /^(\w+)\[(\d+)\]/.exec(place) ?? [];
    if (list === "lines") this.reveal(Number(index));
    const fields = fieldsIn(this.root);
    const find = (wanted) => fields.find((input) => isWithin(pathName(pathOf(input)), wanted));
    const input = find(place) ?? find(`${list}[${index}]`);
    input?.closest("details")?.setAttribute("open", "");
    input?.focus();
    input?.select?.();
  }
}
