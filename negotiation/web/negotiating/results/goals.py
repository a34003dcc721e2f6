"""How the goals and the locks turned out."""

from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.formatting import number
from negotiation.web.negotiating.results.plan import Plan, Row
from negotiation.wording import verdicts
from negotiation.wording.goals import describe_goal
from negotiation.wording.verdicts import Verdict
from optimizer.goals import GOALS

MOST_LOCKS = 40


@dataclass(frozen=True)
class Outcome:
    key: str
    name: str
    wanted: str
    reached: str
    verdict: Verdict
    difference: str = ""
    note: str = ""
    priority: int = 0
    theirs: bool = False
    comment_url: str = ""


def goal_outcomes(plan: Plan) -> list[Outcome]:
    groups = ([row for row in plan.sheet["goals"] if row["goal"] == goal] for goal in GOALS)
    return [_goal(plan, rows) for rows in groups if rows]


def _goal(plan: Plan, rows: list[Row]) -> Outcome:
    row = rows[0]
    goal = row["goal"]
    is_off = not (plan.scenario["weights"].get(goal) or any(one["locked"] for one in rows))
    return Outcome(
        goal,
        describe_goal(goal),
        *(_count(rows) if row["of"] else _figures(row)),
        note=_("It has no weight, so it is shown only as a result.") if is_off else "",
        comment_url=plan.comment_url("goal", goal),
    )


def _figures(row: Row) -> tuple[str, str, Verdict, str]:
    return verdicts.wanted(row), verdicts.reached(row), verdicts.verdict(row), verdicts.difference(row)


def _count(rows: list[Row]) -> tuple[str, str, Verdict, str]:
    met = sum(map(verdicts.is_met, rows))
    is_lines = GOALS[rows[0]["goal"]].of == "line"
    return (
        _("lines on their target") if is_lines else _("services at their target or above"),
        _("%(met)s of %(all)s") % {"met": number(met), "all": number(len(rows))},
        verdicts.verdict(rows[0]) if met == len(rows) else Verdict(pgettext("goal", "Adjusted")),
        "",
    )


def ranked_locks(plan: Plan) -> list[Row]:
    return sorted(plan.sheet["locks"], key=lambda lock: lock["priority"])


def lock_outcomes(plan: Plan) -> list[Outcome]:
    """Of very many locks, the missed ones are the last to be left out."""
    kept = sorted(plan.sheet["locks"], key=lambda lock: (lock["met"], lock["priority"]))[:MOST_LOCKS]
    return [
        Outcome(
            f"lock-{lock['goal']}-{lock['of']}-{lock['sense']}",
            describe_goal(lock["goal"], lock["of"], plan.scenario),
            *_figures(lock),
            note=verdicts.allowance(lock),
            priority=lock["priority"],
            theirs=plan.is_administrations(lock),
        )
        for lock in sorted(kept, key=lambda lock: lock["priority"])
    ]
