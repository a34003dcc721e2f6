// The short tables: services, wards, resources and fixed amounts.

import { bind } from "./fields.js";
import { setUpPadlock, withoutLocks } from "./locks.js";
import { announce, fromTemplate, nameOf, page, say, setOptions } from "./page.js";
import { setIn } from "./paths.js";
import { isOn } from "./terms.js";

const NEW_ROW = {
  services: (code) => ({ code, name: "", ward: null }),
  wards: (code) => ({ code, name: "", beds: 0, days: 365, max_occupancy: page.usualOccupancy }),
  resources: (code) => ({ code, name: "", unit: "", available: 0 }),
  fixed_amounts: (name) => ({ name, amount: "0" }),
};

/** What else must go with a row, or why it cannot go. */
const RELEASE = {
  services(draft, { code }) {
    if (page.inheritedLocks.some(isOn("services", code))) return say("theirLock");
    if (draft.lines.some((line) => line.service === code)) return say("serviceInUse");
    return withoutLocks(draft, isOn("services", code));
  },
  wards: (draft, { code }) =>
    draft.services.some((service) => service.ward === code) ? say("wardInUse") : draft,
  resources: (draft, { code }) => ({
    ...draft,
    lines: draft.lines.map((line) => setIn(line, ["uses", code], undefined)),
  }),
  fixed_amounts: (draft) => draft,
};

export class List {
  #shape = null;

  constructor(section, store) {
    Object.assign(this, { section, store, list: section.dataset.list, form: section.querySelector("form") });
    this.form.addEventListener("submit", (event) => this.#add(event));
  }

  refresh() {
    const { draft } = this.store;
    const rows = draft[this.list];
    const wards = this.list === "services" ? draft.wards.map((ward) => [ward.code, nameOf(ward)]) : [];
    const shape = JSON.stringify([rows.map((row) => row.code), wards]);
    if (shape === this.#shape) return;
    this.#shape = shape;
    this.section
      .querySelector("tbody")
      .replaceChildren(...rows.map((row, index) => this.#row(row, index, wards)));
    this.section.querySelector(".table-scroll").hidden = !rows.length;
    this.section.querySelector("summary .badge").textContent = rows.length;
  }

  #row(row, index, wards) {
    const made = fromTemplate(`${this.list}-row`);
    const name = row.code ?? String(index + 1);
    made.querySelector("th").textContent = name;
    made.querySelectorAll("[data-field=ward]").forEach((select) => setOptions(select, wards));
    made.querySelectorAll(".padlock").forEach((button) => setUpPadlock(button, row));
    bind(made, [this.list, index], this.store.draft, name);
    for (const box of made.querySelectorAll(".risk")) box.ariaLabel = `${box.dataset.label}: ${name}`;
    const remove = made.querySelector(".remove");
    remove.ariaLabel = `${remove.textContent.trim()}: ${name}`;
    remove.addEventListener("click", () => this.#remove(index));
    return made;
  }

  #add(event) {
    event.preventDefault();
    const { draft } = this.store;
    const key = this.form.elements.key.value.trim();
    if (!key) return announce(say("codeNeeded"), { bad: true });
    if (draft[this.list].some((row) => row.code === key)) return announce(say("codeTaken"), { bad: true });
    this.store.set({ ...draft, [this.list]: [...draft[this.list], NEW_ROW[this.list](key)] });
    this.form.reset();
    this.section.querySelector("tbody tr:last-child input").focus();
  }

  #remove(index) {
    const row = this.store.draft[this.list][index];
    const draft = RELEASE[this.list](this.store.draft, row);
    if (typeof draft === "string") return announce(draft, { bad: true });
    this.store.set({ ...draft, [this.list]: draft[this.list].toSpliced(index, 1) });
    this.form.elements.key.focus({ preventScroll: true });
    announce(say("removed", { name: nameOf(row) }));
  }
}
