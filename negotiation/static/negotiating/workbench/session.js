// Saving as the draft changes, and losing nothing when that fails or the page is left.

import { Conflicts } from "./conflicts.js";
import { announce, byId, page, say } from "./page.js";
import { Saver } from "./saver.js";
import { showStatus } from "./status.js";
import { Unsaved } from "./unsaved.js";

// Analyses wait this long after an edit, in case another follows.
const QUIET_MS = 600;

export class Session {
  #reloading = false;

  constructor({ store, fields, faults, results }) {
    Object.assign(this, { store, fields, faults, results });
    this.saver = new Saver(store, page);
    this.unsaved = new Unsaved(page.unsaved);
    this.conflicts = new Conflicts(store, this.saver, results);
  }

  async start() {
    const kept = await this.unsaved.read();
    this.store.watch((_, { continued }) => this.#edited(continued));
    this.saver.addEventListener("state", () => this.#stateChanged());
    this.saver.addEventListener("solved", ({ detail }) => this.#solved(detail));
    this.fields.root.addEventListener("typing", () => this.#showStatus());
    this.#retryWhenItMayWork();
    this.#guardLeaving();
    if (kept) this.conflicts.restore(kept);
    this.#stateChanged();
  }

  #edited(continued) {
    this.results.endTrial();
    if (!continued) this.results.remember();
    this.results.parts.pause();
    this.saver.save();
    this.#stateChanged();
  }

  #solved(answer) {
    this.results.show(answer);
    if ("difference" in answer) byId("difference").innerHTML = answer.difference;
    this.#followTerms(answer);
  }

  /** The Administration's terms have changed under this page. A fresh one shows them, and takes up what is unsaved. */
  async #followTerms({ revision = page.revision }) {
    if (revision === page.revision || this.#reloading) return;
    this.#reloading = true;
    this.fields.take();
    this.saver.halt();
    await this.unsaved.write(this.conflicts.toKeep());
    location.reload();
  }

  async #stateChanged() {
    const { state, problems, conflict } = this.saver;
    this.faults.show(problems);
    this.#showStatus();
    if (this.#reloading) return;
    if (state === "conflict") {
      this.conflicts.list();
      this.#followTerms(conflict);
    }
    if (state === "saved" || state === "faulty") this.results.parts.resume(QUIET_MS);
    if (state === "saved") this.unsaved.clear();
    else {
      await this.unsaved.write(this.conflicts.toKeep());
      this.#showStatus();
    }
  }

  #showStatus() {
    showStatus(this.saver, { typing: this.fields.isWaiting, kept: !this.unsaved.failed });
  }

  #retryWhenItMayWork() {
    const retry = () =>
      ["offline", "failed", "ended", "refused"].includes(this.saver.state) && this.saver.save();
    for (const event of ["online", "focus"]) addEventListener(event, retry);
    document.querySelector("#troubles [data-retry]").addEventListener("click", retry);
  }

  #guardLeaving() {
    addEventListener("beforeunload", (event) => {
      this.fields.take();
      if (this.saver.state !== "saved" && !this.unsaved.kept && !this.#reloading) event.preventDefault();
    });
    for (const link of document.querySelectorAll("[data-needs-saved]")) {
      link.addEventListener("click", (event) => {
        event.preventDefault();
        this.#follow(link);
      });
    }
  }

  /** Sharing and downloading take the stored draft, so it must first be the one on screen. */
  async #follow(link) {
    this.fields.finish();
    this.results.endTrial();
    if (!(await this.saver.settled())) return announce(say("notSavedYet"), { bad: true });
    if (this.#reloading) return;
    if (link !== byId("share")) return location.assign(link.href);
    if (!this.results.isSolved) return announce(say("cannotShare"), { bad: true });
    location.assign(`${link.href}?version=${this.saver.version}`);
  }
}
