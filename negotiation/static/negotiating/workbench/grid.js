// The lines, grouped by service. Rows are made a screenful or two at a time, as they are reached.

import { formatNumber, formatPercent } from "../results/numbers.js";
import { bind } from "./fields.js";
import { columnsOf, hasField, matchingLines } from "./lines.js";
import { setUpPadlock } from "./locks.js";
import { byId, element, fromTemplate, nameOf, page, say, setOptions, setText } from "./page.js";
import { setUpProtection } from "./protection.js";

const BATCH = 60;
const lastYear = new Map(Object.entries(page.lastYear));

/** Fires "rows" with each new batch of rows, for others to fill in. */
export class Grid extends EventTarget {
  /** Positions in `draft.lines` of all the lines that pass the filter, drawn or not. */
  order = [];
  #rows = [];
  #shape = null;
  #plan = new Map();
  #before = new Map();

  constructor(store) {
    super();
    this.store = store;
    this.table = byId("grid");
    this.filter = byId("line-filter");
    this.filter.addEventListener("submit", (event) => event.preventDefault());
    this.filter.addEventListener("input", () => this.#redraw(BATCH));
    const nearEnd = { root: this.table.parentElement, rootMargin: "600px" };
    this.end = new IntersectionObserver(
      (seen) => seen.at(-1).isIntersecting && this.rowAt(this.#rows.length),
      nearEnd,
    );
    addEventListener("scroll", () => this.#keepHeadings());
    // A frame later, when the budget has found its place under the resized bar.
    new ResizeObserver(() => requestAnimationFrame(() => this.#keepHeadings())).observe(byId("bar"));
  }

  /** When the page's own scrolling takes the grid under the bars, its headings stay just below them. */
  #keepHeadings() {
    const box = this.table.parentElement;
    const bars = [byId("bar"), byId("budget").closest("section")].map((bar) => bar.getBoundingClientRect().bottom);
    const covered = Math.max(...bars) - box.getBoundingClientRect().top;
    box.style.setProperty("--covered", `${Math.min(Math.max(covered, 0), box.clientHeight)}px`);
  }

  refresh() {
    const { lines, services, resources } = this.store.draft;
    const shape = JSON.stringify([
      lines.map(({ code, name, service, kind }) => [code, name, service, kind]),
      [services, resources].map((rows) => rows.map(({ code, name, unit }) => [code, name, unit])),
    ]);
    if (shape === this.#shape) return;
    this.#shape = shape;
    setOptions(
      this.filter.elements.service,
      services.map((service) => [service.code, nameOf(service)]),
    );
    this.#redraw(Math.max(this.#rows.length, BATCH));
  }

  /** The row at that place in the order, drawn if it was not yet. */
  rowAt(place) {
    if (place >= this.#rows.length && place < this.order.length) this.#drawUpTo(place + BATCH);
    return this.#rows[place];
  }

  placeOf(node) {
    return this.#rows.indexOf(node.closest("tr"));
  }

  filterBy(text) {
    this.filter.reset();
    this.filter.elements.text.value = text;
    this.#redraw(BATCH);
  }

  reveal(index) {
    if (!this.order.includes(index)) this.filterBy("");
    return this.rowAt(this.order.indexOf(index));
  }

  /** Figures are `[code, cases, deviation, bound, reason]`. */
  showPlan(figures) {
    this.#plan = new Map(figures.map(([code, ...rest]) => [code, rest]));
    this.#rows.forEach((row) => this.#paintPlan(row));
  }

  /** What moves from now on is measured against the plan on screen, or else against nothing. */
  remember(onScreen) {
    this.#before = onScreen ? this.#plan : new Map();
  }

  #redraw(count) {
    const { draft } = this.store;
    const { scrollTop } = this.table.parentElement;
    this.order = matchingLines(draft, Object.fromEntries(new FormData(this.filter)));
    this.#rows = [];
    this.table.querySelectorAll("tbody, .use").forEach((part) => part.remove());
    const headings = draft.resources.map((one) =>
      element("th", { scope: "col", className: "num use" }, useLabel(one)),
    );
    this.table.querySelector("thead .plan").before(...headings);
    setText(
      byId("line-count"),
      say("linesShown", { shown: formatNumber(this.order.length), all: formatNumber(draft.lines.length) }),
    );
    byId("no-lines").hidden = this.order.length > 0;
    this.#drawUpTo(count);
    this.table.parentElement.scrollTop = scrollTop;
  }

  #drawUpTo(count) {
    const { draft } = this.store;
    for (const index of this.order.slice(this.#rows.length, count)) {
      const row = this.#row(draft, index);
      this.#groupOf(draft, draft.lines[index].service).append(row);
      this.#rows.push(row);
    }
    this.end.disconnect();
    if (this.#rows.length < this.order.length) this.end.observe(this.#rows.at(-1));
    this.dispatchEvent(new Event("rows"));
  }

  #groupOf(draft, code) {
    const last = this.table.lastElementChild;
    if (last.dataset.service === code) return last;
    const group = fromTemplate("service-group");
    group.dataset.service = code;
    group.querySelector(".filler").colSpan = columnsOf(draft).length;
    const service = draft.services.find((one) => one.code === code) ?? { code };
    group.querySelector("th span").textContent = nameOf(service);
    setUpProtection(group.querySelector(".protection"), "service", service);
    return this.table.appendChild(group);
  }

  #row(draft, index) {
    const line = draft.lines[index];
    const row = fromTemplate("line-row");
    Object.assign(row.dataset, { code: line.code, index });
    row.querySelector(".line-name").textContent = line.name || page.kindNames[line.kind];
    row.querySelector(".line-code").textContent = line.code;
    row.querySelector(".edit-line").title = `${nameOf(line)} · ${page.kindNames[line.kind]}`;
    showLastYear(row.querySelector(".last-year"), lastYear.get(line.code));
    for (const input of row.querySelectorAll("[data-field]")) {
      if (!hasField(line.kind, input.dataset.field)) input.remove();
    }
    row.querySelector(".plan").before(...draft.resources.map(useCell));
    bind(row, ["lines", index], draft, nameOf(line));
    setUpPadlock(row.querySelector(".padlock"), line);
    setUpProtection(row.querySelector(".protection"), "code", line);
    this.#paintPlan(row);
    return row;
  }

  #paintPlan(row) {
    const [cases, deviation, bound, reason = ""] = this.#plan.get(row.dataset.code) ?? [];
    const moved = cases - this.#before.get(row.dataset.code)?.[0];
    setText(row.querySelector(".cases"), cases == null ? "" : formatNumber(cases));
    setText(row.querySelector(".moved"), moved ? formatNumber(moved, { signed: true }) : "");
    const places = deviation && Math.abs(deviation) < 0.0005 ? 3 : 1;
    setText(row.querySelector(".gap"), deviation == null ? "" : formatPercent(deviation, { places, signed: true }));
    row.querySelector(".plan").title = reason;
    setText(row.querySelector(".bound"), bound && bound !== "fixed" ? say(`at_${bound}`) : "");
  }
}

function showLastYear(cell, past) {
  cell.textContent = past ? formatNumber(past.cases) : "–";
  if (!past?.mean_weight) return;
  const [weight, stay] = [past.mean_weight, past.mean_stay].map((mean) =>
    formatNumber(mean, { least: 2, most: 2 }),
  );
  cell.title = say("lastYearMeans", { weight, stay });
}

const useLabel = (resource) => say("usePerCase", { name: nameOf(resource) });

function useCell(resource) {
  const cell = fromTemplate("use-cell");
  Object.assign(cell.firstElementChild.dataset, { member: resource.code, label: useLabel(resource) });
  return cell;
}
