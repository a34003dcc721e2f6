"""Scenarios and results pass through whole: the optimizer checks them, and these schemas describe them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ErrorDetail

from negotiation.actions.negotiating.conditions import parse
from negotiation.api.serializers.common import Input
from negotiation.errors import Invalid
from negotiation.models import Goal, Kind, Sense
from optimizer.goals import HOSPITAL_GOALS
from optimizer.plan.validation import IMPORTANCE_RANGE, MAX_BEDS, MAX_ENTRIES, METHODS

Schema = dict[str, Any]


def _object(required: str = "", **properties: Schema) -> Schema:
    return {"type": "object", "properties": properties} | ({"required": required.split()} if required else {})


def _list(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def _choice(*values: str) -> Schema:
    return {"type": "string", "enum": list(values)}


_TEXT, _ANY = {"type": "string"}, {"type": "object"}
_MONEY = {"type": "string", "format": "decimal", "example": "1830.50"}
_NUMBER, _WHOLE = {"type": "number", "minimum": 0}, {"type": "integer", "minimum": 0}
_NAMED: Schema = {"code": _TEXT, "name": _TEXT}
_ENTRIES = {
    "wards": _object("code beds", **_NAMED, beds=_NUMBER, days=_NUMBER, max_occupancy=_NUMBER),
    "services": _object("code", **_NAMED, ward=_TEXT | {"nullable": True}, weight_target=_NUMBER),
    "resources": _object("code available", **_NAMED, unit=_TEXT, available=_NUMBER),
    "lines": _object(
        "code service kind target min max",
        **_NAMED,
        service=_TEXT,
        kind=_choice(*Kind.values),
        **dict.fromkeys(("target", "min", "max"), _WHOLE),
        **dict.fromkeys(("mean_weight", "mean_stay"), _NUMBER),
        importance={"type": "number", "minimum": IMPORTANCE_RANGE[0], "maximum": IMPORTANCE_RANGE[1]},
        price=_MONEY,
        drgs=_list(_TEXT),
        uses={"type": "object", "additionalProperties": _NUMBER},
    ),
    "fixed_amounts": _object("amount", name=_TEXT, amount=_MONEY),
    "locks": _object(
        "goal priority", goal=_choice(*Goal.values), of=_TEXT, priority=_WHOLE, sense=_choice(*Sense.values)
    ),
}
_SCENARIO = _object(
    "format prices services lines goals weights",
    format={"type": "integer", "enum": [1]},
    name=_TEXT,
    method=_choice(*METHODS),
    passes=_WHOLE,
    prices=_object("medical surgical", medical=_MONEY, surgical=_MONEY),
    goals=_object("budget", **dict.fromkeys(HOSPITAL_GOALS, _NUMBER) | {"budget": _MONEY}),
    weights=_object("", **dict.fromkeys(Goal.values, _NUMBER)),
    **{key: _list(entry) | {"maxItems": MAX_ENTRIES[key]} for key, entry in _ENTRIES.items()},
)
_FIGURE = {"type": "number"}
_STAGE = _object(
    "funding discharges mean_weight mean_stay max_deviation cases",
    **dict.fromkeys(("objective", "funding", "discharges", "weight", "stays", "max_deviation"), _FIGURE),
    **dict.fromkeys(("mean_weight", "mean_stay"), _FIGURE | {"nullable": True}),
    cases={"type": "object", "additionalProperties": _FIGURE},
)
_CONTRACT_ROW = _object(
    "name section unit price units amount",
    **dict.fromkeys(("name", "section", "unit"), _TEXT),
    **dict.fromkeys(("price", "units", "amount"), _MONEY),
)
_CONFLICT = _object(
    "kind code needed available",
    kind=_choice("ward", "resource"),
    code=_TEXT,
    needed=_FIGURE,
    available=_FIGURE,
)
_RESULT = _object(
    "status",
    status=_choice("solved", "infeasible"),
    locks=_list(
        _object("priority deviation met", priority=_WHOLE, deviation=_FIGURE, met={"type": "boolean"})
    ),
    **dict.fromkeys(("stage1", "stage2", "plan"), _STAGE),
    contract=_object("rows total", rows=_list(_CONTRACT_ROW), total=_MONEY),
    conflicts=_list(_CONFLICT),
    remedies=_list(_ANY),
    **dict.fromkeys(("sheet", "why", "what_it_would_take", "curve", "weight_ranges"), _ANY),
)
_MORE = {"description": "The manual's page “Scenarios and results” describes every key."}


@extend_schema_field(_SCENARIO | _MORE, component_name="Scenario")
class ScenarioField(serializers.Field):
    def to_representation(self, value: Any) -> Any:
        return value

    def to_internal_value(self, data: Any) -> Any:
        try:
            parse(data)
        except Invalid as error:
            faults = {
                problem.path: [ErrorDetail(problem.message, problem.code)] for problem in error.problems
            }
            raise serializers.ValidationError(faults) from None
        return data


@extend_schema_field(_RESULT | _MORE, component_name="Result")
class ResultField(serializers.JSONField):
    pass


@contextmanager
def paths_in_scenario() -> Iterator[None]:
    """The actions name a place in a scenario from its root; in a request it lies under `scenario`."""
    try:
        yield
    except Invalid as error:
        raise Invalid(
            [
                problem if problem.path == "title" else replace(problem, path=f"scenario.{problem.path}")
                for problem in error.problems
            ]
        ) from None


class SolveInput(Input):
    scenario = ScenarioField()
    explain = serializers.BooleanField(
        default=False, help_text="Add the analyses: `why`, `what_it_would_take`, `curve` and `weight_ranges`."
    )


class WardRisk(Input):
    beds = serializers.FloatField(min_value=1, max_value=MAX_BEDS)
    risk = serializers.FloatField(
        min_value=0.000001,
        max_value=0.999999,
        help_text="The share of admissions that may find the ward full.",
    )


class WardLimit(serializers.Serializer):
    max_occupancy = serializers.FloatField()


class Solution(serializers.Serializer):
    scenario = ScenarioField(help_text="As it was understood, with its defaults written out.")
    result = ResultField()
