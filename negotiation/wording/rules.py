"""Words for the settlement rules and quality objectives, and for the faults found in them."""

import re
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from negotiation import formatting
from negotiation.errors import Problem
from negotiation.wording.contract_rows import section_names
from negotiation.wording.scenario_problems import problems_of
from optimizer import FieldError, InvalidScenario
from optimizer.settlement.rules import SECTIONS

SENTENCES = {
    "rules_set": gettext_lazy("%(actor)s changed the settlement rules."),
    "objectives_set": gettext_lazy("%(actor)s changed the quality objectives."),
    "suggestion_made": gettext_lazy("%(actor)s made a suggestion: %(suggestion_subject)s."),
    "suggestion_taken": gettext_lazy("%(actor)s took a suggestion: %(suggestion_subject)s."),
    "suggestion_left": gettext_lazy("%(actor)s answered a suggestion: %(suggestion_subject)s."),
    "suggestion_withdrawn": gettext_lazy("%(actor)s withdrew a suggestion: %(suggestion_subject)s."),
}
DIRECTIONS = {"higher": gettext_lazy("Higher is better"), "lower": gettext_lazy("Lower is better")}

_DAYS = pgettext_lazy("unit", "days")
# Objectives to start from: name, unit and direction. Their values are for the parties to agree on.
USUAL_OBJECTIVES = {
    "surgical_wait": (gettext_lazy("Mean wait for surgery"), _DAYS, "lower"),
    "outpatient_wait": (gettext_lazy("Mean wait for a first outpatient visit"), _DAYS, "lower"),
    "readmissions": (gettext_lazy("Urgent readmissions within 30 days"), "%", "lower"),
    "infections": (gettext_lazy("Healthcare-associated infections"), "%", "lower"),
    "day_surgery": (gettext_lazy("Surgery done as day cases"), "%", "higher"),
    "coding": (gettext_lazy("Discharges coded"), "%", "higher"),
    "mean_stay": (gettext_lazy("Mean stay"), _DAYS, "lower"),
    "mean_weight": (gettext_lazy("Mean weight"), "", "higher"),
}

_PLACES = {
    "groups": gettext_lazy("Group %(number)s"),
    "objectives": gettext_lazy("Objective %(number)s"),
    "excess": gettext_lazy("band %(number)s of an excess"),
    "shortfall": gettext_lazy("band %(number)s of a shortfall"),
}
_REASONS = {
    "in_two_groups": gettext_lazy("“%(value)s” is already in a group."),
    "first_band_not_zero": gettext_lazy("the first band must start at zero."),
    "band_out_of_order": gettext_lazy("it must start above the band before it."),
    "threshold_beats_target": gettext_lazy("the threshold cannot be better than the target."),
    "required:sections": gettext_lazy("choose at least one section or line."),
    "required:objectives": gettext_lazy("money is at stake, so at least one objective is needed."),
    "repeated_code:code": gettext_lazy("this objective is already in the list."),
}


def section_choices() -> dict[str, str]:
    weights = {"medical": _("Medical DRG weight"), "surgical": _("Surgical DRG weight")}
    return {section: weights.get(section) or section_names(section)[0] for section in SECTIONS}


def share(fraction: formatting.Figure) -> str:
    """A percentage with every decimal that it has."""
    exponent = (Decimal(fraction) * 100).normalize().as_tuple().exponent
    return formatting.percent(fraction, max(0, -int(exponent)))


def objective_name(objective: dict[str, Any]) -> str:
    return f"{objective['name']} ({objective['unit']})" if objective["unit"] else objective["name"]


def level(value: formatting.Figure | None, objective: dict[str, Any]) -> str:
    return (
        "—" if value is None else f"{formatting.exact(value)}{formatting.NO_BREAK}{objective['unit']}".strip()
    )


def rules_problems(error: InvalidScenario) -> list[Problem]:
    return [Problem(fault.path, fault.code, _message(fault)) for fault in error.errors]


def _message(fault: FieldError) -> str:
    own = _REASONS.get(f"{fault.code}:{fault.path.rpartition('.')[2]}") or _REASONS.get(fault.code)
    if ".sections[" in fault.path and (section := section_choices().get(fault.params.get("value", ""))):
        fault = FieldError(fault.path, fault.code, {"value": section})
    places = [
        str(_PLACES[key]) % {"number": int(index) + 1}
        for key, index in re.findall(r"(\w+)\[(\d{1,4})\]", fault.path)
        if key in _PLACES
    ]
    whole = _("Quality objectives") if fault.path.startswith("quality") else _("Settlement rules")
    placeless = InvalidScenario([FieldError("", fault.code, fault.params)])
    reason = str(own) % fault.params if own else problems_of(placeless)[0].message
    return f"{', '.join(places) or whole}: {reason}"
