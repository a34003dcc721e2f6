// Moving about the grid as in a spreadsheet.

const PAGE = 10;
const ROW_STEPS = { ArrowDown: 1, ArrowUp: -1, Enter: 1, PageDown: PAGE, PageUp: -PAGE };

export function moveByKeys(grid) {
  grid.table.addEventListener("keydown", (event) => {
    const input = event.target;
    if (!input.matches("input") || event.altKey || event.isComposing) return;
    if (event.key === "F2") return input.setSelectionRange(input.value.length, input.value.length);
    const next = event.key in ROW_STEPS ? inColumn(grid, input, event) : inRow(input, event);
    if (next === undefined) return;
    event.preventDefault();
    next?.focus();
    next?.select();
  });
  // Arriving at a cell selects it, so that typing replaces it. A second click places the caret.
  grid.table.addEventListener("mousedown", (event) => {
    if (!event.target.matches("input") || event.target === document.activeElement) return;
    event.preventDefault();
    event.target.focus();
    event.target.select();
  });
}

function inColumn(grid, input, { key, shiftKey, ctrlKey, metaKey }) {
  const step = key === "Enter" && shiftKey ? -1 : ROW_STEPS[key];
  const [column, from, last] = [input.closest("td").cellIndex, grid.placeOf(input), grid.order.length - 1];
  const leap = (ctrlKey || metaKey) && key.startsWith("Arrow") ? step * last : step;
  const inputAt = (place) => grid.rowAt(place).cells[column].querySelector("input");
  // Some kinds of line have no cell in this column: go past them, or else stop short.
  const wanted = Math.min(Math.max(from + leap, 0), last);
  for (let place = wanted; place >= 0 && place <= last; place += Math.sign(step)) {
    if (inputAt(place)) return inputAt(place);
  }
  for (let place = wanted; place !== from; place -= Math.sign(step)) {
    if (inputAt(place)) return inputAt(place);
  }
  return null;
}

function inRow(input, { key, shiftKey, ctrlKey, metaKey }) {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (!step || shiftKey || ctrlKey || metaKey) return undefined;
  const { selectionStart: start, selectionEnd: end, value } = input;
  const atEdge = start === end && end === (step > 0 ? value.length : 0);
  if (!atEdge && end - start < value.length) return undefined;
  const inputs = [...input.closest("tr").querySelectorAll("[data-field]")];
  return inputs[inputs.indexOf(input) + step] ?? null;
}
