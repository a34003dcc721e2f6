// Says whether the draft is saved and, when it is not, why and what to do.

import { byId, say, setText } from "./page.js";

const IN_ORDER = ["saved", "saving", "typing"];

export function showStatus(saver, { typing, kept }) {
  const state = typing && saver.state === "saved" ? "typing" : saver.state;
  const troubled = !IN_ORDER.includes(state);
  byId("status").dataset.state = state;
  setText(byId("status").lastElementChild, say(state));
  for (const notice of document.querySelectorAll("[data-when]")) {
    const showing = saver.problems.length ? "faulty" : state;
    notice.hidden = !notice.dataset.when.split(" ").includes(showing);
  }
  for (const message of document.querySelectorAll("[data-message]")) setText(message, saver.message ?? "");
  byId("not-kept").hidden = kept || !troubled;
  const stale = troubled || saver.problems.length > 0;
  byId("stale-note").hidden = !stale;
  byId("workbench").classList.toggle("stale", stale);
}
