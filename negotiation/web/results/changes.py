"""The changes that a button sends back, as in docs/scenario-format.md."""

import json

from django.utils.translation import gettext as _

import optimizer
from negotiation.errors import Invalid
from negotiation.web.results.plan import Row
from negotiation.wording.scenario_problems import problems_of

LIST_OF_FIELD = {
    "budget": None,
    "mean_weight": None,
    "mean_stay": None,
    "target": "lines",
    "min": "lines",
    "max": "lines",
    "weight_target": "services",
    "beds": "wards",
    "max_occupancy": "wards",
    "available": "resources",
}


def read_changes(scenario: Row, text: str) -> list[Row]:
    """Each change is checked to name a place in the scenario, and gets that place's value as `from`."""
    places: dict[str | None, dict[str | None, Row]] = {
        name: {row["code"]: row for row in scenario[name]} for name in LIST_OF_FIELD.values() if name
    }
    places[None] = {None: scenario["goals"]}
    try:
        changes = [
            {
                "field": change["field"],
                "of": change["of"],
                "from": places[LIST_OF_FIELD[change["field"]]][change["of"]].get(change["field"], 0),
                "to": change["to"],
            }
            for change in json.loads(text)
        ]
    except (ValueError, TypeError, KeyError, RecursionError):
        changes = []
    if not changes or not all(isinstance(change["to"], str | int | float) for change in changes):
        raise Invalid.at("changes", "invalid", _("This change does not fit the scenario. Reload the page."))
    return changes


def changed(scenario: Row, changes: list[Row]) -> optimizer.Scenario:
    try:
        return optimizer.apply_changes(optimizer.Scenario.from_dict(scenario), {"changes": changes})
    except optimizer.InvalidScenario as error:
        raise Invalid(problems_of(error)) from None
