"""The rules of a settlement document. One pass finds every faulty field."""

from decimal import Decimal
from itertools import pairwise
from typing import Any

from optimizer import fields
from optimizer.checking import CODE, FAULTY, MAX_AMOUNT, NAME, REQUIRED, Checker, Shape, Values, as_given
from optimizer.money import ZERO

MAX_ENTRIES = {"rows": 10_000, "groups": 10_000, "adjustments": 500}
MAX_BANDS = 20
MAX_OBJECTIVES = 200
DIRECTIONS = ("higher", "lower")

_AMOUNT = fields.money(MAX_AMOUNT)
_UNITS = (fields.decimal(10**15), REQUIRED)
_LEVEL = fields.decimal(10**12, signed=True)

_SETTLEMENT: Shape = {
    "name": NAME,
    "rows": (as_given, REQUIRED),
    "fixed": (_AMOUNT, ZERO),
    "groups": (as_given, ()),
    "quality": (as_given, {}),
    "adjustments": (as_given, ()),
    "ceiling": (fields.money(100 * MAX_AMOUNT), None),
    "paid": (_AMOUNT, None),
}
_ROW: Shape = {
    "code": CODE,
    "name": NAME,
    "price": (fields.money(10**9), REQUIRED),
    "agreed": _UNITS,
    "done": _UNITS,
}
_GROUP: Shape = {
    "name": NAME,
    "rows": (as_given, REQUIRED),
    "excess": (as_given, ()),
    "shortfall": (as_given, ()),
}
_ADJUSTMENT: Shape = {"name": NAME, "amount": (fields.money(MAX_AMOUNT, signed=True), REQUIRED)}


def clean(document: object) -> Values:
    """The document's values with their defaults, or InvalidScenario."""
    checker = SettlementChecker()
    values = checker.settlement(document)
    checker.raise_errors()
    return values


class SettlementChecker(Checker):
    most_bands, most_objectives = MAX_BANDS, MAX_OBJECTIVES
    band_shape: Shape = {"from": (fields.decimal(1000), REQUIRED), "rate": (fields.decimal(10), REQUIRED)}
    quality_shape: Shape = {"share": (fields.decimal(1), ZERO), "objectives": (as_given, ())}
    objective_shape: Shape = {
        "code": CODE,
        "name": NAME,
        "unit": NAME,
        "better": (fields.choice(*DIRECTIONS), REQUIRED),
        "threshold": (_LEVEL, REQUIRED),
        "target": (_LEVEL, REQUIRED),
        "weight": (fields.decimal(10**6), Decimal(1)),
        "result": (_LEVEL, None),
    }

    def __init__(self) -> None:
        super().__init__()
        self.grouped: set[tuple[str, str]] = set()

    def settlement(self, document: Any) -> Values:
        values = self.document(document, _SETTLEMENT, MAX_ENTRIES)
        if values["rows"] in ([], ()):
            self.refuse("rows", "required")
        for name, read in (
            ("rows", lambda given, path: self.record(given, path, _ROW)),
            ("groups", self.group),
            ("adjustments", lambda given, path: self.record(given, path, _ADJUSTMENT)),
        ):
            values[name] = self.table(values[name], name, read)
        return values | {"quality": self.quality(values["quality"])}

    def group(self, given: Any, path: str) -> Values:
        group = self.record(given, path, _GROUP)
        if group["rows"] in ([], ()):
            self.refuse(f"{path}.rows", "required")
        rows = self.members(group, path, "rows", fields.code, MAX_ENTRIES["rows"])
        for index, code in enumerate(rows):
            self.reference(code, "row", f"{path}.rows[{index}]")
        return group | {"rows": rows} | self.both_bands(group, path)

    def members(self, group: Values, path: str, key: str, read: fields.Reader, most: int) -> list[str]:
        """What a group lists under `key`. None of it may be in a group already."""
        members = []
        for given, place in self.entries(group[key], f"{path}.{key}", most):
            members.append(member := self.value(read, given, place))
            if member is not FAULTY and (key, member) in self.grouped:
                self.refuse(place, "in_two_groups", value=fields.printable(member))
            self.grouped.add((key, member))
        return members

    def both_bands(self, group: Values, path: str) -> Values:
        return {side: self.bands(group[side], f"{path}.{side}") for side in ("excess", "shortfall")}

    def bands(self, given: Any, path: str) -> list[Values]:
        entries = self.entries(given, path, self.most_bands)
        bands = [self.record(entry, place, self.band_shape) for entry, place in entries]
        starts = [band["from"] for band in bands]
        if starts and starts[0] not in (FAULTY, 0):
            self.refuse(f"{path}[0].from", "first_band_not_zero")
        for index, (before, start) in enumerate(pairwise(starts), 1):
            if FAULTY not in (before, start) and start <= before:
                self.refuse(f"{path}[{index}].from", "band_out_of_order")
        return bands

    def quality(self, given: Any) -> Values:
        quality = self.record(given, "quality", self.quality_shape)
        listed = self.table(quality["objectives"], "quality.objectives", self.objective, self.most_objectives)
        return quality | {"objectives": listed}

    def objective(self, given: Any, path: str) -> Values:
        objective = self.record(given, path, self.objective_shape)
        better, threshold, target = (objective[key] for key in ("better", "threshold", "target"))
        if FAULTY not in (better, threshold, target) and (
            threshold > target if better == "higher" else threshold < target
        ):
            self.refuse(f"{path}.threshold", "threshold_beats_target")
        return objective
