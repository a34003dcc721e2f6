"""The goals and the locks, met or missed."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.models import Goal, Sense
from negotiation.web.negotiating.results.plan import Plan, Row
from negotiation.wording.goals import describe_goal, describe_level, describe_reached

MOST_LOCKS = 40


@dataclass(frozen=True)
class Outcome:
    key: str
    name: str
    wanted: str
    reached: str
    met: bool
    miss: str = ""
    priority: int = 0
    theirs: bool = False
    comment_url: str = ""


def wanted(row: Row) -> str:
    return f"{Sense(row['sense']).label} {describe_level(row['goal'], row['wanted'])}"


def reached(row: Row) -> str:
    return describe_reached(row["goal"], row["reached"], None if row["met"] else row["wanted"])


def goal_outcomes(plan: Plan) -> list[Outcome]:
    outcomes = []
    for goal in Goal:
        rows = [row for row in plan.sheet["goals"] if row["goal"] == goal]
        if rows:
            outcomes.append(_group(plan, goal, rows) if rows[0]["of"] else _single(plan, goal, rows[0]))
    return outcomes


def _single(plan: Plan, goal: Goal, row: Row) -> Outcome:
    return Outcome(
        goal,
        str(goal.label),
        wanted(row),
        reached(row),
        row["met"],
        miss=_miss(row),
        comment_url=plan.comment_url("goal", goal),
    )


def _miss(row: Row) -> str:
    """What a reader works out from the two figures. The model's own gap for a mean also counts volume."""
    if row["met"] or row["reached"] is None:
        return ""
    gap = float(row["reached"]) / float(row["wanted"]) - 1
    return formatting.percent(gap, 2 if abs(gap) < 0.01 else 1, signed=True)


def _group(plan: Plan, goal: Goal, rows: list[Row]) -> Outcome:
    met = sum(row["met"] for row in rows)
    return Outcome(
        goal,
        str(goal.label),
        _("each line on its target") if goal == Goal.ACTIVITY else _("each service at its target or above"),
        _("%(met)s of %(all)s") % {"met": formatting.number(met), "all": formatting.number(len(rows))},
        met == len(rows),
        comment_url=plan.comment_url("goal", goal),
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
            wanted(lock),
            reached(lock),
            lock["met"],
            priority=lock["priority"],
            theirs=plan.is_administrations(lock),
        )
        for lock in sorted(kept, key=lambda lock: lock["priority"])
    ]
