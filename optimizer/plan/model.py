"""A scenario as vectors: its goals and hard limits. Built once, and sorted so that order never matters."""

from collections import defaultdict
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from optimizer.goals import GOALS, WIDEST_FIRST, Goal
from optimizer.money import ZERO, exactly, written
from optimizer.plan.pricing import Tariff
from optimizer.plan.rows import CANCELLED, Region, Row, Vector, clip
from optimizer.plan.scenario import Line, Lock, Scenario
from optimizer.plan.validation import INPATIENT_KINDS

_BY_CODE = attrgetter("code")

# A goal's key, and its line or service.
GoalKey = tuple[str, str | None]


class GoalRow(NamedTuple):
    """One goal at its level. Its relative gap is the row's excess divided by `scale`."""

    row: Row
    scale: float

    def gap(self, x: Vector) -> float:
        return self.row.excess(x) / self.scale

    def deviation(self, x: Vector, sense: str) -> float:
        return unwanted(self.gap(x), sense)

    def sides(self, sense: str) -> list[Row]:
        """The rows that hold when the goal is met."""
        if sense == "at_most":
            return [self.row]
        return [self.row.opposite()] if sense == "at_least" else [self.row, self.row.opposite()]


def unwanted(gap: float, sense: str) -> float:
    return abs(gap) if sense == "exactly" else max(0.0, gap if sense == "at_most" else -gap)


class Capacity(NamedTuple):
    """A ward or a resource."""

    kind: str
    code: str
    row: Row
    available: Decimal

    def used(self, cases: Vector) -> Decimal:
        counts = cases[self.row.columns].astype(int).tolist()
        with exactly():
            return sum(
                (written(use) * n for use, n in zip(self.row.values.tolist(), counts, strict=True)), ZERO
            )

    def overflows(self, cases: Vector) -> bool:
        """Exact for whole cases: floats decide unless it is too close for them."""
        excess = self.row.excess(cases)
        return excess > 0 if abs(excess) > 1e-9 * self.row.limit else self.used(cases) > self.available


class _Cases:
    """What a case of each line takes, weighs and costs. No level, bound or lock changes it."""

    def __init__(self, scenario: Scenario, lines: list[Line]) -> None:
        self.scenario = scenario
        self.position = {line.code: index for index, line in enumerate(lines)}
        self.members: dict[str, list[int]] = {service.code: [] for service in scenario.services}
        for index, line in enumerate(lines):
            self.members[line.service].append(index)
        self.weight, self.stay = _vector(lines, "mean_weight"), _vector(lines, "mean_stay")
        self.inpatient = np.array([line.kind in INPATIENT_KINDS for line in lines], dtype=float)
        rates = {kind: float(price) for kind, price in scenario.prices._asdict().items()}
        self.cost = np.array(
            [
                line.mean_weight * rates[line.kind] if line.kind in rates else float(line.price)
                for line in lines
            ]
        )

    @cached_property
    def tariff(self) -> Tariff:
        return Tariff(self.scenario, self.position)


def _vector(lines: list[Line], field: str) -> Vector:
    return np.fromiter(map(attrgetter(field), lines), float, len(lines))


class Model:
    """`like` saves reading the cases again: a model that differs only in levels, bounds, weights or locks."""

    def __init__(self, scenario: Scenario, like: "Model | None" = None) -> None:
        self.scenario, self.is_fair = scenario, scenario.method == "fair"
        self.lines: list[Line] = sorted(scenario.lines, key=_BY_CODE)
        self.columns = np.arange(len(self.lines))
        self._cases: _Cases = like._cases if like else _Cases(scenario, self.lines)
        self.position, self.members = self._cases.position, self._cases.members
        self.weight, self.stay = self._cases.weight, self._cases.stay
        self.inpatient, self.cost = self._cases.inpatient, self._cases.cost
        self._read_volumes()
        with exactly():
            self.fixed = float(sum(fixed.amount for fixed in scenario.fixed_amounts))
        self.capacities = [*self._wards(), *self._resources()]
        self._goal_rows: dict[GoalKey, GoalRow] = {}

    @property
    def tariff(self) -> Tariff:
        return self._cases.tariff

    def _read_volumes(self) -> None:
        self.target, self.low = _vector(self.lines, "target"), _vector(self.lines, "min")
        self.high = np.where(self.target > 0, _vector(self.lines, "max"), self.low)
        self.importance = _vector(self.lines, "importance")
        self.per_target = (self.target > 0) / np.maximum(self.target, 1.0)
        # What was asked, so far as each line's own bounds allow.
        self.asked = clip(self.target, self.low, self.high)
        self.target_discharges = float(self.target.dot(self.inpatient))

    def _wards(self) -> list[Capacity]:
        lines_in: dict[str | None, list[int]] = defaultdict(list)
        for service in self.scenario.services:
            lines_in[service.ward] += self.members[service.code]
        wards = []
        for ward in sorted(self.scenario.wards, key=_BY_CODE):
            with exactly():
                bed_days = written(ward.beds) * written(ward.days) * written(ward.max_occupancy)
            columns = np.array(sorted(lines_in[ward.code]), dtype=int)
            wards.append(
                Capacity("ward", ward.code, Row(columns, self.stay[columns], float(bed_days)), bed_days)
            )
        return wards

    def _resources(self) -> list[Capacity]:
        uses: dict[str, dict[int, float]] = defaultdict(dict)
        for index, line in enumerate(self.lines if self.scenario.resources else ()):
            for code, use in line.uses:
                uses[code][index] = use
        resources = []
        for code, _, _, available in sorted(self.scenario.resources, key=_BY_CODE):
            row = Row(np.array(list(uses[code]), dtype=int), np.array(list(uses[code].values())), available)
            resources.append(Capacity("resource", code, row, written(available)))
        return resources

    def hard_region(self) -> Region:
        return Region(self.low, self.high, tuple(capacity.row for capacity in self.capacities))

    @cached_property
    def goals(self) -> dict[GoalKey, GoalRow]:
        """Every goal but the lines' own."""
        return {
            (goal.key, member): self.goal_at(goal, member, float(level))
            for goal in WIDEST_FIRST
            if goal.of != "line"
            for member, level in sorted(self.scenario.levels(goal).items())
        }

    def goal_of(self, lock: Lock) -> GoalRow:
        key = (lock.goal, lock.of)
        if key not in self._goal_rows:
            self._goal_rows[key] = self._goal_row(GOALS[lock.goal], lock.of)
        return self._goal_rows[key]

    def _goal_row(self, goal: Goal, member: str | None) -> GoalRow:
        if goal.of == "line":
            return self.goal_at(goal, member, float(self.target[self.position[str(member)]]))
        if goal.of:
            return self.goals[goal.key, member]
        return self.goal_at(goal, None, float(getattr(self.scenario.goals, goal.field)))

    def goal_at(self, goal: Goal, member: str | None, level: float) -> GoalRow:
        per_case, columns = self.per_case(goal), self.columns
        if goal.is_mean:
            return GoalRow(self.mean_row(per_case, level), level * self.target_discharges)
        if member is not None:
            columns = columns[self.members[member] if goal.of == "service" else [self.position[member]]]
        return GoalRow(Row(columns, per_case[columns], level - self.fixed * (goal.measure == "cost")), level)

    def per_case(self, goal: Goal) -> Vector:
        return np.ones(len(self.lines)) if goal.measure == "cases" else getattr(self, goal.measure)

    def reached(self, goal: Goal, member: str | None, x: Vector) -> float | None:
        """The level that these volumes just meet. None for a mean with no discharges."""
        if goal.is_mean:
            return self.mean(self.per_case(goal), x)
        return self.goal_at(goal, member, 0.0).row.excess(x)

    def mean_row(self, per_case: Vector, mean: float) -> Row:
        """The true mean is at most `mean`."""
        values = per_case - mean * self.inpatient
        values[np.abs(values) <= CANCELLED * mean / 100] = 0.0
        return Row(self.columns, values, 0.0)

    @cached_property
    def priorities(self) -> dict[int, list[Lock]]:
        locks = sorted(
            self.scenario.locks, key=lambda lock: (lock.priority, lock.goal, lock.of or "", lock.sense)
        )
        return {priority: list(tied) for priority, tied in groupby(locks, attrgetter("priority"))}

    def lock_deviation(self, locks: list[Lock], x: Vector) -> float:
        return sum(self.goal_of(lock).deviation(x, lock.sense) for lock in locks)

    def funding(self, x: Vector) -> float:
        return float(self.cost.dot(x)) + self.fixed

    def discharges(self, x: Vector) -> float:
        return float(self.inpatient.dot(x))

    def mean(self, per_case: Vector, x: Vector) -> float | None:
        discharges = self.discharges(x)
        return float(per_case.dot(x)) / discharges if discharges > 1e-9 else None

    def max_deviation(self, x: Vector) -> float:
        return float((np.abs(x - self.target) * self.per_target).max())

    def depths(self, x: Vector) -> Vector:
        """What stage 2 evens out: each line's deviation times its importance."""
        return np.abs(x - self.target) * self.per_target * self.importance
