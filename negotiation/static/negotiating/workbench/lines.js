// What a line may hold, and which lines a filter picks.

import { page, say } from "./page.js";

const INPATIENT = ["medical", "surgical", "singular"];
const PAID_BY_WEIGHT = ["medical", "surgical"];
const COLUMNS = [
  { keys: ["target"], kind: "whole" },
  { keys: ["min"], kind: "whole" },
  { keys: ["max"], kind: "whole" },
  { keys: ["mean_weight"], kind: "small" },
  { keys: ["mean_stay"], kind: "small" },
  { keys: ["price"], kind: "money" },
];

/** The grid's editable columns, from left to right. */
export const columnsOf = (draft) => [
  ...COLUMNS,
  ...draft.resources.map(({ code }) => ({ keys: ["uses", code], kind: "small", optional: true })),
];

export function hasField(kind, field) {
  if (field === "price") return !PAID_BY_WEIGHT.includes(kind);
  if (field === "drgs") return kind === "singular";
  return field.startsWith("mean_") ? INPATIENT.includes(kind) : true;
}

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** The positions of the matching lines, service by service. */
export function matchingLines(draft, { text = "", service = "", kind = "" }) {
  // On its own the word means the kind of line, not the services that have it in their name.
  if (!kind && plain(text.trim()) === plain(say("surgery")))
    return matchingLines(draft, { service, kind: "surgical" });
  const words = plain(text).split(/\s+/).filter(Boolean);
  const groups = new Map(draft.services.map(({ code, name }) => [code, { name, found: [] }]));
  draft.lines.forEach((line, index) => {
    if ((service && line.service !== service) || (kind && line.kind !== kind)) return;
    if (!groups.has(line.service)) groups.set(line.service, { name: "", found: [] });
    const group = groups.get(line.service);
    const about =
      words.length &&
      plain([line.code, line.name, group.name, page.kindNames[line.kind], line.drgs].join(" "));
    if (words.every((word) => about.includes(word))) group.found.push(index);
  });
  return [...groups.values()].flatMap(({ found }) => found);
}
