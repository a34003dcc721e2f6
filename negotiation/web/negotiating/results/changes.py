"""The changes that a button sends back, as in docs/scenario-format.md."""

import json

from django.utils.translation import gettext as _

import optimizer
from negotiation.errors import Invalid
from negotiation.web.negotiating.results.plan import Row
from negotiation.wording.scenario_problems import problems_of
from optimizer.analyses.changes import TABLE_OF_FIELD

# Besides levels, a change may replace one of these parts of the scenario.
WHOLE_PARTS = ("locks", "method", "weights")


def read_changes(scenario: Row, text: str) -> list[Row]:
    """Each change is checked to name a place in the scenario, and gets that place's value as `from`."""
    places: dict[str, dict[str | None, Row]] = {"goals": {None: scenario["goals"]}}
    for name in set(TABLE_OF_FIELD.values()) - {"goals"}:
        places[name] = {row["code"]: row for row in scenario[name]}
    try:
        changes = [
            {"field": change["field"], "of": None, "to": change["to"]}
            if change["field"] in WHOLE_PARTS
            else {
                "field": change["field"],
                "of": change["of"],
                "from": places[TABLE_OF_FIELD[change["field"]]][change["of"]].get(
                    change["field"], int(change["field"] == "importance")
                ),
                "to": change["to"],
            }
            for change in json.loads(text)
        ]
    except (ValueError, TypeError, KeyError, RecursionError):
        changes = []
    if not changes or not all(isinstance(change["to"], str | int | float) for change in _levels(changes)):
        raise Invalid.at("changes", "invalid", _("This change does not fit the scenario. Reload the page."))
    return changes


def _levels(changes: list[Row]) -> list[Row]:
    return [change for change in changes if change["field"] not in WHOLE_PARTS]


def changed(scenario: Row, changes: list[Row]) -> optimizer.Scenario:
    parts = {change["field"]: change["to"] for change in changes if change["field"] in WHOLE_PARTS}
    try:
        replaced = optimizer.Scenario.from_dict(scenario | parts)
        return optimizer.apply_changes(replaced, {"changes": _levels(changes)})
    except optimizer.InvalidScenario as error:
        raise Invalid(problems_of(error)) from None
