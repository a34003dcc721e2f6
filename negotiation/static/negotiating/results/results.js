// The results section. Events: "shown" with each plan put on screen, "apply" with an answer's changes.

import { Parts } from "./parts.js";
import { send } from "./requests.js";
import { figuresIn, markMoves, replaceContent } from "./slots.js";

const byId = (id) => document.getElementById(id);

export class Results extends EventTarget {
  #stored;
  #before = new Map();
  #trial = 0;
  /** The budget being simulated, if any. */
  triedBudget = null;

  constructor(root, figures = {}) {
    super();
    this.root = root;
    this.slots = [...root.querySelectorAll("[data-slot]")];
    const slots = Object.fromEntries(this.slots.map((slot) => [slot.dataset.slot, slot.innerHTML]));
    this.#stored = {
      solved: !root.classList.contains("unsolved"),
      budget: root.dataset.budget,
      ...figures,
      slots,
    };
    this.parts = new Parts(root);
    this.parts.moveTo(this.parts.version);
    this.parts.resume();
    root.addEventListener("click", ({ target }) => this.#clicked(target));
    byId("what-if-end").addEventListener("click", () => {
      this.endTrial();
      root.focus({ preventScroll: true });
    });
  }

  get isSolved() {
    return this.#stored.solved;
  }

  /** What moves from now on is measured against the plan on screen. */
  remember() {
    this.#before = figuresIn(this.root);
    this.dispatchEvent(new Event("remember"));
  }

  show(answer) {
    this.#stored = answer;
    this.#paint(answer);
    this.parts.moveTo(answer.version);
  }

  tryBudget(step) {
    const budget = Number(this.triedBudget ?? this.#stored.budget) + step;
    if (budget <= 0) return;
    if (Math.abs(budget - this.#stored.budget) < 0.005) return this.endTrial();
    this.#try([{ field: "budget", of: null, to: budget.toFixed(2) }]);
  }

  endTrial() {
    this.#trial++;
    this.triedBudget = null;
    if (byId("what-if-note").hidden) return;
    byId("what-if-note").hidden = true;
    this.root.classList.remove("trying");
    this.#before = new Map();
    this.dispatchEvent(new CustomEvent("remember", { detail: "nothing" }));
    this.#paint(this.#stored);
    this.parts.moveTo(this.parts.version);
    this.parts.resume();
  }

  async #try(changes) {
    const trial = ++this.#trial;
    if (!this.root.classList.contains("trying")) this.remember();
    this.triedBudget = changes[0].field === "budget" ? changes[0].to : null;
    const answer = await send(
      `${this.root.dataset.whatIf}?${new URLSearchParams({ changes: JSON.stringify(changes) })}`,
    );
    if (trial !== this.#trial) return;
    const worked = answer.outcome === "tried" && answer.version === this.parts.version;
    const trouble =
      answer.outcome === "tried" ? this.root.dataset.overtaken : (answer.message ?? this.root.dataset.failed);
    if (!worked) this.endTrial();
    byId("what-if-note").hidden = false;
    byId("what-if-about").textContent = worked ? `${answer.about}.` : trouble;
    if (!worked) return;
    this.root.classList.add("trying");
    this.#paint(answer);
  }

  #paint(plan) {
    this.root.classList.toggle("unsolved", !plan.solved);
    for (const slot of this.slots) replaceContent(slot, plan.slots[slot.dataset.slot]);
    markMoves(this.root, this.#before);
    this.dispatchEvent(new CustomEvent("shown", { detail: plan }));
  }

  #clicked(target) {
    const step = target.closest("[data-step]");
    if (step) return this.tryBudget(Number(step.dataset.step));
    const part = target.closest("[data-part]");
    const pick = target.closest("[data-pick]");
    const button = pick
      ? part.querySelectorAll("tbody tr")[pick.dataset.pick].querySelector("button")
      : target.closest("[data-action]");
    // A budget from an earlier curve is still the budget that was pointed at; an earlier remedy may be wrong now.
    if (!button || !(this.parts.isCurrent(part) || part.dataset.part === "curve")) return;
    const { action, changes } = button.dataset;
    if (action === "try") this.#try(JSON.parse(changes));
    if (action === "apply") this.dispatchEvent(new CustomEvent("apply", { detail: JSON.parse(changes) }));
    if (action === "counter") this.#counter(changes);
  }

  #counter(changes) {
    const form = document.body.appendChild(byId("counter-form").content.firstElementChild.cloneNode(true));
    form.elements.changes.value = changes;
    form.requestSubmit();
  }
}
