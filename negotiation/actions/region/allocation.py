"""From a split's choices and the hospitals as they stand today, to each one's amount and what it buys."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from enum import StrEnum, auto
from operator import itemgetter
from typing import NamedTuple

from negotiation.access import Visitor
from negotiation.access.region.splits import Origin, Stake, stakes
from negotiation.actions.region.scenarios import Plan, costs_by_hospital, plans_by_hospital
from negotiation.models.region import Split
from optimizer.money import CENT, ZERO
from optimizer.splitting.division import Claimant, divide, shortfall
from optimizer.splitting.hospital import Costs

# A guarantee is set in hundredths of a percent.
_STEPS = 10_000


class Bound(StrEnum):
    """What holds a hospital away from the change that the others share."""

    SIGNED = auto()
    AGREED = auto()
    FIXED = auto()
    ASKED = auto()
    MOST_FALL = auto()
    MOST_RISE = auto()
    MINIMUMS = auto()
    CAPACITY = auto()


class Limit(NamedTuple):
    amount: Decimal
    bound: Bound | None


@dataclass
class Row:
    """One hospital. `amount` is None while the split cannot be solved."""

    stake: Stake
    costs: Costs | None
    claim: Decimal | None
    importance: Decimal
    fixed: Limit | None
    amount: Decimal | None = None
    bound: Bound | None = None
    plan: Plan | None = None
    is_pending: bool = False

    @property
    def needs_figure(self) -> bool:
        return self.claim is None and self.fixed is None

    @property
    def change(self) -> Decimal | None:
        last_year = self.stake.last_year
        return self.amount / last_year - 1 if last_year and self.amount is not None else None

    @property
    def is_below_minimums(self) -> bool:
        return bool(self.amount and self.costs and self.amount < self.costs.least)

    def limits(self, split: Split, most_fall: Decimal | None) -> tuple[Limit, Limit | None]:
        """Its floor, and its ceiling if it has one."""
        if self.fixed:
            return self.fixed, self.fixed
        floor = max(self._floors(most_fall), key=itemgetter(0))
        ceilings = list(self._ceilings(split.most_rise))
        if split.measure == Split.Measure.ASKED:
            asked = Limit((self.claim or ZERO).quantize(CENT, ROUND_FLOOR), Bound.ASKED)
            floor, ceilings = min(asked, floor, key=itemgetter(0)), [asked, *ceilings]
        return floor, min(ceilings, key=itemgetter(0), default=None)

    def _floors(self, most_fall: Decimal | None) -> Iterator[Limit]:
        yield Limit(ZERO, None)
        last_year, asked = self.stake.last_year, self.stake.asked
        if last_year and most_fall is not None:
            promised = (last_year * (1 - most_fall)).quantize(CENT, ROUND_CEILING)
            is_more_than_asked = asked is not None and asked < promised
            yield (
                Limit(asked or ZERO, Bound.ASKED) if is_more_than_asked else Limit(promised, Bound.MOST_FALL)
            )
        if self.costs:
            yield Limit(self.costs.least, Bound.MINIMUMS)

    def _ceilings(self, most_rise: Decimal | None) -> Iterator[Limit]:
        if self.stake.last_year and most_rise is not None:
            yield Limit((self.stake.last_year * (1 + most_rise)).quantize(CENT, ROUND_FLOOR), Bound.MOST_RISE)
        if self.costs:
            yield Limit(self.costs.most, Bound.CAPACITY)


class Remedies(NamedTuple):
    """Each would be enough alone. None where it cannot be."""

    most_fall: Decimal | None
    reserve: Decimal | None
    # The sum of the amounts that the Administration fixed.
    fixed: Decimal | None
    budget: Decimal


class ProcedureTotal(NamedTuple):
    name: str
    drgs: list[str]
    hospitals: int
    cases: int
    target: int


@dataclass
class Allocation:
    split: Split
    rows: list[Row]
    missing: Decimal = ZERO
    remedies: Remedies | None = None
    # What the floors add up to, by what sets them. Only while they exceed the money.
    floors: dict[Bound, Decimal] = field(default_factory=dict)

    @property
    def status(self) -> str:
        if any(row.needs_figure for row in self.rows):
            return "incomplete"
        return "infeasible" if self.missing else "solved"

    @property
    def money(self) -> Decimal:
        return self.split.budget - self.split.reserve

    @property
    def allocated(self) -> Decimal:
        return sum((row.amount or ZERO for row in self.rows), Decimal("0.00"))

    @property
    def unallocated(self) -> Decimal:
        return self.money - self.allocated

    @property
    def pending(self) -> int:
        return sum(row.is_pending for row in self.rows)

    @property
    def procedures(self) -> list[ProcedureTotal]:
        """Hospitals name a procedure as they like, so it is known by its DRGs, or failing those its code."""
        same: dict[tuple[str, ...], list] = {}
        for row in self.rows:
            for one in row.plan.procedures if row.plan else ():
                same.setdefault(tuple(one.drgs) or ("", one.code.casefold()), []).append((row, one))
        totals = (
            ProcedureTotal(
                found[0][1].name,
                found[0][1].drgs,
                len({row.stake.hospital_id for row, _ in found}),
                sum(one.cases for _, one in found),
                sum(one.target for _, one in found),
            )
            for found in same.values()
        )
        return sorted(totals, key=lambda total: -total.target)


def allocate(user: Visitor, split: Split, *, plan_seconds: float | None = None) -> Allocation:
    """With `plan_seconds`, the plans already known, and as many more as can be solved in that time."""
    found = stakes(user, split.year)
    costs = costs_by_hospital(split, found)
    allocation = Allocation(split, [_row(split, stake, costs.get(stake.hospital_id)) for stake in found])
    if allocation.status != "incomplete":
        _divide(allocation)
    if plan_seconds is not None:
        _add_plans(allocation, plan_seconds)
    return allocation


def _row(split: Split, stake: Stake, costs: Costs | None) -> Row:
    typed = {name: Decimal(value) for name, value in split.hospitals.get(str(stake.hospital_id), {}).items()}
    claim = {Split.Measure.LAST_YEAR: stake.last_year, Split.Measure.ASKED: stake.asked}.get(
        Split.Measure(split.measure)
    )
    if not claim:
        claim = typed["figure"] * split.rate if "figure" in typed else None
    fixed = Limit(typed["fixed"], Bound.FIXED) if "fixed" in typed else None
    if stake.agreed is not None and stake.source:
        fixed = Limit(stake.agreed, Bound.SIGNED if stake.source.origin == Origin.SIGNED else Bound.AGREED)
    return Row(stake, costs, claim, typed.get("importance", Decimal(1)), fixed)


def _divide(allocation: Allocation) -> None:
    split, rows = allocation.split, allocation.rows
    limits = [row.limits(split, split.most_fall) for row in rows]
    claimants = [
        Claimant(row.claim or ZERO, row.importance, floor.amount, ceiling and ceiling.amount)
        for row, (floor, ceiling) in zip(rows, limits, strict=True)
    ]
    allocation.missing = shortfall(allocation.money, claimants)
    if allocation.missing:
        for (amount, bound), _ in limits:
            if bound and amount:
                allocation.floors[bound] = allocation.floors.get(bound, ZERO) + amount
        allocation.remedies = _remedies(allocation)
        return
    for row, (floor, ceiling), share in zip(rows, limits, divide(allocation.money, claimants), strict=True):
        held = {"floor": floor, "ceiling": ceiling, None: None}[share.bound]
        row.amount, row.bound = share.amount, held.bound if held else None


def _remedies(allocation: Allocation) -> Remedies:
    split, missing = allocation.split, allocation.missing

    def fits(step: int) -> bool:
        floors = (row.limits(split, Decimal(step) / _STEPS)[0].amount for row in allocation.rows)
        return sum(floors) <= allocation.money

    steps = range(-_STEPS, _STEPS + 1)
    fixed = allocation.floors.get(Bound.FIXED, ZERO)
    return Remedies(
        most_fall=Decimal(steps[bisect_left(steps, True, key=fits)]) / _STEPS if fits(_STEPS) else None,
        reserve=split.reserve - missing if split.reserve >= missing else None,
        fixed=fixed - missing if fixed >= missing else None,
        budget=split.budget + missing,
    )


def _add_plans(allocation: Allocation, seconds: float) -> None:
    """An amount that does not cover the minimums buys no plan."""
    planned = [
        (row, row.amount)
        for row in allocation.rows
        if row.amount and (row.stake.agreed or (row.costs and not row.is_below_minimums))
    ]
    plans = plans_by_hospital(allocation.split, [(row.stake, amount) for row, amount in planned], seconds)
    for row, _ in planned:
        row.plan, row.is_pending = plans.get(row.stake.hospital_id), row.stake.hospital_id not in plans
