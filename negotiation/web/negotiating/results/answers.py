"""The analyses in words: what it would take, and what one more unit would change."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any
from urllib.parse import quote

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.formatting import exact, money, number, percent
from negotiation.web.negotiating.results.changes import WHOLE_PARTS
from negotiation.web.negotiating.results.plan import Plan, Row, name_of
from negotiation.web.negotiating.results.summary import MOST_NAMED, listed
from negotiation.wording.goals import describe_goal, describe_level
from negotiation.wording.scenario_problems import PLACE_NAMES
from optimizer.analyses.changes import TABLE_OF_FIELD
from optimizer.goals import GOALS, HOSPITAL_GOALS

# A simulation's changes travel in its address, which servers limit.
LONGEST_QUERY = 3500
_GOAL_OF_FIELD = {goal.field: key for key, goal in GOALS.items()}


@dataclass(frozen=True)
class Button:
    """`action` is "apply" (to the draft on screen), "counter" (in a new draft) or "try" (unsaved)."""

    action: str
    label: str
    changes: str


@dataclass(frozen=True)
class Reader:
    """What the person looking may do with an answer."""

    action: str
    # The goals whose level the Administration has locked, as (goal, of).
    held: Collection[tuple[str, str]]

    def action_for(self, changes: list[Row]) -> str:
        return "try" if any(map(self.is_held, changes)) else self.action

    def button(self, changes: list[Row], applying: str = "") -> Button | None:
        action = self.action_for(changes)
        brief = json.dumps([{key: change[key] for key in ("field", "of", "to")} for change in changes])
        if not changes or (action == "try" and len(quote(brief)) > LONGEST_QUERY):
            return None
        labels = {
            "apply": applying or pgettext("answer", "Apply"),
            "counter": _("Apply in a counter-proposal"),
            "try": pgettext("answer", "Simulate"),
        }
        return Button(action, labels[action], brief)

    def is_held(self, change: Row) -> bool:
        return (_GOAL_OF_FIELD.get(change["field"]), change["of"] or "") in self.held


def describe_change(scenario: Row, change: Row) -> str:
    field = change["field"]
    if field in WHOLE_PARTS:
        return _("Changed: %(part)s") % {"part": str(PLACE_NAMES[field]).lower()}
    if field in HOSPITAL_GOALS:
        old, new = (describe_level(field, change[end]) for end in ("from", "to"))
        return _("%(name)s: from %(old)s to %(new)s") % {"name": describe_goal(field), "old": old, "new": new}
    sentences = {
        "target": _("Target of %(name)s: from %(old)s to %(new)s"),
        "min": _("Minimum of %(name)s: from %(old)s to %(new)s"),
        "max": _("Maximum of %(name)s: from %(old)s to %(new)s"),
        "importance": _("Protection of %(name)s: from %(old)s to %(new)s"),
        "weight_target": _("Weight target of %(name)s: from %(old)s to %(new)s"),
        "beds": _("Beds in %(name)s: from %(old)s to %(new)s"),
        "max_occupancy": _("Maximum occupancy of %(name)s: from %(old)s to %(new)s"),
        "available": _("%(name)s: from %(old)s to %(new)s"),
    }
    show = partial(percent, places=2) if field == "max_occupancy" else exact
    name = next(name_of(row) for row in scenario[TABLE_OF_FIELD[field]] if row["code"] == change["of"])
    return sentences[field] % {"name": name, "old": show(change["from"]), "new": show(change["to"])}


def _describe_remedy(scenario: Row, remedy: Row) -> str:
    changes = remedy["changes"]
    if len(changes) <= MOST_NAMED or remedy["share"] is None:
        return listed((describe_change(scenario, change) for change in changes), "; ")
    figures = {"count": number(len(changes)), "share": percent(remedy["share"])}
    if remedy["kind"] == "minimums":
        return _("Lower the minimums of %(count)s lines by %(share)s") % figures
    return _("Raise the maximums of %(count)s lines by %(share)s") % figures


def what_it_would_take(
    plan: Plan, analysis: Row, reader: Reader, floors: Mapping[str, int]
) -> dict[str, Any]:
    """`floors` are the cases already done, below which an amendment takes no minimum."""

    def is_possible(change: Row) -> bool:
        return change["field"] != "min" or change["to"] >= floors.get(change["of"], 0)

    groups = []
    for lock, title in _troubles(plan, analysis).items():
        remedies = [
            {
                "text": _describe_remedy(plan.scenario, remedy),
                "button": reader.button(remedy["changes"]),
                "is_held": any(map(reader.is_held, remedy["changes"])),
            }
            for remedy in analysis["remedies"]
            if remedy["lock"] == lock and all(map(is_possible, remedy["changes"]))
        ]
        groups.append({"title": title, "remedies": remedies})
    full = analysis["full_activity"]
    return {
        "groups": groups,
        "omitted": analysis["omitted"],
        "full": full and _full_activity(plan, full, reader),
    }


def _troubles(plan: Plan, analysis: Row) -> dict[int | None, str]:
    """What there is to mend, under the index by which remedies name it."""
    if not plan.is_solved:
        return {None: _("To make a plan possible, any one of these is enough:")}
    missed = [(index, lock) for index, lock in enumerate(plan.sheet["locks"]) if not lock["met"]]
    missed.sort(key=lambda pair: pair[1]["priority"])
    sentence = _("To meet the lock on “%(goal)s”, any one of these is enough:")
    return {
        index: sentence % {"goal": describe_goal(lock["goal"], lock["of"], plan.scenario)}
        for index, lock in missed[: len(missed) - analysis["omitted"]]
    }


def _full_activity(plan: Plan, full: Row, reader: Reader) -> dict[str, Any]:
    extra = Decimal(full["extra"])
    figures = {"budget": money(full["budget"]), "difference": money(abs(extra))}
    if extra > 0:
        text = _(
            "Meeting every target that capacity allows takes a budget of %(budget)s: %(difference)s more."
        )
    elif extra < 0:
        text = _(
            "Meeting every target that capacity allows takes a budget of %(budget)s: %(difference)s less."
        )
    else:
        text = _("The budget is just what it takes to meet every target that capacity allows.")
    names = {line["code"]: plan.label(line) for line in plan.sheet["lines"]}
    short = [
        _("%(line)s (%(reachable)s of %(target)s)")
        % {
            "line": names[line["code"]],
            "reachable": number(line["reachable"]),
            "target": number(line["target"]),
        }
        for line in full["short"]
    ]
    return {
        "text": text % figures,
        "button": reader.button(full["changes"]) if extra else None,
        "is_held": extra and any(map(reader.is_held, full["changes"])),
        "short": listed(short),
        "confirmed": full["confirmed"],
        "short_count": len(full["short"]),
    }


def why(plan: Plan, analysis: Row) -> dict[str, Any]:
    limits = [
        {
            "step": _step(plan, limit),
            "binds": limit["binds"],
            "discharges": number(limit["effect"]["discharges"], 1, signed=True),
            "weight": number(limit["effect"]["weight"], 1, signed=True),
            "funding": money(limit["effect"]["funding"], 0, signed=True),
        }
        for limit in analysis["limits"]
    ]
    return {
        "limits": limits,
        "omitted": analysis["omitted"],
        "at_min": len(analysis["bounds"]["min"]),
        "at_max": len(analysis["bounds"]["max"]),
    }


def _step(plan: Plan, limit: Row) -> str:
    if limit["kind"] == "lock":
        return _("Without the lock on “%(goal)s”") % {
            "goal": describe_goal(limit["goal"], limit["of"], plan.scenario)
        }
    return "; ".join(describe_change(plan.scenario, change) for change in limit["changes"])
