from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.models import Goal, Sense


def names_in(scenario: Mapping[str, Any], group: str) -> dict[str, str]:
    """The names in one of a scenario's lists, by code. A line with none is known by its service and code."""
    if group != "lines":
        return {item["code"]: item.get("name") or item["code"] for item in scenario[group]}
    services = names_in(scenario, "services")
    return {
        line["code"]: line.get("name") or f"{services[line['service']]} · {line['code']}"
        for line in scenario["lines"]
    }


def name_of(scenario: Mapping[str, Any] | None, group: str, code: str) -> str:
    return names_in(scenario, group).get(code, code) if scenario else code


def describe_goal(goal: str, of: str | None = "", scenario: Mapping[str, Any] | None = None) -> str:
    if goal == Goal.ACTIVITY and of:
        return _("Activity of %(line)s") % {"line": name_of(scenario, "lines", of)}
    if goal == Goal.SERVICE_WEIGHT and of:
        return _("Weight of %(service)s") % {"service": name_of(scenario, "services", of)}
    return str(Goal(goal).label)


def describe_level(goal: str, level: formatting.Figure) -> str:
    if goal == Goal.BUDGET:
        return formatting.money(level)
    if goal == Goal.MEAN_STAY:
        return _("%(days)s days") % {"days": formatting.exact(level, 2)}
    return formatting.exact(level, 2 if goal == Goal.MEAN_WEIGHT else 0)


def describe_lock(lock: Mapping[str, Any], scenario: Mapping[str, Any] | None = None) -> str:
    """As in "Budget: at most 900.00 €". Takes a `Lock.snapshot()`, or a scenario's lock, with no level."""
    goal = Goal(lock["goal"])
    sense = Sense(lock.get("sense") or goal.usual_sense).label
    level = describe_level(goal, lock["level"]) if "level" in lock else ""
    return f"{describe_goal(goal, lock.get('of'), scenario)}: {sense} {level}".strip()
