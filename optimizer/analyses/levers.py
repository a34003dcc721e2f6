"""The single changes that might mend a missed lock. Each is a ladder of steps, from no change upwards."""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from optimizer.analyses.binding import capacity_level, is_tight, lock_is_tight
from optimizer.analyses.changes import Change
from optimizer.analyses.overflow import SHARE_STEPS
from optimizer.checking import MAX_AMOUNT, MAX_CASES
from optimizer.goals import GOALS
from optimizer.money import exactly, written
from optimizer.plan.model import Capacity, Model
from optimizer.plan.rows import Vector
from optimizer.plan.scenario import Lock
from optimizer.plan.solution import Solution
from optimizer.plan.validation import MAX_BEDS

_MAX_GOALS = 4
_MAX_CAPACITIES = 4
_DIRECTIONS = {"at_most": (1,), "at_least": (-1,), "exactly": (1, -1)}


class Lever(NamedTuple):
    """`estimate`: about how many steps it takes, where that is known without searching."""

    kind: str
    changes: Callable[[int], list[Change]]
    most: int
    goal: str | None = None
    of: str | None = None
    estimate: int | None = None
    is_share: bool = False


class _Ladder(NamedTuple):
    """Round values of one field, going up or down from its level."""

    field: str
    of: str | None
    level: Decimal
    unit: Decimal
    direction: int

    def _start(self) -> int:
        return (math.floor if self.direction > 0 else math.ceil)(self.level / self.unit)

    def steps_to(self, value: Decimal | float) -> int:
        with exactly():
            return math.floor((Decimal(value) / self.unit - self._start()) * self.direction)

    def changes(self, steps: int) -> list[Change]:
        with exactly():
            value = (self._start() + self.direction * steps) * self.unit
        if self.field == "budget":
            return [Change(self.field, self.of, self.level, value)]
        number = int if self.field in ("target", "min", "max") else float
        return [Change(self.field, self.of, number(self.level), number(value))]


def levers_for(solution: Solution, lock: Lock, *, rounding_only: bool) -> Iterator[Lever]:
    model, x = solution.model, solution.stages.stage2
    yield _own_level(solution, lock)
    if rounding_only:
        return
    for rival in _rivals(model, lock, x):
        for direction in _DIRECTIONS[rival.sense]:
            yield _goal_lever(rival, _goal_ladder(model, rival, direction), _reach(model, rival, direction))
    full = [capacity for capacity in model.capacities if is_tight(capacity.row, x)]
    full.sort(key=lambda capacity: not np.isin(capacity.row.columns, model.goal_of(lock).row.columns).any())
    yield from (_capacity_lever(model, capacity) for capacity in full[:_MAX_CAPACITIES])
    yield from _bound_levers(model, lock, x)


def _level_of(model: Model, lock: Lock) -> Decimal:
    level = model.scenario.levels(GOALS[lock.goal])[lock.of]
    return level if isinstance(level, Decimal) else written(level)


def _goal_ladder(model: Model, lock: Lock, direction: int) -> _Ladder:
    goal = GOALS[lock.goal]
    return _Ladder(goal.field, lock.of, _level_of(model, lock), goal.step, direction)


def _reach(model: Model, lock: Lock, direction: int) -> float:
    """The level beyond which the goal asks for nothing that the bounds allow."""
    if (goal := GOALS[lock.goal]).is_mean:
        per_case = model.per_case(goal)[model.inpatient > 0]
        return float(per_case.max() if direction > 0 else per_case.min())
    excess = model.goal_of(lock).row.excess(model.high if direction > 0 else model.low)
    margin = 0.005 * sum(map(float, model.scenario.prices)) + len(model.lines) if lock.goal == "budget" else 0
    return float(_level_of(model, lock)) + excess + direction * margin


def _goal_lever(lock: Lock, ladder: _Ladder, reach: float) -> Lever:
    allowed = ladder.steps_to(GOALS[lock.goal].highest if ladder.direction > 0 else ladder.unit)
    return Lever("goal", ladder.changes, min(allowed, ladder.steps_to(reach) + 1), lock.goal, lock.of)


def _own_level(solution: Solution, lock: Lock) -> Lever:
    """Ask only for what the plan reaches."""
    model, cases = solution.model, solution.cases
    level = float(_level_of(model, lock))
    reached = model.reached(GOALS[lock.goal], lock.of, cases) or 0.0
    if lock.goal == "budget":
        reached = float(solution.contract.total)
    ladder = _goal_ladder(model, lock, 1 if reached > level else -1)
    lever = _goal_lever(lock, ladder, _reach(model, lock, ladder.direction))
    return lever._replace(estimate=min(lever.most, max(1, ladder.steps_to(reached))))


def _rivals(model: Model, lock: Lock, x: Vector) -> list[Lock]:
    """Locks on other goals that rank no lower and have no room to spare; the hospital's own goals first."""
    rivals = {
        (other.goal, other.of, other.sense): other
        for priority, tied in model.priorities.items()
        for other in tied
        if priority <= lock.priority and (other.goal, other.of) != (lock.goal, lock.of)
        if lock_is_tight(model, other, x)
    }
    return sorted(rivals.values(), key=lambda rival: rival.of is not None)[:_MAX_GOALS]


def _capacity_lever(model: Model, capacity: Capacity) -> Lever:
    field, level = capacity_level(model, capacity)
    ladder = _Ladder(field, capacity.code, written(level), Decimal(1), 1)
    per_unit = 1.0
    if capacity.kind == "ward":
        per_unit = next(
            ward.days * ward.max_occupancy for ward in model.scenario.wards if ward.code == capacity.code
        )
    useful = math.ceil(capacity.row.excess(model.high) / per_unit) + 1 if per_unit > 1e-9 else 0
    return Lever(
        "capacity", ladder.changes, min(useful, ladder.steps_to(MAX_BEDS if field == "beds" else MAX_AMOUNT))
    )


def _bound_levers(model: Model, lock: Lock, x: Vector) -> Iterator[Lever]:
    movable = np.ones(len(x), dtype=bool)
    if lock.goal == "activity":
        index = model.position[str(lock.of)]
        line, movable[index] = model.lines[index], False
        if not line.min <= line.target <= line.max:
            field, direction = ("max", 1) if line.target > line.max else ("min", -1)
            ladder = _Ladder(field, line.code, Decimal(getattr(line, field)), Decimal(1), direction)
            steps = ladder.steps_to(line.target)
            yield Lever(f"{field}imums", ladder.changes, steps, estimate=steps)
            return
    yield _share_lever(model, "min", movable & (x - model.low < 1e-6) & (model.low > 0))
    yield _share_lever(model, "max", movable & (model.high - x < 1e-6) & (model.target > 0))


def _share_lever(model: Model, field: str, on_bound: Vector) -> Lever:
    """The lines that sit on this bound all move it by one share, up to dropping or doubling it."""
    bounds = {
        model.lines[index].code: getattr(model.lines[index], field) for index in np.flatnonzero(on_bound)
    }
    direction = 1 if field == "max" else -1

    def changes(steps: int) -> list[Change]:
        moved = {
            code: min(MAX_CASES, old + direction * (old * steps // SHARE_STEPS))
            for code, old in bounds.items()
        }
        return [Change(field, code, bounds[code], new) for code, new in moved.items() if new != bounds[code]]

    return Lever(f"{field}imums", changes, SHARE_STEPS if bounds else 0, is_share=True)
