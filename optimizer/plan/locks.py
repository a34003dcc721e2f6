"""Step 0: each priority's locks get as near as they can, and the region shrinks to keep them there."""

from typing import NamedTuple

import numpy as np

from optimizer.plan.engine import Optimum, Penalty, minimise
from optimizer.plan.model import Model
from optimizer.plan.rows import CANCELLED, Region, Row, Vector, clip
from optimizer.plan.scenario import Lock

_AT_BOUND = 1e-9


class Locked(NamedTuple):
    """`point` lies in the region; it is None while the region is only a guess."""

    region: Region
    deviations: list[float]
    point: Vector | None


def guess_locks(model: Model) -> Locked | None:
    """Suppose that each lock does as well as the bounds alone allow.

    None can do better, so any point found later in this region proves the guess right, and step 0 has cost
    no solve.
    """
    region, deviations = model.hard_region(), []
    for locks in model.priorities.values():
        best = _at_their_best(region, _penalties(model, locks))
        if best is None:
            return None
        region = best.region
        deviations += best.deviations
    return Locked(region, deviations, None if model.priorities else model.low)


def solve_locks(model: Model) -> Locked:
    region, deviations, point = model.hard_region(), [], model.low
    for locks in model.priorities.values():
        penalties = _penalties(model, locks)
        best = _at_their_best(region, penalties)
        if best and (moved := _moved_into(best.region, point, region)) is not None:
            region, point = best.region, moved
        else:
            optimum = minimise(region, penalties, model.target, np.zeros(len(point)), point)
            region, point = hold(region, penalties, optimum), optimum.x
        deviations.append(model.lock_deviation(locks, point))
    return Locked(region, deviations, point)


def _penalties(model: Model, locks: list[Lock]) -> list[Penalty]:
    goals = [(model.goal_of(lock), lock.sense) for lock in locks]
    return [Penalty(side, 1 / goal.scale) for goal, sense in goals for side in goal.sides(sense)]


def _at_their_best(region: Region, penalties: list[Penalty]) -> Locked | None:
    low, high, rows, deviation = region.low.copy(), region.high.copy(), list(region.rows), 0.0
    for row, cost in penalties:
        best = np.where(row.values > 0, region.low[row.columns], region.high[row.columns])
        excess = float(row.values.dot(best)) - row.limit
        if excess < 0:
            _impose(row, low, high, rows)
            continue
        deviation += cost * excess
        counted = row.values != 0
        columns, best = row.columns[counted], best[counted]
        low[columns], high[columns] = np.maximum(low[columns], best), np.minimum(high[columns], best)
    return None if (low > high).any() else Locked(Region(low, high, tuple(rows)), [deviation], None)


def _impose(row: Row, low: Vector, high: Vector, rows: list[Row]) -> None:
    if len(row.columns) != 1 or abs(row.values[0]) != 1:
        rows.append(row)
    elif row.values[0] > 0:
        high[row.columns[0]] = min(high[row.columns[0]], row.limit)
    else:
        low[row.columns[0]] = max(low[row.columns[0]], -row.limit)


def _moved_into(region: Region, point: Vector, before: Region) -> Vector | None:
    """The point, pushed within the new bounds, if it then breaks no row."""
    moved = clip(point, region.low, region.high)
    unchecked = region.rows[len(before.rows) :] if (moved == point).all() else region.rows
    return moved if all(row.excess(moved) <= 0 for row in unchecked) else None


def hold(region: Region, penalties: list[Penalty], optimum: Optimum) -> Region:
    """The part of the region where the penalties keep their least sum.

    Throughout that part each row stays on one side of its limit, and the duals say which. The sum is
    therefore linear there, and holding it takes neither extra variables nor slack.
    """
    x = optimum.x
    low, high, rows = region.low.copy(), region.high.copy(), list(region.rows)
    total, size = np.zeros(len(x)), np.zeros(len(x))
    for (row, cost), pressure in zip(penalties, optimum.pressure, strict=True):
        exceeded = pressure > 0.5 or row.excess(x) > 1e-6 * np.abs(row.values).max(initial=0.0)
        _impose(row.opposite() if exceeded else row, low, high, rows)
        if exceeded:
            total[row.columns] += cost * row.values
            size[row.columns] += cost * np.abs(row.values)
    if (counted := np.flatnonzero(np.abs(total) > CANCELLED * size)).size:
        rows.append(Row(counted, total[counted], float(total[counted].dot(x[counted]))))
    # The row implies these; stated as bounds, they spare later programs a region of no thickness.
    stuck = np.where(optimum.pull > 0, x - region.low, region.high - x) <= _AT_BOUND
    stuck &= np.abs(optimum.pull) > 1e-7 * size.max()
    low[stuck] = high[stuck] = x[stuck]
    return Region(np.minimum(low, x), np.maximum(high, x), tuple(rows))
