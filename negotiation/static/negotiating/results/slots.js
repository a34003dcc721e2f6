// Puts new HTML in place without disturbing the reader, and shows what moved.

import { formatNumber } from "./numbers.js";

const FOCUSABLE = "a, button, summary, input, [tabindex]";
const all = (root, selector) => [...root.querySelectorAll(selector)];

/** What was unfolded, chosen, scrolled or focused stays so. A part still to be fetched keeps its old content. */
export function replaceContent(root, html) {
  const unfolded = all(root, "details").map((details) => details.open);
  const chosen = root.querySelector(":checked")?.value;
  const scrolled = all(root, ".chart-table, .table-scroll").map((box) => [box.scrollLeft, box.scrollTop]);
  const focused = all(root, FOCUSABLE).indexOf(document.activeElement);
  const late = all(root, "[data-part]");
  root.innerHTML = html;
  for (const part of late) root.querySelector(`[data-part=${part.dataset.part}]`)?.replaceWith(part);
  all(root, "details").forEach((details, index) => (details.open = unfolded[index] ?? false));
  all(root, "[type=radio]").forEach((radio) => radio.value === chosen && (radio.checked = true));
  all(root, ".chart-table, .table-scroll").forEach(
    (box, index) => scrolled[index]?.some(Boolean) && box.scrollTo(...scrolled[index]),
  );
  if (focused < 0) return;
  const heir = all(root, FOCUSABLE)[focused] ?? root.closest("section").querySelector("h3[tabindex]");
  heir?.focus({ preventScroll: true });
}

export const figuresIn = (root) =>
  new Map(
    all(root, "[data-figure]").map((one) => [
      one.dataset.figure,
      { text: one.textContent, value: one.dataset.value },
    ]),
  );

export function markMoves(root, before) {
  for (const figure of all(root, "[data-figure]")) {
    const old = before.get(figure.dataset.figure);
    if (!old || old.text === figure.textContent) continue;
    figure.classList.add("has-moved");
    if (!old.value) continue;
    const change = figure.dataset.value - old.value;
    figure.nextElementSibling.textContent = `${change > 0 ? "▲" : "▼"} ${sizeOf(change, figure.dataset.style, root)}`;
  }
}

function sizeOf(change, style, root) {
  const written = (value, places) => formatNumber(value, { least: places, most: places, signed: true });
  if (style === "money") return `${written(change, Math.abs(change) < 1 ? 2 : 0)}\u00a0€`;
  if (style === "percent") return `${written(change * 100, 1)}\u00a0${root.dataset.points}`;
  return written(change, Number(style));
}
