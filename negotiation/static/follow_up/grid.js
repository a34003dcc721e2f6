// The grid of a month's figures takes a block pasted from a spreadsheet, and moves like one.
const grid = document.querySelector("[data-grid]");
const rows = [...grid.tBodies[0].rows].filter((row) => row.querySelector("input"));

function inputAt(from, down, right) {
  const cell = from.closest("td");
  return rows[rows.indexOf(cell.parentElement) + down]?.cells[cell.cellIndex + right]?.querySelector("input");
}

// A code that is a number could be a figure, so it is not looked for.
function rowNamed(text) {
  const wanted = /\p{L}/u.test(text) && text.toLowerCase();
  return rows.find((row) =>
    [row.dataset.code, row.cells[0].textContent].some((it) => it.toLowerCase() === wanted),
  );
}

grid.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  if (!event.target.matches("input") || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const block = text.split(/\r?\n/).map((line) => line.split("\t").map((value) => value.trim()));
  // A row of headings has words, and no figure.
  if (block.length > 1 && block[0].some(Boolean) && !/\d/.test(block[0].join("")) && !rowNamed(block[0][0]))
    block.shift();
  const isNamed = block.some(([first]) => rowNamed(first));
  const cells = block.flatMap((values, down) =>
    isNamed
      ? values
          .slice(1)
          .map((value, at) => [rowNamed(values[0])?.cells[at + 1]?.querySelector("input"), value])
      : values.map((value, right) => [inputAt(event.target, down, right), value]),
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
