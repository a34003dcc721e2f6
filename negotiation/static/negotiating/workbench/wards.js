// Sets a ward's limit from the risk of finding it full that the planner accepts.

import { formatPercent, parsePercent } from "../results/numbers.js";
import { send } from "../results/requests.js";
import { applyChanges } from "./changes.js";
import { announce, byId, nameOf, page, say } from "./page.js";
import { numberIn } from "./values.js";

export function acceptRisks(store) {
  byId("wards").addEventListener("change", async ({ target }) => {
    if (!target.matches(".risk") || !target.value.trim()) return;
    const ward = store.draft.wards[target.closest("tr").sectionRowIndex];
    const [beds, risk] = [numberIn(ward.beds), parsePercent(target.value.trim().replace(/%?$/, "%"))];
    if (!(risk > 0 && risk < 1)) return announce(say("riskRange"), { bad: true });
    if (!(beds >= 1)) return announce(say("riskNeedsBeds"), { bad: true });
    const { max_occupancy: to } = await send(`${page.wardLimitUrl}?${new URLSearchParams({ beds, risk })}`);
    if (to === undefined) return announce(say("riskFailed"), { bad: true });
    if (!to) return announce(say("riskTooLow"), { bad: true });
    store.set(applyChanges(store.draft, [{ list: "wards", code: ward.code, path: ["max_occupancy"], to }]));
    // Only the limit is kept, and a risk left in the box would stop being true when the beds change.
    target.value = "";
    const figures = { limit: formatPercent(to), risk: formatPercent(risk) };
    announce(say("riskSet", { name: nameOf(ward), ...figures }));
  });
}
