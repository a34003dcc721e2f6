"""A scenario part of the way between two others."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, TypeVar

from optimizer.goals import GOALS, HOSPITAL_GOALS, Goal
from optimizer.money import ZERO, exactly, to_cents, written
from optimizer.plan.scenario import (
    FixedAmount,
    Goals,
    Line,
    Prices,
    Resource,
    Scenario,
    Service,
    Ward,
    Weights,
)
from optimizer.plan.validation import argument

Record = TypeVar("Record", Line, Service, Ward, Resource)


def middle_ground(
    a: Scenario, b: Scenario, fraction: float | Decimal, terms: Scenario | None = None
) -> Scenario:
    """`fraction` of the way from `a` to `b`, under the prices and locks of `terms`, or else of `a`.

    Goals that `terms` locks keep its levels. Raises InvalidScenario for a fraction outside 0 to 1.
    """
    share = written(argument("fraction", fraction, 1))
    with exactly():
        blended = _Blend(share).scenario(a, b)
    return Scenario.from_dict(_under(blended, terms or a, keep_levels=terms is not None))


def _pairs(ones: Sequence[Record], others: Sequence[Record]) -> Iterator[tuple[Record | None, Record | None]]:
    first, second = ({record.code: record for record in records} for records in (ones, others))
    return ((first.get(code), second.get(code)) for code in first | second)


class _Blend:
    def __init__(self, share: Decimal) -> None:
        self.share = share

    def nearer(self, one: Any, other: Any) -> Any:
        return other if self.share > Decimal("0.5") else one

    def exact(self, one: Decimal | int, other: Decimal | int) -> Decimal:
        return one + (other - one) * self.share

    def number(self, one: float, other: float) -> float:
        if one == other or self.share in (0, 1):
            return self.nearer(one, other)
        return float(round(self.exact(written(one), written(other)), 6))

    def money(self, one: Decimal, other: Decimal) -> Decimal:
        return one if one == other else to_cents(self.exact(one, other))

    def goal(self, one: float, other: float) -> float:
        """Zero is no goal at all, not a low one."""
        return self.number(one, other) if one and other else self.nearer(one, other)

    def level(self, goal: Goal, one: Any, other: Any) -> Any:
        if goal.unit == "euros":
            return self.money(one, other)
        return self.goal(one, other) if goal.decimals else round(self.goal(one, other))

    def scenario(self, a: Scenario, b: Scenario) -> Scenario:
        return replace(
            self.nearer(a, b),
            wards=self.table(a.wards, b.wards, self.ward, lambda ward: ward),
            resources=self.table(a.resources, b.resources, self.resource, lambda resource: resource),
            services=self.table(
                a.services, b.services, self.service, lambda one: one._replace(weight_target=0.0)
            ),
            lines=self.table(a.lines, b.lines, self.line, lambda line: line._replace(target=0, min=0, max=0)),
            fixed_amounts=self.fixed_amounts(a.fixed_amounts, b.fixed_amounts),
            goals=Goals(*map(self.level, HOSPITAL_GOALS.values(), a.goals, b.goals)),
            weights=self.weights(a.weights, b.weights),
        )

    def table(
        self,
        ones: Sequence[Record],
        others: Sequence[Record],
        blend: Callable[[Record, Record, bool], Record],
        absent: Callable[[Record], Record],
    ) -> tuple[Record, ...]:
        """`absent` stands in for the record that one side lacks. At either end, that side's list is kept."""
        records = []
        for one, other in _pairs(ones, others):
            if one and other:
                records.append(blend(one, other, True))
            elif one and self.share < 1:
                records.append(blend(one, absent(one), False))
            elif other and self.share > 0:
                records.append(blend(absent(other), other, False))
        return tuple(records)

    def ward(self, one: Ward, other: Ward, _shared: bool) -> Ward:
        return Ward(one.code, self.nearer(one, other).name, *map(self.number, one[2:], other[2:]))

    def resource(self, one: Resource, other: Resource, _shared: bool) -> Resource:
        return self.nearer(one, other)._replace(available=self.number(one.available, other.available))

    def service(self, one: Service, other: Service, shared: bool) -> Service:
        level = (self.goal if shared else self.number)(one.weight_target, other.weight_target)
        return self.nearer(one, other)._replace(weight_target=level if level >= 0.001 else 0.0)

    def line(self, one: Line, other: Line, _shared: bool) -> Line:
        line = self.nearer(one, other)._replace(
            target=math.floor(self.exact(one.target, other.target) + Decimal("0.5")),
            min=math.floor(self.exact(one.min, other.min)),
            max=math.ceil(self.exact(one.max, other.max)),
            importance=self.number(one.importance, other.importance),
        )
        if one.kind != other.kind:
            return line
        uses, other_uses = dict(one.uses), dict(other.uses)
        blended = {
            code: self.number(uses.get(code, 0.0), other_uses.get(code, 0.0)) for code in uses | other_uses
        }
        return line._replace(
            mean_weight=self.number(one.mean_weight, other.mean_weight),
            mean_stay=self.number(one.mean_stay, other.mean_stay),
            uses=tuple((code, use) for code, use in blended.items() if use),
        )

    def fixed_amounts(
        self, ones: Sequence[FixedAmount], others: Sequence[FixedAmount]
    ) -> tuple[FixedAmount, ...]:
        first, second = _by_name(ones), _by_name(others)
        amounts = {key: self.money(first.get(key, ZERO), second.get(key, ZERO)) for key in first | second}
        return tuple(FixedAmount(name, amount) for (name, _), amount in amounts.items() if amount)

    def weights(self, one: tuple[float, ...], other: tuple[float, ...]) -> Any:
        """As shares, since only proportions count."""
        if one == other or self.share in (0, 1):
            return self.nearer(one, other)
        return Weights(*(self.number(x / sum(one), y / sum(other)) for x, y in zip(one, other, strict=True)))


def _by_name(amounts: Sequence[FixedAmount]) -> dict[tuple[str, int], Decimal]:
    """Names may repeat, or be empty."""
    seen: Counter[str] = Counter()
    keyed = {}
    for name, amount in amounts:
        seen[name] += 1
        keyed[name, seen[name]] = amount
    return keyed


def _under(blended: Scenario, terms: Scenario, *, keep_levels: bool) -> dict[str, Any]:
    """The blend's document with the terms' prices, and those of their locks whose goal it has."""
    document, imposed = blended.to_dict(), terms.to_dict()
    document["prices"] = imposed["prices"]
    lines = {line["code"]: line for line in document["lines"]}
    for line in imposed["lines"]:
        own = lines.get(line["code"])
        if own and "price" in line and own["kind"] not in Prices._fields:
            own["price"] = line["price"]
    entries = {key: goal.entries(document) for key, goal in GOALS.items()}
    levels = {key: goal.entries(imposed) for key, goal in GOALS.items()}
    document["locks"] = []
    for lock in imposed["locks"]:
        goal, member = GOALS[lock["goal"]], lock.get("of")
        if (entry := entries[goal.key].get(member)) is None:
            continue
        if keep_levels:
            entry[goal.field] = levels[goal.key][member][goal.field]
        if entry.get(goal.field):
            document["locks"].append(lock)
    return document
