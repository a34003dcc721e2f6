// Draws what the server worked out: the amounts at once, and the plans as they are solved.

import { send } from "../../negotiating/results/requests.js";
import { replaceContent } from "../../negotiating/results/slots.js";
import { byId } from "../../negotiating/workbench/page.js";

let isFollowing = false;
let isBehind = false;

export function showResults({ cells, slots }) {
  for (const row of byId("hospitals").tBodies[0].rows) {
    for (const [index, cell] of row.querySelectorAll(".result").entries()) {
      const html = cells[row.dataset.id][index];
      if (cell.innerHTML !== html) cell.innerHTML = html;
    }
  }
  for (const [name, html] of Object.entries(slots)) {
    replaceContent(document.querySelector(`[data-slot=${name}]`), html);
  }
}

/** One request is out at a time, and an answer for another version than the one on screen is dropped. */
export async function followPlans(saver, pending) {
  isBehind = pending > 0;
  if (isFollowing) return;
  isFollowing = true;
  while (isBehind) {
    isBehind = false;
    const answer = await send(byId("workbench").dataset.plans);
    byId("request-failed").hidden = answer.outcome === "shown";
    if (answer.version !== saver.version) continue;
    showResults(answer);
    isBehind = answer.pending > 0;
  }
  isFollowing = false;
}
