"""The rules of scenario format 1. One pass finds every faulty field."""

from typing import Any

from optimizer import fields
from optimizer.checking import (
    CODE,
    FAULTY,
    MAX_AMOUNT,
    MAX_CASES,
    NAME,
    REQUIRED,
    Checker,
    Shape,
    Values,
    as_given,
)
from optimizer.errors import FieldError, InvalidScenario
from optimizer.fields import Refused, printable
from optimizer.goals import GOALS, HOSPITAL_GOALS, MAX_PER_CASE, SENSES, Goal

MAX_LINES = 5000
MAX_ENTRIES = {
    "lines": MAX_LINES,
    "services": MAX_LINES,
    "wards": 500,
    "resources": 200,
    "fixed_amounts": 500,
    "locks": 2 * MAX_LINES,
}
MAX_DRGS = 2000
MAX_PRIORITIES = 200
# Each is a row of every program, and thousands take minutes. A lock on a line is only a bound.
MAX_SERVICE_LOCKS = 200
MAX_BEDS = 10**9
IMPORTANCE_RANGE = (0.1, 100)

INPATIENT_KINDS = ("medical", "surgical", "singular")
KINDS = (*INPATIENT_KINDS, "outpatient", "emergency", "minor_surgery", "programme")
METHODS = ("standard", "fair", "paper")


def _importance(value: Any) -> float:
    least, most = IMPORTANCE_RANGE
    if (importance := fields.number(most)(value)) < least:
        raise Refused("too_small", limit=least)
    return float(importance)


def _level(goal: Goal) -> tuple[fields.Reader, Any]:
    """The reader of a goal's level, and its default."""
    if goal.unit == "euros":
        return fields.money(goal.highest), REQUIRED
    if goal.decimals:
        return fields.number(goal.highest, least_above_zero=0.001), 0.0
    return fields.whole(goal.highest), 0.0


_CASES = (fields.whole(MAX_CASES), REQUIRED)
_PRICE = (fields.money(10**9), REQUIRED)
_PER_CASE = (fields.number(MAX_PER_CASE, least_above_zero=1e-9), REQUIRED)
_USE = fields.number(10**6, least_above_zero=1e-9)

_SCENARIO: Shape = {
    "name": NAME,
    "method": (fields.choice(*METHODS), "standard"),
    "passes": (fields.whole(50, least=1), 1),
    **dict.fromkeys(("prices", "services", "lines", "goals", "weights"), (as_given, REQUIRED)),
    **dict.fromkeys(("wards", "resources", "fixed_amounts", "locks"), (as_given, ())),
}
_PRICES: Shape = {"medical": _PRICE, "surgical": _PRICE}
_WARD: Shape = {
    "code": CODE,
    "name": NAME,
    "beds": (fields.number(MAX_BEDS), REQUIRED),
    "days": (fields.number(3660), 365.0),
    "max_occupancy": (fields.number(2), 1.0),
}
_SERVICE: Shape = {
    "code": CODE,
    "name": NAME,
    "ward": (fields.code, None),
    **{goal.field: _level(goal) for goal in GOALS.values() if goal.of == "service"},
}
_RESOURCE: Shape = {
    "code": CODE,
    "name": NAME,
    "unit": NAME,
    "available": (fields.number(10**12), REQUIRED),
}
_FIXED_AMOUNT: Shape = {"name": NAME, "amount": (fields.money(MAX_AMOUNT), REQUIRED)}
_GOALS: Shape = {goal.field: _level(goal) for goal in HOSPITAL_GOALS.values()}
_WEIGHTS: Shape = dict.fromkeys(GOALS, (fields.number(10**15), 0.0))
_LOCK: Shape = {
    "goal": (fields.choice(*GOALS), REQUIRED),
    "of": (fields.code, None),
    "priority": (fields.whole(10**6, least=1), REQUIRED),
    "sense": (fields.choice(*SENSES), None),
}
_ANY_LINE: Shape = {
    "code": CODE,
    "name": NAME,
    "service": CODE,
    "kind": (fields.choice(*KINDS), REQUIRED),
    "target": _CASES,
    "min": _CASES,
    "max": _CASES,
    "importance": (_importance, 1.0),
    "uses": (as_given, ()),
}
_WEIGHED_LINE: Shape = {**_ANY_LINE, "mean_weight": _PER_CASE, "mean_stay": _PER_CASE}
_LINES: dict[str, Shape] = {
    **{kind: {**_ANY_LINE, "price": _PRICE} for kind in KINDS},
    "medical": _WEIGHED_LINE,
    "surgical": _WEIGHED_LINE,
    "singular": {**_WEIGHED_LINE, "price": _PRICE, "drgs": (as_given, ())},
}
# Without a known kind, nothing says which of these keys are due.
_LINE_OF_NO_KIND: Shape = {
    **{key: (read, ()) for key, (read, _) in _LINES["singular"].items()},
    **_ANY_LINE,
}


def clean(document: object) -> Values:
    """The document's values with their defaults, or InvalidScenario."""
    if not isinstance(document, dict):
        raise InvalidScenario([FieldError("", "not_a_scenario")])
    checker = _ScenarioChecker()
    values = checker.scenario(document)
    checker.raise_errors()
    return values


def argument(name: str, value: object, most: int) -> float:
    """A number from 0 to `most` that a function takes beside a scenario, or InvalidScenario."""
    try:
        return float(fields.number(most)(value))
    except Refused as refusal:
        raise InvalidScenario([FieldError(name, refusal.code, refusal.params)]) from None


def looks_like_a_scenario(document: object) -> bool:
    telling_keys = ("lines", "services", "goals", "prices", "weights")
    return isinstance(document, dict) and any(key in document for key in telling_keys)


class _ScenarioChecker(Checker):
    def stray_keys(self, given: Values, path: str, shape: Shape) -> None:
        for key, value in given.items():
            if "kind" not in shape or key not in _LINE_OF_NO_KIND:
                super().stray_keys({key: value}, path, shape)
            elif key not in shape and value is not None:
                self.refuse(f"{path}.{key}", "not_for_kind", kind=given["kind"])

    def scenario(self, document: Any) -> Values:
        values = self.document(document, _SCENARIO, MAX_ENTRIES)
        values["prices"] = self.record(values["prices"], "prices", _PRICES)
        for name, read in (
            ("wards", lambda given, path: self.record(given, path, _WARD)),
            ("resources", lambda given, path: self.record(given, path, _RESOURCE)),
            ("services", self.service),
            ("lines", self.line),
            ("fixed_amounts", lambda given, path: self.record(given, path, _FIXED_AMOUNT)),
        ):
            values[name] = self.table(values[name], name, read)
        self.some_inpatient_target(values["lines"])
        goals = values["goals"] = self.goals(values["goals"])
        values["weights"] = self.weights(values["weights"])
        values["locks"] = self.table(
            values["locks"], "locks", lambda given, path: self.lock(given, path, goals)
        )
        if len({lock["priority"] for lock in values["locks"]}) > MAX_PRIORITIES:
            self.refuse("locks", "too_many_priorities", limit=MAX_PRIORITIES)
        on_services = [key for key, goal in GOALS.items() if goal.of == "service"]
        if sum(lock["goal"] in on_services for lock in values["locks"]) > MAX_SERVICE_LOCKS:
            self.refuse("locks", "too_many_service_locks", limit=MAX_SERVICE_LOCKS)
        return values

    def service(self, given: Any, path: str) -> Values:
        service = self.record(given, path, _SERVICE)
        self.reference(service["ward"], "ward", f"{path}.ward")
        return service

    def line(self, given: Any, path: str) -> Values:
        kind = given.get("kind") if isinstance(given, dict) else None
        shape = _LINES.get(kind.strip()) if isinstance(kind, str) else None
        line = self.record(given, path, shape or _LINE_OF_NO_KIND)
        self.reference(line["service"], "service", f"{path}.service")
        if line["min"] is not FAULTY and line["max"] is not FAULTY and line["min"] > line["max"]:
            self.refuse(f"{path}.min", "min_above_max", min=line["min"], max=line["max"])
        for key, read in (("uses", self.uses), ("drgs", self.drgs)):
            if line.get(key, ()) not in ((), FAULTY):
                line[key] = read(line[key], f"{path}.{key}")
        return line

    def uses(self, given: Any, path: str) -> tuple[tuple[str, float], ...]:
        if not isinstance(given, dict):
            return self.refuse(path, "not_an_object")
        uses = {}
        for key, given_use in given.items():
            place = f"{path}.{printable(key)}"
            resource, use = self.value(fields.code, key, place), self.value(_USE, given_use, place)
            self.reference(resource, "resource", place)
            if resource in uses:
                self.refuse(place, "repeated_code", value=resource)
            elif resource is not FAULTY:
                uses[resource] = use
        return tuple(sorted(uses.items()))

    def drgs(self, given: Any, path: str) -> tuple[str, ...]:
        return tuple(
            self.value(fields.code, str(drg) if type(drg) is int and 0 <= drg < MAX_CASES else drg, place)
            for drg, place in self.entries(given, path, MAX_DRGS)
        )

    def some_inpatient_target(self, lines: list[Values]) -> None:
        may_count = (*INPATIENT_KINDS, FAULTY)
        if self.codes["lines"] is not None and not any(
            line["kind"] in may_count and line["target"] != 0 for line in lines
        ):
            self.refuse("lines", "no_inpatient_target")

    def goals(self, given: Any) -> Values:
        goals = self.record(given, "goals", _GOALS)
        if goals["budget"] == 0:
            self.refuse("goals.budget", "zero_budget")
        elif goals["budget"] is not FAULTY and goals["budget"] * 100 < 1:
            self.refuse("goals.budget", "too_small", limit=0.01)
        return goals

    def weights(self, given: Any) -> Values:
        weights = self.record(given, "weights", _WEIGHTS)
        if not any(weights.values()):
            self.refuse("weights", "all_weights_zero")
        return weights

    def lock(self, given: Any, path: str, goals: Values) -> Values:
        lock = self.record(given, path, _LOCK)
        if lock["goal"] is FAULTY:
            return lock
        goal, member = GOALS[lock["goal"]], lock["of"]
        lock["sense"] = lock["sense"] or goal.sense
        if goal.of and member is None:
            self.refuse(f"{path}.of", "required")
        elif goal.of:
            if (entry := self.reference(member, goal.of, f"{path}.of")) and entry[goal.field] == 0:
                self.refuse(f"{path}.of", "no_such_goal", goal=goal.key, value=member)
        elif member not in (None, FAULTY):
            self.refuse(f"{path}.of", "not_for_goal")
        elif goal.key != "budget" and goals[goal.field] == 0:
            self.refuse(f"{path}.goal", "no_such_goal", goal=goal.key)
        return lock
