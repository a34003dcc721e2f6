"""The contract's rows and total, exactly as a calculator gives them."""

from decimal import Decimal
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

from optimizer.money import ZERO, apportion, exactly, to_cents, written
from optimizer.plan.scenario import Line, Prices, Scenario, json_value

SECTIONS = {
    "singular": "discharges",
    "weight": "weight",
    "outpatient": "cases",
    "emergency": "cases",
    "minor_surgery": "cases",
    "programme": "cases",
    "fixed": "lump_sum",
}
_RANK = {section: rank for rank, section in enumerate(SECTIONS)}
_WEIGHT_NAMES = {"medical": "Medical DRG weight", "surgical": "Surgical DRG weight"}


class ContractRow(NamedTuple):
    section: str
    kind: str
    code: str | None
    name: str
    drgs: tuple[str, ...]
    price: Decimal
    units: Decimal
    amount: Decimal

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {
            "drgs": list(self.drgs),
            "unit": SECTIONS[self.section],
            "price": json_value(self.price),
            "units": f"{self.units:f}",
            "amount": f"{self.amount:f}",
        }


class Contract(NamedTuple):
    rows: list[ContractRow]
    total: Decimal

    def to_dict(self) -> dict[str, Any]:
        with exactly():
            sections = groupby(self.rows, attrgetter("section"))
            inpatient = sum((row.amount for row in self.rows if row.section in ("singular", "weight")), ZERO)
            return {
                "rows": [row.to_dict() for row in self.rows],
                "subtotals": [_subtotal(section, list(rows)) for section, rows in sections],
                "inpatient_total": f"{inpatient:f}",
                "total": f"{self.total:f}",
            }


def _subtotal(section: str, rows: list[ContractRow]) -> dict[str, Any]:
    return {
        "section": section,
        "unit": SECTIONS[section],
        "units": None if section == "fixed" else f"{sum((row.units for row in rows), ZERO):f}",
        "amount": f"{sum((row.amount for row in rows), ZERO):f}",
    }


class Tariff:
    """Prices whole cases, given in the order of `position`."""

    def __init__(self, scenario: Scenario, position: dict[str, int]) -> None:
        self.scenario = scenario
        self.weights: dict[str, list[tuple[int, Decimal]]] = {kind: [] for kind in Prices._fields}
        self.priced: list[tuple[int, Line]] = []
        for line in scenario.lines:
            if line.kind in self.weights:
                self.weights[line.kind].append((position[line.code], written(line.mean_weight)))
            else:
                self.priced.append((position[line.code], line))

    def contract(self, cases: list[int]) -> Contract:
        with exactly():
            rows = [
                _row(
                    line.kind,
                    line.kind,
                    line.code,
                    line.name or line.code,
                    line.price,
                    cases[index],
                    line.drgs,
                )
                for index, line in self.priced
            ]
            for kind, price in self.scenario.prices._asdict().items():
                units = to_cents(self.weight_of(kind, cases))
                rows.append(_row("weight", kind, None, _WEIGHT_NAMES[kind], price, units))
            rows += [
                _row("fixed", "fixed", None, name, amount, 1) for name, amount in self.scenario.fixed_amounts
            ]
            rows.sort(key=lambda row: _RANK[row.section])
            return Contract(rows, sum((row.amount for row in rows), ZERO))

    def weight_of(self, kind: str, cases: list[int]) -> Decimal:
        with exactly():
            return sum([weight * cases[index] for index, weight in self.weights[kind]], ZERO)

    @cached_property
    def dearest_case(self) -> Decimal:
        with exactly():
            by_weight = [
                getattr(self.scenario.prices, kind) * max(weight for _, weight in weights)
                for kind, weights in self.weights.items()
                if weights
            ]
        return max([*by_weight, *(line.price for _, line in self.priced)])

    def line_amounts(self, cases: list[int], contract: Contract) -> list[Decimal]:
        """Each line's part of the contract. A weight row is shared out so that its cents add up."""
        amounts = [to_cents(ZERO)] * len(cases)
        with exactly():
            for index, line in self.priced:
                amounts[index] = to_cents(line.price * cases[index])
            for row in contract.rows:
                if row.section == "weight" and row.amount:
                    weights = {
                        index: weight * cases[index] for index, weight in sorted(self.weights[row.kind])
                    }
                    for index, part in zip(weights, apportion(row.amount, [*weights.values()]), strict=True):
                        amounts[index] = part
        return amounts


def _row(
    section: str,
    kind: str,
    code: str | None,
    name: str,
    price: Decimal,
    units: Decimal | int,
    drgs: tuple[str, ...] = (),
) -> ContractRow:
    return ContractRow(section, kind, code, name, drgs, price, Decimal(units), to_cents(price * units))
