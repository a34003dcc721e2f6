"""Changes to a scenario's levels, as data that can be shown, stored and applied."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from optimizer.errors import FieldError, InvalidScenario
from optimizer.fields import printable
from optimizer.goals import GOALS
from optimizer.plan.scenario import Scenario, json_value

TABLE_OF_FIELD = {
    **{goal.field: goal.table for goal in GOALS.values()},
    "min": "lines",
    "max": "lines",
    "importance": "lines",
    "beds": "wards",
    "max_occupancy": "wards",
    "available": "resources",
}


class Change(NamedTuple):
    field: str
    of: str | None
    before: Decimal | float
    after: Decimal | float

    def to_dict(self) -> dict[str, Any]:
        return {
            "field": self.field,
            "of": self.of,
            "from": json_value(self.before),
            "to": json_value(self.after),
        }


def remedy(
    kind: str,
    changes: list[Change],
    *,
    lock: int | None = None,
    goal: str | None = None,
    of: str | None = None,
    share: float | None = None,
) -> dict[str, Any]:
    described = [change.to_dict() for change in changes]
    return {"lock": lock, "kind": kind, "goal": goal, "of": of, "share": share, "changes": described}


def changed(scenario: Scenario, changes: Iterable[Change]) -> Scenario:
    """For changes that the analyses make themselves: nothing is validated."""
    updates: dict[str, dict[str | None, dict[str, Any]]] = {}
    for field, member, _, after in changes:
        updates.setdefault(TABLE_OF_FIELD[field], {}).setdefault(member, {})[field] = after
    parts: dict[str, Any] = {}
    for table, by_code in updates.items():
        if table == "goals":
            parts[table] = scenario.goals._replace(**by_code[None])
        else:
            rows = getattr(scenario, table)
            parts[table] = tuple(
                _with(row, by_code[row.code]) if row.code in by_code else row for row in rows
            )
    return replace(scenario, **parts)


def _with(row: Any, values: dict[str, Any]) -> Any:
    """`_replace` at half its cost."""
    fields = list(row)
    for field, value in values.items():
        fields[row._fields.index(field)] = value
    return row._make(fields)


def apply_changes(scenario: Scenario, answer: Mapping[str, Any]) -> Scenario:
    """The scenario after an answer's `changes`. Raises InvalidScenario if they do not fit it."""
    document = scenario.to_dict()
    entries = {("goals", None): document["goals"]} | {
        (table, entry["code"]): entry
        for table in set(TABLE_OF_FIELD.values()) - {"goals"}
        for entry in document[table]
    }
    for index, change in enumerate(_listed_changes(answer)):
        table, member = TABLE_OF_FIELD[change["field"]], change.get("of")
        if table == "goals":
            member = None
        elif not isinstance(member, str) or (table, member) not in entries:
            params = {"table": table.removesuffix("s"), "value": printable(member)}
            raise InvalidScenario([FieldError(f"changes[{index}].of", "unknown_code", params)])
        entries[table, member][change["field"]] = change["to"]
    return Scenario.from_dict(document)


def _listed_changes(answer: object) -> list[dict[str, Any]]:
    changes = answer.get("changes") if isinstance(answer, Mapping) else None
    if not isinstance(changes, list):
        raise InvalidScenario([FieldError("changes", "not_a_list")])
    for index, change in enumerate(changes):
        if not isinstance(change, dict) or change.get("field") not in tuple(TABLE_OF_FIELD):
            params = {"choices": ", ".join(TABLE_OF_FIELD)}
            raise InvalidScenario([FieldError(f"changes[{index}].field", "not_a_choice", params)])
        if change.get("to") is None:
            raise InvalidScenario([FieldError(f"changes[{index}].to", "required")])
    return changes
