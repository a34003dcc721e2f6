// Adds a line, or changes what the grid does not show: its code, name, service, kind and DRGs.

import { formatOf } from "./fields.js";
import { hasField } from "./lines.js";
import { withoutLocks } from "./locks.js";
import { announce, byId, nameOf, page, say, setOptions } from "./page.js";
import { isOn, setPriceOf } from "./terms.js";
import { isUnreadable, read, show } from "./values.js";

export class LineDialog {
  #index = null;

  constructor(grid, store) {
    Object.assign(this, { grid, store, dialog: byId("line-dialog") });
    this.form = this.dialog.querySelector("form");
    this.inputs = [...this.form.querySelectorAll("[data-kind]")];
    byId("add-line").addEventListener("click", () => this.#open(null));
    grid.table.addEventListener("click", ({ target }) => {
      if (target.closest(".edit-line")) this.#open(Number(target.closest("tr").dataset.index));
    });
    this.form.addEventListener("input", ({ target }) => this.#adapt(target));
    this.form.addEventListener("submit", (event) => this.#accept(event));
    byId("remove-line").addEventListener("click", () => this.#remove());
    byId("close-line").addEventListener("click", () => this.dialog.close());
  }

  get #line() {
    return this.store.draft.lines[this.#index];
  }

  #open(index) {
    this.#index = index;
    const { services } = this.store.draft;
    const { service, kind } = this.grid.filter.elements;
    const line = this.#line ?? { service: service.value || services[0]?.code, kind: kind.value || "medical" };
    const held = Boolean(this.#line) && page.inheritedLocks.some(isOn("lines", line.code));
    setOptions(
      this.form.elements.service,
      services.map((one) => [one.code, nameOf(one)]),
    );
    for (const input of this.inputs) {
      input.value = show(line[input.name], input.dataset.kind);
      input.readOnly = held && ["code", "target"].includes(input.name);
      input.setCustomValidity("");
    }
    byId("line-dialog-title").textContent = this.#line ? nameOf(line) : say("newLine");
    byId("remove-line").hidden = !this.#line || held;
    this.#adapt();
    this.dialog.showModal();
  }

  #adapt(typedIn) {
    const { kind, code, price } = this.form.elements;
    typedIn?.setCustomValidity("");
    for (const input of this.inputs)
      input.disabled = input.closest(".field").hidden = !hasField(kind.value, input.name);
    const setPrice = setPriceOf(code.value.trim());
    price.readOnly = setPrice !== undefined;
    if (price.readOnly) price.value = show(setPrice, "money");
  }

  #read() {
    const line = Object.fromEntries(Object.entries(this.#line ?? {}).filter(([key]) => !this.form.elements[key]));
    for (const input of this.inputs.filter(({ disabled }) => !disabled)) {
      const value = read(input.value.trim(), formatOf(input), this.#line?.[input.name]);
      if (isUnreadable(value))
        input.setCustomValidity(`${input.labels[0].textContent}: ${say(value.why, { text: input.value })}`);
      if (value !== undefined) line[input.name] = value;
    }
    const taken = this.store.draft.lines.some((other) => other.code === line.code && other !== this.#line);
    this.form.elements.code.setCustomValidity(taken ? say("codeTaken") : line.code ? "" : say("codeNeeded"));
    return { min: Math.floor(line.target * 0.9), max: Math.ceil((line.target * 11) / 10), ...line };
  }

  #accept(event) {
    event.preventDefault();
    const line = this.#read();
    if (!this.form.reportValidity()) return;
    const { draft } = this.store;
    const index = this.#index ?? draft.lines.length;
    const locks = draft.locks.map((lock) =>
      isOn("lines", this.#line?.code)(lock) ? { ...lock, of: line.code } : lock,
    );
    this.dialog.close();
    this.store.set({ ...draft, locks, lines: draft.lines.toSpliced(index, 1, line) });
    this.grid.reveal(index).querySelector("input").focus();
  }

  #remove() {
    const line = this.#line;
    const draft = withoutLocks(this.store.draft, isOn("lines", line.code));
    this.dialog.close();
    this.store.set({ ...draft, lines: draft.lines.toSpliced(this.#index, 1) });
    byId("add-line").focus({ preventScroll: true });
    announce(say("removed", { name: nameOf(line) }));
  }
}
