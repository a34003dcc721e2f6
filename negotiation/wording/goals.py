"""Goals, their levels and their locks, in words."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.models import Goal, Sense
from optimizer.goals import GOALS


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
    if not of:
        return str(Goal(goal).label)
    name = name_of(scenario, GOALS[goal].table, of)
    sentence = _("Activity of %(line)s") if GOALS[goal].of == "line" else _("Weight of %(service)s")
    return sentence % {"line": name, "service": name}


def describe_level(goal: str, level: formatting.Figure) -> str:
    """What was asked for, which is never rounded."""
    return with_unit(goal, formatting.exact(level, 2 if GOALS[goal].is_mean or is_money(goal) else 0))


def shown_places(goal: str) -> int:
    kind = GOALS[goal]
    return kind.decimals if kind.is_mean and kind.unit != "days" else min(kind.decimals, 2)


def is_money(goal: str) -> bool:
    return GOALS[goal].unit == "euros"


def with_unit(goal: str, figure: str) -> str:
    if is_money(goal):
        return f"{figure}{formatting.NO_BREAK}€"
    return _("%(days)s days") % {"days": figure} if GOALS[goal].unit == "days" else figure


def describe_lock(lock: Mapping[str, Any], scenario: Mapping[str, Any] | None = None) -> str:
    """As in "Budget: at most 900.00 €". Takes a `Lock.snapshot()`, or a scenario's lock, with no level."""
    goal = lock["goal"]
    sense = Sense(lock.get("sense") or GOALS[goal].sense).label
    level = describe_level(goal, lock["level"]) if "level" in lock else ""
    return f"{describe_goal(goal, lock.get('of'), scenario)}: {sense} {level}".strip()
