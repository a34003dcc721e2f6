// A block from a spreadsheet: by hospital if it starts with codes or names, and otherwise downwards.

import { parseBlock } from "../../negotiating/workbench/blocks.js";
import { announce, say } from "../../negotiating/workbench/page.js";

const plain = (text) =>
  text.normalize("NFD").replace(/\p{M}/gu, "").replace(/\s+/g, " ").trim().toLowerCase();
const isWords = (cell = "") => /\p{L}{2}/u.test(cell);
const boxesOf = (row) => [...row.querySelectorAll("input")];

function byHospital(rows, block) {
  const known = new Map(
    rows.flatMap((row) =>
      [row.cells[0].firstChild.textContent, row.dataset.code].map((key) => [plain(key), row]),
    ),
  );
  const rowOf = ([key]) => known.get(plain(key));
  const found = block.filter(rowOf);
  // One figure may equal a numeric code by chance, but a whole column will not.
  const isKeyed = block.some(([key]) => isWords(key)) || found.length * 2 > block.length;
  if (!isKeyed || block[0].length < 2) return null;
  const skip = found.every((cells) => isWords(cells[1])) ? 2 : 1;
  return {
    placed: found.map((cells) => [rowOf(cells), cells.slice(skip)]),
    strays: block.filter((cells) => cells[0] && !rowOf(cells)).map(([key]) => key),
  };
}

function paste(rows, box, given) {
  const block = given.length > 1 && given[0].every(isWords) ? given.slice(1) : given;
  const below = rows.slice(rows.indexOf(box.closest("tr")));
  const keyed = byHospital(rows, block);
  if (!keyed && block.length > below.length) {
    return announce(say("pasteTooLong", { rows: block.length, room: below.length }), { bad: true });
  }
  const { placed, strays } = keyed ?? { placed: block.map((cells, at) => [below[at], cells]), strays: [] };
  const column = boxesOf(below[0]).indexOf(box);
  const room = boxesOf(below[0]).length - column;
  const columns = Math.max(0, ...placed.map(([, cells]) => cells.findLastIndex(Boolean) + 1));
  if (columns > room) return announce(say("pasteTooWide", { columns, room }), { bad: true });
  const changes = placed
    .flatMap(([row, cells]) => cells.map((text, at) => [boxesOf(row)[column + at], text]))
    .filter(([target, text]) => text && !target.readOnly);
  for (const [target, text] of changes) target.value = text;
  const notes = [say("pasted", { count: changes.length })];
  if (strays.length)
    notes.push(say("pasteStrays", { count: strays.length, codes: strays.slice(0, 5).join(", ") }));
  announce(notes.join(" "), { bad: strays.length > 0 });
}

export function acceptPaste(table, done) {
  table.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!event.target.matches("input") || !/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    paste([...table.tBodies[0].rows], event.target, parseBlock(text));
    done();
  });
}
