"""Two changes that a plan itself suggests: a ceiling on its budget, and the fair method."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.formatting import money, number, percent
from negotiation.web.charts import Table
from negotiation.web.negotiating.results.answers import Reader
from negotiation.web.negotiating.results.plan import Plan, Row
from optimizer.goals import GOALS


def ceiling(plan: Plan, reader: Reader) -> dict[str, Any]:
    """The new lock comes last, so that it takes nothing from those already there."""
    locks = plan.scenario["locks"]
    priority = 1 + max((lock["priority"] for lock in locks), default=0)
    lock = {"goal": "budget", "priority": priority, "sense": "at_most"}
    change = {"field": "locks", "of": None, "to": [*locks, lock]}
    return {"button": reader.button([change], _("Make it a ceiling"))} if plan.lacks_a_ceiling else {}


def fair_changes(scenario: Row) -> list[Row]:
    """To a new draft's method and weights, in points if the scenario's are."""
    scale = 100 if max(scenario["weights"].values()) > 1 else 1
    weights = {key: round(goal.draft_weight * scale, 6) for key, goal in GOALS.items()}
    return [{"field": "method", "of": None, "to": "fair"}, {"field": "weights", "of": None, "to": weights}]


def switch(now: Plan, fair: Plan, reader: Reader) -> dict[str, Any]:
    """Hard limits are the same under every method, so both have a plan or neither has."""
    if not now.is_solved:
        return {}
    head = [pgettext("plan", "Now"), pgettext("method", "Fair")]
    totals = [
        [name, *figures]
        for name, *figures in zip(_totals(now), _totals(now).values(), _totals(fair).values(), strict=True)
    ]
    moved = [
        [now.label(old), *map(number, (old["target"], old["plan"], new["plan"]))]
        for old, new in zip(now.sheet["lines"], fair.sheet["lines"], strict=True)
        if old["plan"] != new["plan"]
    ]
    names = [pgettext("results", "Line"), pgettext("results", "Target")]
    return {
        "totals": Table(_("Whole hospital"), [_("Whole hospital"), *head], totals),
        "moved": Table(_("Lines that would change"), [*names, *head], moved),
        "button": reader.button(fair_changes(now.scenario), _("Switch to the fair method")),
    }


def _totals(plan: Plan) -> dict[str, str]:
    return {
        _("The plan costs"): money(plan.total, 0),
        _("Lines under their target"): number(sum(line["deviation"] < 0 for line in plan.aimed_lines)),
        _("Lines over their target"): number(sum(line["deviation"] > 0 for line in plan.aimed_lines)),
        _("Largest deviation"): percent(plan.result["plan"]["max_deviation"]),
        _("Locks missed"): number(sum(not lock["met"] for lock in plan.sheet["locks"])),
    }
