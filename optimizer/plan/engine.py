"""The attempts at a linear program, and the one program that locks and stage 1 share."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from optimizer.plan import highs
from optimizer.plan.highs import NoOptimum, Program
from optimizer.plan.rows import NEGLIGIBLE, Matrix, Region, Row, Vector, clip

_LARGEST_COST = 1e6
_FAINT = 1e-7
_MAX_LIFT = 1e5
# Solver, presolve, and slack in cases. Later ones serve only when the solver trips on a thin region.
_ATTEMPTS = (
    ("choose", "off", 0.0),
    ("simplex", "on", 0.0),
    # The least slack first: a sliver of a row's most demanding line is many cases of its faintest.
    ("simplex", "off", 1e-11),
    ("simplex", "off", 1e-9),
    ("simplex", "off", 1e-7),
    ("ipm", "on", 1e-6),
)


class Penalty(NamedTuple):
    """A row that may be exceeded, at a cost for each unit."""

    row: Row
    cost: float


class Optimum(NamedTuple):
    """`pressure`: each penalty's dual as a share of its cost. `pull`: each line's reduced cost."""

    x: Vector
    pressure: Vector
    pull: Vector


def run(program: Program, *, feasible: bool = True) -> tuple[Vector, Vector]:
    """The optimum and its rows' multipliers. Insists only on a program known to be `feasible`."""
    row, column, value = program.entries
    lift = _lift(row, value, len(program.limit))
    lifted = program._replace(entries=(row, column, value * lift[row]))

    def attempt(solver: str, presolve: str, slack: float) -> tuple[Vector, Vector]:
        point, duals = highs.optimum(lifted._replace(limit=(program.limit + slack) * lift), solver, presolve)
        return point, np.maximum(-duals, 0.0) * lift

    *earlier, last = _ATTEMPTS if feasible else _ATTEMPTS[:1]
    for settings in earlier:
        with suppress(NoOptimum):
            return attempt(*settings)
    return attempt(*last)


def _lift(row: Vector, value: Vector, height: int) -> Vector:
    """A factor for each row that keeps its least coefficient above 1e-9, below which HiGHS drops it."""
    sizes, lift = np.abs(value), np.ones(height)
    faint = (sizes < _FAINT) & (sizes > _FAINT / _MAX_LIFT / 100)
    if faint.any():
        np.maximum.at(lift, row[faint], np.minimum(_FAINT / sizes[faint], _MAX_LIFT))
    return lift


def nearest_point(x: Vector, low: Vector, high: Vector, matrix: Matrix, line_cost: Vector) -> Vector:
    """The point within the rows and bounds that is least costly to reach from `x`."""
    return _move_from(x, Region(low, high, ()), matrix, np.zeros(matrix.height), line_cost, feasible=True)[0]


def minimise(
    region: Region, penalties: Sequence[Penalty], target: Vector, line_cost: Vector, known: Vector | None
) -> Optimum:
    """Minimise the penalties plus Σ line_cost · |x − target|.

    `known` is a point of the region. Without one the region may be empty, which raises NoOptimum.
    """
    matrix = Matrix([*region.rows, *(penalty.row for penalty in penalties)], len(target))
    hard = len(region.rows)
    centre = clip(target, region.low, region.high)
    if known is not None:
        matrix.limit[:hard] += np.maximum(matrix.excess(known)[:hard], 0.0)
    error = matrix.rounding_error(centre)
    if (matrix.excess(centre) <= error).all():
        return Optimum(centre, np.zeros(len(penalties)), np.zeros(len(target)))
    if known is None and (matrix.least_excess(region.low, region.high) > error)[:hard].any():
        raise NoOptimum("A row cannot be met within the bounds.")
    row_cost = np.array([0.0] * hard + [penalty.cost for penalty in penalties]) * matrix.unit
    x, multipliers = _move_from(centre, region, matrix, row_cost, line_cost, feasible=known is not None)
    return Optimum(x, multipliers[hard:] / row_cost[hard:], matrix.combined(multipliers))


def _move_from(
    centre: Vector, region: Region, matrix: Matrix, row_cost: Vector, line_cost: Vector, *, feasible: bool
) -> tuple[Vector, Vector]:
    """The variables are each line's rise and fall from `centre`, so its activity goal needs no row."""
    live = matrix.least_excess(region.high, region.low) > 0
    rises, falls = region.high > centre, region.low < centre
    if not (rises | falls).any():
        return centre, np.where(matrix.excess(centre) > 0, row_cost, 0.0)
    soft = np.flatnonzero(row_cost[live])
    ups, downs = np.count_nonzero(rises), np.count_nonzero(falls)
    up, down = matrix.part(live, rises), matrix.part(live, falls)
    entries = (
        np.concatenate((up[0], down[0], soft)),
        np.concatenate((up[1], down[1] + ups, np.arange(len(soft)) + ups + downs)),
        np.concatenate((up[2], -down[2], np.full(len(soft), -1.0))),
    )
    cost = np.concatenate((line_cost[rises], line_cost[falls], row_cost[live][soft]))
    room = np.concatenate(
        ((region.high - centre)[rises], (centre - region.low)[falls], np.full(len(soft), np.inf))
    )
    scale = _cost_scale(cost)
    program = Program(cost * scale, entries, -matrix.excess(centre)[live], np.zeros(len(cost)), room)
    moves, duals = run(program, feasible=feasible)
    x, multipliers = centre.copy(), np.zeros(matrix.height)
    x[rises] += moves[:ups]
    x[falls] -= moves[ups : ups + downs]
    multipliers[live] = duals / scale
    return clip(x, region.low, region.high), multipliers


def _cost_scale(cost: Vector) -> float:
    """Relative gaps cost millionths a case, which the solver would take for zero."""
    positive = cost[cost > NEGLIGIBLE]
    return float(min(100 / positive.min(), _LARGEST_COST / positive.max())) if len(positive) else 1.0
