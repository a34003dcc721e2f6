"""The parts of the results that come with every solve, each ready for its slot in the page."""

from dataclasses import dataclass
from typing import Any

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.formatting import holding_language, money, number, percent
from negotiation.web.negotiating.results import contract, drawings, goals, lines, summary
from negotiation.web.negotiating.results.plan import Plan
from negotiation.wording.goals import describe_goal, shown_places
from negotiation.wording.plans import shorter_stays
from negotiation.wording.scenario_problems import conflict_sentences
from negotiation.wording.wards import risk_assumption
from optimizer.goals import GOALS

BUDGET_STEPS = (-200_000, -50_000, 50_000, 200_000)
# An edit does not wait for a longer table of lines, which follows it.
MOST_LINES_AT_ONCE = 100


@dataclass(frozen=True)
class Tile:
    """`value` and `style` let the page say by how much the figure moved."""

    key: str
    name: str
    text: str
    value: str
    style: str


def budget_steps() -> list[tuple[str, str]]:
    return [(str(step), money(step, 0, signed=True)) for step in BUDGET_STEPS]


@holding_language()
def slots(plan: Plan) -> dict[str, str]:
    if not plan.is_solved:
        conflicts = {"conflicts": conflict_sentences(plan.scenario, plan.result)}
        return {"summary": _render("infeasible", conflicts)} | dict.fromkeys(
            ("tiles", "lines", "sheet", "contract"), ""
        )
    return {
        "tiles": _render("tiles", {"tiles": _tiles(plan)}),
        "summary": _render("summary", _summary(plan)),
        "lines": _lines(plan),
        "sheet": _render("sheet", _sheet(plan)),
        "contract": _render("contract", {"rows": contract.rows(plan), "total": number(plan.total, 2)}),
    }


def shown(plan: Plan) -> dict[str, Any]:
    """What the page's script needs to put a plan on screen."""
    return {"slots": slots(plan), **figures(plan)}


def figures(plan: Plan) -> dict[str, Any]:
    rows = plan.sheet["lines"] if plan.is_solved else []
    return {
        "budget": str(plan.budget),
        "solved": plan.is_solved,
        "headline": summary.cost(plan) if plan.is_solved else _("No plan is possible"),
        "lines": [
            [line["code"], line["plan"], line["deviation"], line["bound"], plan.reasons.get(line["code"], "")]
            for line in rows
        ],
    }


def _render(name: str, context: dict[str, Any]) -> str:
    return render_to_string(f"negotiating/results/{name}.html", context)


def _lines(plan: Plan) -> str:
    if plan.proposal_id and len(plan.sheet["lines"]) > MOST_LINES_AT_ONCE:
        url = reverse("results_lines", args=[plan.proposal_id])
        return format_html('<div data-part="lines" data-url="{}"></div>', url)
    return lines.table(plan)


def _tiles(plan: Plan) -> list[Tile]:
    totals = plan.result["plan"]
    tiles = [
        Tile("total", _("The plan costs"), money(plan.total), str(plan.total), "money"),
        _tile(totals, "discharges", pgettext("results", "Discharges"), 0),
        Tile(
            "max_deviation",
            _("Largest deviation"),
            percent(totals["max_deviation"]),
            str(totals["max_deviation"]),
            "percent",
        ),
    ]
    means = [key for key, goal in GOALS.items() if goal.is_mean and totals[key] is not None]
    return tiles + [_tile(totals, key, describe_goal(key), shown_places(key)) for key in means]


def _tile(totals: dict[str, Any], key: str, name: str, places: int) -> Tile:
    return Tile(key, name, number(totals[key], places), str(totals[key]), str(places))


def _summary(plan: Plan) -> dict[str, Any]:
    return {
        "cost": summary.cost(plan),
        "story": " ".join(
            [*summary.what_gives_way(plan), *summary.reasons(plan), shorter_stays(plan.result)]
        ),
        "method": " ".join(summary.method(plan)),
        "missed": summary.missed_locks(plan),
        "plan": plan,
    }


def _sheet(plan: Plan) -> dict[str, Any]:
    locks = goals.lock_outcomes(plan)
    return {
        "goals": goals.goal_outcomes(plan),
        "locks": locks,
        "locks_left_out": len(plan.sheet["locks"]) - len(locks),
        "first_deviation": percent(plan.result["stage1"]["max_deviation"]),
        "second_deviation": percent(plan.result["stage2"]["max_deviation"]),
        "last_deviation": percent(plan.result["plan"]["max_deviation"]),
        "deviations": drawings.deviations(plan),
        "service_weights": drawings.service_weights(plan),
        "wards": drawings.wards(plan),
        "risk_assumption": risk_assumption(),
        "longer_stays": drawings.longer_stays(plan),
        "resources": drawings.resources(plan),
    }
