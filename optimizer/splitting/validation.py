"""The rules of a split's document."""

from decimal import Decimal
from typing import Any

from optimizer import fields
from optimizer.checking import CODE, FAULTY, MAX_AMOUNT, NAME, REQUIRED, Checker, Shape, Values, as_given
from optimizer.errors import InvalidScenario
from optimizer.fields import Refused
from optimizer.money import ZERO, to_cents
from optimizer.plan.scenario import Scenario
from optimizer.splitting.hospital import costs_of

MAX_HOSPITALS = 2000
LEAST_IMPORTANCE, MOST_IMPORTANCE = Decimal("0.01"), 100

_MONEY = fields.money(MAX_AMOUNT)
_IMPORTANCE = fields.decimal(MOST_IMPORTANCE)


def _cents(value: Any) -> Decimal:
    amount = _MONEY(value)
    if to_cents(amount) != amount:
        raise Refused("too_precise", limit=2)
    return to_cents(amount)


def _importance(value: Any) -> Decimal:
    if (importance := _IMPORTANCE(value)) < LEAST_IMPORTANCE:
        raise Refused("too_small", limit=float(LEAST_IMPORTANCE))
    return importance


_DOCUMENT: Shape = {
    "budget": (_cents, REQUIRED),
    "reserve": (_cents, ZERO),
    "hospitals": (as_given, REQUIRED),
}
_HOSPITAL: Shape = {
    "code": CODE,
    "name": NAME,
    "claim": (_MONEY, None),
    "importance": (_importance, Decimal(1)),
    "floor": (_cents, ZERO),
    "ceiling": (_cents, None),
    "scenario": (as_given, None),
}


def clean(document: object) -> Values:
    """The document's values with their defaults, and each scenario's `costs`. Raises InvalidScenario."""
    checker = _SplitChecker()
    values = checker.document(document, _DOCUMENT, {"hospitals": MAX_HOSPITALS})
    if FAULTY not in (values["budget"], values["reserve"]) and values["reserve"] > values["budget"]:
        checker.refuse("reserve", "reserve_above_budget")
    values["hospitals"] = checker.table(values["hospitals"], "hospitals", checker.hospital)
    checker.raise_errors()
    return values


class _SplitChecker(Checker):
    def hospital(self, given: Any, path: str) -> Values:
        hospital = self.record(given, path, _HOSPITAL) | {"costs": None}
        if hospital["scenario"] is None and hospital["claim"] is None:
            self.refuse(f"{path}.claim", "no_claim")
        elif hospital["scenario"] not in (None, FAULTY):
            hospital |= self.scenario(hospital["scenario"], f"{path}.scenario")
        return hospital

    def scenario(self, given: Any, path: str) -> Values:
        try:
            scenario = Scenario.from_dict(given)
        except InvalidScenario as invalid:
            for error in invalid.errors:
                self.refuse(f"{path}.{error.path}" if error.path else path, error.code, **error.params)
            return {}
        return {"scenario": scenario, "costs": costs_of(scenario) or self.refuse(path, "minimums_overflow")}
