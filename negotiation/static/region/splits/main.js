// A split's page. The workbench's store holds the text of every box, and its saver sends each change.

import { moveByKeys } from "../../negotiating/workbench/grid-keys.js";
import { announce, byId, element, page, say } from "../../negotiating/workbench/page.js";
import { Saver } from "../../negotiating/workbench/saver.js";
import { showStatus } from "../../negotiating/workbench/status.js";
import { Store } from "../../negotiating/workbench/store.js";
import { acceptPaste } from "./paste.js";
import { followPlans, showResults } from "./results.js";

const PAUSE_MS = 400;
const MOST_LISTED = 4;

const root = byId("workbench");
const table = byId("hospitals");
const boxes = [...root.querySelectorAll("input[name]:not([type=hidden]), select")];
const onScreen = () => Object.fromEntries(boxes.map((box) => [box.name, box.value]));
const store = new Store(onScreen());
const saver = new Saver(store, { ...page, url: root.dataset.save });
let pause = null;

function take() {
  clearTimeout(pause);
  pause = null;
  if (boxes.some((box) => box.value !== store.draft[box.name])) store.set(onScreen());
  showState();
}

function showState() {
  showStatus(saver, { typing: pause !== null, kept: saver.state === "faulty" });
  if (byId("undo")) byId("undo").ariaDisabled = String(!store.canUndo);
  if (byId("redo")) byId("redo").ariaDisabled = String(!store.canRedo);
}

function showFaults() {
  const messages = new Map(
    saver.problems.map(({ path, message }) => [path === "name" ? "title" : path, message]),
  );
  for (const box of boxes) box.ariaInvalid = messages.has(box.name) ? "true" : null;
  const items = [...messages].slice(0, MOST_LISTED).map(([name, message]) => {
    const box = boxes.find((one) => one.name === name);
    const label = box?.ariaLabel ?? box?.labels[0].textContent;
    const link = element(
      "button",
      { type: "button", className: "link" },
      label ? `${label}: ${message}` : message,
    );
    link.addEventListener("click", () => box?.focus());
    return element("li", {}, link);
  });
  byId("fault-list").replaceChildren(...items);
}

async function whenSaved(event) {
  take();
  if (saver.state === "saved") return;
  const control = event.currentTarget;
  event.preventDefault();
  if (await saver.settled()) control.click();
  else announce(say("notSavedYet"), { bad: true });
}

store.watch((draft) => {
  for (const box of boxes) if (box.value !== draft[box.name]) box.value = draft[box.name];
  saver.save();
  showState();
});
saver.addEventListener("state", () => {
  showFaults();
  showState();
});
saver.addEventListener("solved", ({ detail }) => {
  showResults(detail);
  followPlans(saver, detail.pending);
});
root.addEventListener("input", () => {
  clearTimeout(pause);
  pause = setTimeout(take, PAUSE_MS);
  showState();
});
root.addEventListener("change", take);
for (const direction of ["undo", "redo"]) {
  byId(direction)?.addEventListener("click", () => store[direction]());
}
for (const control of root.querySelectorAll("[data-needs-saved]"))
  control.addEventListener("click", whenSaved);
window.addEventListener("focus", () => saver.state === "ended" && saver.save());
window.addEventListener("beforeunload", (event) => {
  take();
  if (!["saved", "refused"].includes(saver.state)) event.preventDefault();
});

const rows = [...table.tBodies[0].rows];
moveByKeys({
  table,
  order: rows,
  rowAt: (place) => rows[place],
  placeOf: (box) => rows.indexOf(box.closest("tr")),
});
acceptPaste(table, take);
showState();
followPlans(saver, page.pending);
