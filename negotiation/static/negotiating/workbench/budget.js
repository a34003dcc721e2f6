// "And with 200,000 € more?", and the answers that the results offer.

import { tidy } from "../results/numbers.js";
import { applyChanges } from "./changes.js";
import { announce, byId, page, say } from "./page.js";
import { setIn } from "./paths.js";
import { isHeld } from "./terms.js";
import { numberIn } from "./values.js";

export function acceptBudgetSteps(store, saver, results) {
  byId("budget-held").hidden = !isHeld("budget");
  for (const button of document.querySelectorAll(".budget [data-step]")) {
    button.addEventListener("click", async () => {
      const step = Number(button.dataset.step);
      if (!isHeld("budget")) {
        const budget = tidy(numberIn(store.draft.goals.budget) + step);
        if (budget > 0) store.set(setIn(store.draft, ["goals", "budget"], String(budget)));
      } else if (await saver.settled()) results.tryBudget(step);
      else announce(say("notSavedYet"), { bad: true });
    });
  }
}

export function acceptAnswers(store, results) {
  results.addEventListener("apply", ({ detail }) => {
    const changes = detail.map(({ field, of, to }) => {
      const list = page.tableOfField[field];
      return of ? { list, code: of, path: [field], to } : { path: list ? [list, field] : [field], to };
    });
    store.set(applyChanges(store.draft, changes));
  });
}
