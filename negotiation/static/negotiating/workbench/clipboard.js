// Blocks of cells, to and from a spreadsheet.

import { parseNumber } from "../results/numbers.js";
import { parseBlock } from "./blocks.js";
import { pathOf } from "./fields.js";
import { columnsOf, hasField } from "./lines.js";
import { announce, nameOf, say } from "./page.js";
import { getIn, setIn } from "./paths.js";
import { isFixed } from "./terms.js";
import { read, show } from "./values.js";

const isWords = (cell = "") => /\p{L}/u.test(cell) && !Number.isFinite(parseNumber(cell));
const isHeading = (row) => row.some(isWords) && row.every((cell) => !cell || isWords(cell));

/** A block that starts with the lines' codes goes to those lines, whatever its order. */
function rowsByCode(draft, block) {
  const positions = new Map(draft.lines.map((line, index) => [line.code, index]));
  const known = block.filter(([code]) => positions.has(code));
  // A column of figures may equal numeric codes by chance, so those count only with a name beside them.
  const named = known.every((row) => isWords(row[1]));
  if (block[0].length < 2 || !known.length || !(named || known.some(([code]) => isWords(code)))) return null;
  const skip = known.every((row) => !row[1] || isWords(row[1])) && known.some((row) => row[1]) ? 2 : 1;
  const strays = block.filter(([code]) => code && !positions.has(code)).map(([code]) => code);
  return { rows: known.map((row) => [positions.get(row[0]), row.slice(skip)]), strays };
}

/** Gives `{draft, cells, kept, strays}`, or `{refusal}` when the block does not fit. */
export function pasteBlock(draft, block, { order, column }) {
  const body =
    block.length > 1 && isHeading(block[0]) && !draft.lines.some(({ code }) => code === block[0][0])
      ? block.slice(1)
      : block;
  const coded = rowsByCode(draft, body);
  if (!coded && body.length > order.length)
    return { refusal: say("pasteTooLong", { rows: body.length, room: order.length }) };
  const rows = coded?.rows ?? body.map((cells, at) => [order[at], cells]);
  const columns = columnsOf(draft).slice(column);
  const width = rows.reduce((most, [, cells]) => Math.max(most, cells.findLastIndex(Boolean) + 1), 0);
  if (width > columns.length)
    return { refusal: say("pasteTooWide", { columns: width, room: columns.length }) };

  const lines = [...draft.lines];
  const count = { cells: 0, kept: 0 };
  for (const [index, cells] of rows) {
    cells.forEach((text, at) => {
      if (!text) return;
      const { keys, ...format } = columns[at];
      if (!hasField(lines[index].kind, keys[0]) || isFixed(draft, ["lines", index, ...keys]))
        return void count.kept++;
      // In a sheet "+5" is five, not five more.
      const figure = text.endsWith("%") ? text : text.replace(/^\+/, "");
      lines[index] = setIn(lines[index], keys, read(figure, format, getIn(lines[index], keys)));
      count.cells++;
    });
  }
  return { draft: { ...draft, lines }, ...count, strays: coded?.strays ?? [] };
}

export function acceptPaste(grid, store, fields) {
  grid.table.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    const path = pathOf(event.target);
    if (!path || !/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    fields.finish();
    const column = columnsOf(store.draft).findIndex(({ keys }) =>
      keys.every((key, at) => key === path[at + 2]),
    );
    const order = grid.order.slice(grid.placeOf(event.target));
    const { refusal, draft, cells, kept, strays } = pasteBlock(store.draft, parseBlock(text), {
      order,
      column,
    });
    if (refusal) return announce(refusal, { bad: true });
    if (cells) store.set(draft);
    const notes = [
      say("pasted", { count: cells }),
      kept && say("pasteKept", { count: kept }),
      strays.length && say("pasteStrays", { count: strays.length, codes: strays.slice(0, 5).join(", ") }),
    ];
    announce(notes.filter(Boolean).join(" "), { bad: strays.length > 0 });
  });
}

// A leading apostrophe keeps a spreadsheet from running a name as a formula.
const asText = (text) => text.replace(/\s+/g, " ").replace(/^[=+\-@"]/, "'$&");

export async function copyLines(grid, { draft }) {
  const columns = columnsOf(draft);
  const headings = [...grid.table.querySelectorAll("thead .editable, thead .use")].map((cell) =>
    cell.textContent.trim(),
  );
  const rows = grid.order.map((index) => {
    const line = draft.lines[index];
    const name = isWords(nameOf(line)) ? nameOf(line) : `${say("line")} ${nameOf(line)}`;
    return [line.code, name, ...columns.map(({ keys, kind }) => show(getIn(line, keys), kind))];
  });
  const text = [[say("code"), say("line"), ...headings], ...rows]
    .map((row) => row.map(asText).join("\t"))
    .join("\n");
  try {
    await navigator.clipboard.writeText(text);
    announce(say("copied", { count: rows.length }));
  } catch {
    announce(say("cannotCopy"), { bad: true });
  }
}
