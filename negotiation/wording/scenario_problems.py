"""The optimizer's refusals, as sentences for a planner in the active language."""

import re
from typing import Any

from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from negotiation import formatting
from negotiation.errors import Problem
from negotiation.models import Goal
from optimizer import FieldError, InvalidScenario

_PATH = re.compile(r"(?P<table>\w+)(?:\[(?P<index>\d+)\])?(?:\.(?P<field>\w+)(?:\.(?P<member>.*))?)?")

_ENTRIES = {
    "lines": gettext_lazy("Line %(code)s"),
    "services": gettext_lazy("Service %(code)s"),
    "wards": gettext_lazy("Ward %(code)s"),
    "resources": gettext_lazy("Resource %(code)s"),
    "fixed_amounts": gettext_lazy("Fixed amount %(code)s"),
    "locks": gettext_lazy("Lock %(code)s"),
}
_PARTS = {
    "format": pgettext_lazy("scenario part", "Format"),
    "name": pgettext_lazy("scenario part", "Scenario name"),
    "method": pgettext_lazy("scenario part", "Method"),
    "passes": pgettext_lazy("scenario part", "Passes"),
    "prices": pgettext_lazy("scenario part", "Prices"),
    "wards": pgettext_lazy("scenario part", "Wards"),
    "services": pgettext_lazy("scenario part", "Services"),
    "resources": pgettext_lazy("scenario part", "Resources"),
    "lines": pgettext_lazy("scenario part", "Lines"),
    "fixed_amounts": pgettext_lazy("scenario part", "Fixed amounts"),
    "goals": pgettext_lazy("scenario part", "Goals"),
    "weights": pgettext_lazy("scenario part", "Goal weights"),
    "locks": pgettext_lazy("scenario part", "Locks"),
    "changes": pgettext_lazy("scenario part", "Changes"),
    "fraction": pgettext_lazy("scenario part", "Fraction of the way"),
}
_FIELDS = {
    **{goal: lazy(lambda name: name.lower(), str)(label) for goal, label in Goal.choices},
    "code": pgettext_lazy("scenario field", "code"),
    "name": pgettext_lazy("scenario field", "name"),
    "service": pgettext_lazy("scenario field", "service"),
    "kind": pgettext_lazy("scenario field", "kind"),
    "target": pgettext_lazy("scenario field", "target"),
    "min": pgettext_lazy("scenario field", "minimum"),
    "max": pgettext_lazy("scenario field", "maximum"),
    "importance": pgettext_lazy("scenario field", "protection"),
    "price": pgettext_lazy("scenario field", "price"),
    "drgs": pgettext_lazy("scenario field", "DRGs"),
    "uses": pgettext_lazy("scenario field", "resource use"),
    "ward": pgettext_lazy("scenario field", "ward"),
    "weight_target": pgettext_lazy("scenario field", "weight target"),
    "beds": pgettext_lazy("scenario field", "beds"),
    "days": pgettext_lazy("scenario field", "days open"),
    "max_occupancy": pgettext_lazy("scenario field", "maximum occupancy"),
    "unit": pgettext_lazy("scenario field", "unit"),
    "available": pgettext_lazy("scenario field", "amount available"),
    "amount": pgettext_lazy("scenario field", "amount"),
    "medical": pgettext_lazy("scenario field", "medical weight"),
    "surgical": pgettext_lazy("scenario field", "surgical weight"),
    "goal": pgettext_lazy("scenario field", "goal"),
    "of": pgettext_lazy("scenario field", "line or service"),
    "priority": pgettext_lazy("scenario field", "priority"),
    "sense": pgettext_lazy("scenario field", "sense"),
}
PLACE_NAMES = {**_PARTS, **_FIELDS}
_REASONS = {
    "file_too_large": gettext_lazy("A scenario file may take up %(limit)s MB at most."),
    "empty_file": gettext_lazy("The file is empty."),
    "not_text": gettext_lazy("This file is not a scenario: it is not a JSON text file."),
    "bad_encoding": gettext_lazy(
        "Line %(line)s of the file has a damaged character. Save it again as UTF-8."
    ),
    "not_json": gettext_lazy("The file is not valid JSON: look at line %(line)s, column %(column)s."),
    "not_a_scenario": gettext_lazy(
        "This is not a scenario. A scenario is a JSON document with prices, services, lines and goals."
    ),
    "repeated_key": gettext_lazy("The file gives “%(key)s” twice in the same place. Keep only one."),
    "unknown_format": gettext_lazy("this version reads only scenarios of format 1."),
    "unknown_key": gettext_lazy("“%(key)s” is not a known field. Check its spelling or remove it."),
    "not_for_kind": gettext_lazy("this kind of line does not have one. Leave it empty."),
    "not_for_goal": gettext_lazy("this goal is for the whole hospital, so it names no line or service."),
    "required": gettext_lazy("a value is needed."),
    "not_an_object": gettext_lazy("it must be a group of named fields, between braces."),
    "not_a_list": gettext_lazy("it must be a list, between square brackets."),
    "not_a_string": gettext_lazy("it must be text."),
    "bad_characters": gettext_lazy("it holds invisible or damaged characters. Type it again."),
    "too_long": gettext_lazy("it may have %(limit)s characters at most."),
    "not_a_number": gettext_lazy("it must be a number."),
    "not_money": gettext_lazy("it must be an amount in euros, such as 1830.50."),
    "not_finite": gettext_lazy("it must be a finite number."),
    "not_whole": gettext_lazy("it must be a whole number."),
    "negative": gettext_lazy("it cannot be negative."),
    "too_small": gettext_lazy("it must be at least %(limit)s."),
    "too_large": gettext_lazy("it cannot be above %(limit)s."),
    "too_precise": gettext_lazy("it may have %(limit)s decimals at most."),
    "not_a_choice": gettext_lazy("it must be one of these: %(choices)s."),
    "too_many": gettext_lazy("there are %(count)s, and the limit is %(limit)s."),
    "too_many_service_locks": gettext_lazy("there may be %(limit)s locks on services at most."),
    "too_many_priorities": gettext_lazy("there may be %(limit)s different priorities at most."),
    "repeated_code": gettext_lazy("“%(value)s” is already used. Each code must be different."),
    "unknown_code:ward": gettext_lazy("there is no ward with the code “%(value)s”."),
    "unknown_code:service": gettext_lazy("there is no service with the code “%(value)s”."),
    "unknown_code:resource": gettext_lazy("there is no resource with the code “%(value)s”."),
    "unknown_code:line": gettext_lazy("there is no line with the code “%(value)s”."),
    "min_above_max": gettext_lazy("%(min)s is above the maximum, %(max)s."),
    "all_weights_zero": gettext_lazy("at least one must be above zero."),
    "zero_budget": gettext_lazy("it must be above zero."),
    "no_inpatient_target": gettext_lazy("at least one inpatient line needs a target above zero."),
    "no_such_goal": gettext_lazy("this goal has no level to lock. Set one, or remove the lock."),
    "no_such_goal:activity": gettext_lazy("line %(value)s has a target of zero, so it cannot be locked."),
    "no_such_goal:service_weight": gettext_lazy(
        "service %(value)s has no weight target, so it cannot be locked."
    ),
}


def problems_of(error: InvalidScenario) -> list[Problem]:
    return [Problem(fault.path, fault.code, _message(fault)) for fault in error.errors]


def conflict_sentences(scenario: dict[str, Any], result: dict[str, Any]) -> list[str]:
    """A sentence for each ward or resource that the lines' minimums overflow."""
    return [_conflict_sentence(scenario, conflict) for conflict in result.get("conflicts", [])]


def _message(fault: FieldError) -> str:
    variant = fault.params.get("table") or fault.params.get("goal")
    template = _REASONS.get(f"{fault.code}:{variant}") or _REASONS[fault.code]
    params = {
        key: value if isinstance(value, str) else formatting.exact(value)
        for key, value in fault.params.items()
    }
    reason = str(template) % params
    place = _place(fault)
    return f"{place}: {reason}" if place else reason


def _place(fault: FieldError) -> str:
    path = _PATH.match(fault.path)
    is_stray = fault.code == "unknown_key"
    if not path or (is_stray and fault.path == fault.params["key"].removeprefix(".")):
        return ""
    place = str(_PARTS.get(path["table"], ""))
    if path["index"] and path["table"] in _ENTRIES:
        code = fault.params.get("item") or _("no. %(number)s") % {"number": int(path["index"]) + 1}
        place = str(_ENTRIES[path["table"]]) % {"code": code}
    if is_stray or path["field"] not in _FIELDS:
        return place
    place = f"{place}, {_FIELDS[path['field']]}"
    return f"{place} ({path['member']})" if path["member"] else place


def _conflict_sentence(scenario: dict[str, Any], conflict: dict[str, Any]) -> str:
    entries = scenario.get(f"{conflict['kind']}s", [])
    entry: dict[str, Any] = next((entry for entry in entries if entry["code"] == conflict["code"]), {})
    needed, available = conflict["needed"], conflict["available"]
    places = _places_to_tell_apart(needed, available)
    figures = {
        "name": entry.get("name") or conflict["code"],
        "needed": formatting.number(needed, places),
        "available": formatting.number(available, places),
        "excess": formatting.number(needed - available, places),
    }
    if conflict["kind"] == "ward":
        sentence = _(
            "%(name)s needs %(needed)s bed-days and has %(available)s: "
            "the minimums of its lines overflow it by %(excess)s."
        )
        return sentence % figures
    if entry.get("unit"):
        figures |= {key: f"{figures[key]} {entry['unit']}" for key in ("needed", "available", "excess")}
    return (
        _("%(name)s: the lines' minimums need %(needed)s and there are %(available)s, %(excess)s too few.")
        % figures
    )


def _places_to_tell_apart(needed: float, available: float) -> int:
    if all(float(figure).is_integer() for figure in (needed, available)):
        return 0
    return next((places for places in range(1, 8) if needed - available >= 10**-places), 8)
