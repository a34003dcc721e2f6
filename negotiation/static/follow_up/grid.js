// The grid of a month's figures takes a block pasted from a spreadsheet, and moves like one.
const grid = document.querySelector("[data-grid]");
const rows = [...grid.tBodies[0].rows].filter((row) => row.querySelector("input"));

function inputAt(from, down, right) {
  const cell = from.closest("td");
  return rows[rows.indexOf(cell.parentElement) + down]?.cells[cell.cellIndex + right]?.querySelector("input");
}

grid.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  if (!event.target.matches("input") || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const cells = text
    .split(/\r?\n/)
    .flatMap((line, down) =>
      line.split("\t").map((value, right) => [inputAt(event.target, down, right), value.trim()]),
    );
  // Half a block would put figures in the wrong lines without a word.
  if (cells.some(([input, value]) => !input && value)) {
    event.target.setCustomValidity(grid.dataset.tooMany);
    event.target.reportValidity();
    event.target.addEventListener("blur", () => event.target.setCustomValidity(""), { once: true });
    return;
  }
  for (const [input, value] of cells) if (input) input.value = value;
});

grid.addEventListener("keydown", (event) => {
  const down = { ArrowDown: 1, Enter: 1, ArrowUp: -1 }[event.key];
  if (!down || !event.target.matches("input")) return;
  event.preventDefault();
  const next = inputAt(event.target, down, 0);
  next?.focus();
  next?.select();
});
