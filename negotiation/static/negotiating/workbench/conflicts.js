// Two people, or two windows, on one draft: nothing is overwritten until this person has chosen.

import { applyChanges, changesBetween, clashes, stillToApply, valueAt } from "./changes.js";
import { announce, byId, element, page, say } from "./page.js";
import { changeName } from "./places.js";
import { isUnreadable, show } from "./values.js";

const MOST_LISTED = 5;

export class Conflicts {
  // Changes from an earlier visit that are waiting for the choice.
  #earlier = [];

  constructor(store, saver, results) {
    Object.assign(this, { store, saver, results });
    byId("merge").addEventListener("click", () => this.#resolve(this.#mine()));
    byId("yield").addEventListener("click", () => this.#resolve([]));
  }

  /** What must be kept for the changes on screen to be made again on another visit. */
  toKeep() {
    const { saved, unanswered, version } = this.saver;
    const kept = { version, changes: this.#mine() };
    if (!unanswered || unanswered === this.store.draft) return kept;
    return {
      ...kept,
      sent: changesBetween(saved, unanswered),
      since: changesBetween(unanswered, this.store.draft),
    };
  }

  restore(kept) {
    const { draft } = this.store;
    const sentArrived = kept.sent && page.version > kept.version && !stillToApply(draft, kept.sent).length;
    const changes = stillToApply(draft, sentArrived ? kept.since : kept.changes);
    if (!changes.length) return;
    if (clashes(draft, changes).length) {
      this.#earlier = changes;
      return this.saver.stopAt({ message: say("savedMeanwhile"), draft, version: page.version });
    }
    this.store.set(applyChanges(draft, changes));
    announce(say("restored"));
  }

  list() {
    const { draft } = this.saver.conflict;
    const found = clashes(draft, this.#mine());
    const sentences = found.slice(0, MOST_LISTED).map((change) => describe(draft, change));
    if (found.length > MOST_LISTED) sentences.push(say("moreFaults", { count: found.length - MOST_LISTED }));
    byId("clashes").replaceChildren(...sentences.map((sentence) => element("li", {}, sentence)));
  }

  #mine() {
    return [...this.#earlier, ...changesBetween(this.saver.saved, this.store.draft)];
  }

  #resolve(changes) {
    const theirs = this.saver.conflict;
    this.#earlier = [];
    this.saver.adopt(theirs);
    this.results.remember();
    if (theirs.slots) this.results.show(theirs);
    this.store.restart(theirs.draft);
    this.store.set(applyChanges(theirs.draft, stillToApply(theirs.draft, changes)));
    byId("undo").focus();
  }
}

function describe(draft, change) {
  const place = changeName(draft, change);
  const values = [valueAt(draft, change), change.to];
  if (values.some((value) => value && typeof value === "object" && !isUnreadable(value)))
    return say("clashOfRows", { place });
  const isFigure = (value) => typeof value === "number" || /^(budget|price)$/.test(change.path.at(-1));
  const [theirs, mine] = values.map((value) => show(value, isFigure(value) ? "number" : "text") || "–");
  return say("clash", { place, theirs, mine });
}
