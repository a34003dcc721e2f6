// The text that a spreadsheet puts on the clipboard.

/** Spreadsheets part cells with tabs, and quote those that hold a tab, a line break or a quote. */
export function parseBlock(text) {
  const rows = [[]];
  const cells = text
    .replace(/(\r\n|\r|\n)+$/, "")
    .matchAll(/(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n|\r|\n|$)/g);
  for (const [, quoted, bare, end] of cells) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).trim());
    if (!end) break;
    if (end !== "\t") rows.push([]);
  }
  return rows;
}
