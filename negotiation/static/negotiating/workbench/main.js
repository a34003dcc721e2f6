// Wires the workbench together. The draft lives in the store; everything else draws it or changes it.

import { Results } from "../results/results.js";
import { acceptAnswers, acceptBudgetSteps } from "./budget.js";
import { acceptBulkChanges } from "./bulk.js";
import { acceptPaste, copyLines } from "./clipboard.js";
import { Faults } from "./faults.js";
import { bind, Fields, pathOf } from "./fields.js";
import { moveByKeys } from "./grid-keys.js";
import { Grid } from "./grid.js";
import { LineDialog } from "./line-dialog.js";
import { List } from "./lists.js";
import { Locks } from "./locks.js";
import { byId, page, setText } from "./page.js";
import { Protection } from "./protection.js";
import { Session } from "./session.js";
import { Store } from "./store.js";
import { acceptRisks } from "./wards.js";
import { Weights } from "./weights.js";

const root = byId("workbench");
const store = new Store(page.draft);
bind(root, [], store.draft);

const fields = new Fields(root, store);
const grid = new Grid(store);
const locks = new Locks(root, store);
const faults = new Faults(root, (index) => grid.reveal(index));
const results = new Results(byId("results"), page.shown);
const session = new Session({ store, fields, faults, results });
const lists = [...root.querySelectorAll("[data-list]")].map((section) => new List(section, store));
const protection = new Protection(grid.table, store);
const views = [grid, ...lists, locks, protection, new Weights(root, store), fields];

function draw() {
  views.forEach((view) => view.refresh());
  byId("undo").ariaDisabled = String(!store.canUndo);
  byId("redo").ariaDisabled = String(!store.canRedo);
}

function showFigures({ lines, headline }) {
  grid.showPlan(lines);
  setText(byId("headline"), headline);
}

function travel(direction) {
  fields.finish();
  store[direction]();
}

function undoByKeys(event) {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  // Boxes that are no part of the draft, such as the filter, keep the browser's own undo.
  const isOtherBox = event.target.matches("input") && !pathOf(event.target);
  if (!["z", "y"].includes(key) || byId("line-dialog").open || (isOtherBox && event.target.name !== "amount"))
    return;
  event.preventDefault();
  travel(key === "y" || event.shiftKey ? "redo" : "undo");
}

store.watch(draw);
grid.addEventListener("rows", () => {
  fields.refresh(grid.table);
  locks.paint(grid.table);
  protection.refresh();
  faults.mark();
});
results.addEventListener("shown", ({ detail }) => showFigures(detail));
results.addEventListener("remember", ({ detail }) => grid.remember(detail !== "nothing"));
document.addEventListener("keydown", undoByKeys);
for (const direction of ["undo", "redo"]) byId(direction).addEventListener("click", () => travel(direction));
byId("copy-lines").addEventListener("click", () => copyLines(grid, store));
root.querySelector("[data-unfold]").addEventListener("click", () => (byId("services").open = true));
new ResizeObserver(([bar]) =>
  document.documentElement.style.setProperty("--bar", `${bar.target.offsetHeight}px`),
).observe(byId("bar"));

new LineDialog(grid, store);
moveByKeys(grid);
acceptPaste(grid, store, fields);
acceptBulkChanges(grid, store);
acceptBudgetSteps(store, session.saver, results);
acceptAnswers(store, results);
acceptRisks(store);

draw();
showFigures(page.shown);
await session.start();
root.inert = false;
