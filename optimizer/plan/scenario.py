"""A scenario: everything a plan depends on, validated and immutable."""

from collections import namedtuple
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from optimizer.checking import FORMAT
from optimizer.goals import GOALS, HOSPITAL_GOALS, Goal
from optimizer.plan.validation import INPATIENT_KINDS, clean


class Prices(NamedTuple):
    medical: Decimal
    surgical: Decimal


class Ward(NamedTuple):
    code: str
    name: str
    beds: float
    days: float
    max_occupancy: float


class Service(NamedTuple):
    code: str
    name: str
    ward: str | None
    weight_target: float


class Resource(NamedTuple):
    code: str
    name: str
    unit: str
    available: float


class Line(NamedTuple):
    code: str
    name: str
    service: str
    kind: str
    target: int
    min: int
    max: int
    importance: float = 1.0
    mean_weight: float = 0.0
    mean_stay: float = 0.0
    price: Decimal = Decimal(0)
    drgs: tuple[str, ...] = ()
    uses: tuple[tuple[str, float], ...] = ()


class FixedAmount(NamedTuple):
    name: str
    amount: Decimal


def _record(name: str, fields: Iterable[str]) -> Any:
    """A named tuple whose fields come from the table of goals, which a type checker cannot follow."""
    return namedtuple(name, fields)


# A level of 0 is no goal.
Goals = _record("Goals", (goal.field for goal in HOSPITAL_GOALS.values()))
Weights = _record("Weights", GOALS)


class Lock(NamedTuple):
    goal: str
    of: str | None
    priority: int
    sense: str


@dataclass(frozen=True)
class Scenario:
    name: str
    method: str
    passes: int
    prices: Prices
    wards: tuple[Ward, ...]
    services: tuple[Service, ...]
    resources: tuple[Resource, ...]
    lines: tuple[Line, ...]
    fixed_amounts: tuple[FixedAmount, ...]
    goals: Any
    weights: Any
    locks: tuple[Lock, ...]

    @classmethod
    def from_dict(cls, document: object) -> "Scenario":
        """Raises InvalidScenario, which lists every faulty field."""
        values = clean(document)
        return cls(
            name=values["name"],
            method=values["method"],
            passes=values["passes"],
            prices=Prices(**values["prices"]),
            wards=tuple(Ward(**ward) for ward in values["wards"]),
            services=tuple(Service(**service) for service in values["services"]),
            resources=tuple(Resource(**resource) for resource in values["resources"]),
            lines=tuple(Line(**line) for line in values["lines"]),
            fixed_amounts=tuple(FixedAmount(**fixed) for fixed in values["fixed_amounts"]),
            goals=Goals(**values["goals"]),
            weights=Weights(**values["weights"]),
            locks=tuple(Lock(**lock) for lock in values["locks"]),
        )

    def levels(self, goal: Goal) -> dict[str | None, Any]:
        """The levels that are set for a goal, by line or service; under None for the whole hospital."""
        held = getattr(self, goal.table)
        entries = ((entry.code, entry) for entry in held) if goal.of else [(None, held)]
        return {code: level for code, entry in entries if (level := getattr(entry, goal.field))}

    def to_dict(self) -> dict[str, Any]:
        """The canonical document: defaults written out, so equal scenarios give equal JSON."""
        return {
            "format": FORMAT,
            "name": self.name,
            "method": self.method,
            "passes": self.passes,
            "prices": _written(self.prices),
            "wards": [_written(ward) for ward in self.wards],
            "services": [_written(service, unless_empty=("weight_target",)) for service in self.services],
            "resources": [_written(resource) for resource in self.resources],
            "lines": [_written_line(line) for line in self.lines],
            "fixed_amounts": [_written(fixed) for fixed in self.fixed_amounts],
            "goals": _written(self.goals, unless_empty=Goals._fields),
            "weights": _written(self.weights),
            "locks": [_written(lock, unless_empty=("of",)) for lock in self.locks],
        }


def json_value(value: Any) -> Any:
    if isinstance(value, Decimal):
        whole, _, decimals = f"{value:f}".partition(".")
        decimals = decimals.rstrip("0")
        return f"{whole}.{decimals:0<2}" if decimals else whole
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value


def _written(record: NamedTuple, unless_empty: tuple[str, ...] = ()) -> dict[str, Any]:
    fields = zip(record._fields, record, strict=True)
    return {key: json_value(value) for key, value in fields if value or key not in unless_empty}


def _written_line(line: Line) -> dict[str, Any]:
    written = _written(line, unless_empty=("drgs", "uses"))
    # Left out, so that a scenario from before this key existed is written as it was.
    if line.importance == 1:
        del written["importance"]
    if line.kind not in INPATIENT_KINDS:
        del written["mean_weight"], written["mean_stay"]
    if line.kind in Prices._fields:
        del written["price"]
    if line.drgs:
        written["drgs"] = list(line.drgs)
    if line.uses:
        written["uses"] = {resource: json_value(use) for resource, use in line.uses}
    return written
