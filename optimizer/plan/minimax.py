"""Stage 2: the lexicographic minimax of the lines' deviations.

At level D each line may deviate by D over its importance, so D only sets bounds and needs no row per line.
Any weighted sum of the rows gives, in closed form, a level below which no plan exists. If a plan exists at
that level, every line with a coefficient in the sum sits at the end of its range, and is settled. One or two
rows often suffice; otherwise a linear program finds the weights.
"""

import math
from typing import NamedTuple

import numpy as np

from optimizer.errors import SolverError
from optimizer.goals import HOSPITAL_GOALS
from optimizer.plan.engine import nearest_point, run
from optimizer.plan.highs import Program
from optimizer.plan.model import Model
from optimizer.plan.rows import Matrix, Region, Row, Vector, clip

_SAME_LEVEL = 1e-11
_AT_END = 1e-6
_MAX_JOINS = 10
_MAX_RAISES = 100
_MAX_PINNED = 60


def solve_stage2(model: Model, region: Region, stage1: Vector) -> Vector:
    held = (*funding_rows(model, stage1), *held_goals(model, stage1).values())
    return spread_evenly(model, region._replace(rows=(*region.rows, *held)), stage1)


def spread_evenly(model: Model, region: Region, known: Vector) -> Vector:
    """The region's lexicographic minimax point. `known` is any point of it."""
    matrix = Matrix(region.rows, len(known)).admitting(known)
    target = np.maximum(model.target, 1.0)
    # Moves are measured from the targets, so a huge target costs digits even if the plan stays far below it.
    error = matrix.rounding_error(known + clip(target, region.low, region.high) / 50)
    unsettled = _Unsettled(matrix, error, target, target / model.importance, region.low, region.high)
    low, high = unsettled.ranges(float(model.depths(known).max()))
    unsettled = unsettled.within(np.minimum(low, known), np.maximum(high, known))
    for _ in range(len(known) + 1):
        if unsettled.is_solved():
            return unsettled.centre
        unsettled = _next_round(unsettled)
    raise SolverError("Stage 2 did not settle every line.")


def funding_rows(model: Model, stage1: Vector) -> list[Row]:
    """Stage 1's funding from above and below. The fair method keeps only a ceiling."""
    spent = Row(model.columns, model.cost, float(model.cost.dot(stage1)))
    if model.is_fair:
        return [spent._replace(limit=max(spent.limit, model.goals["budget", None].row.limit))]
    return [spent, spent.opposite()]


def held_goals(model: Model, stage1: Vector) -> dict[str, Row]:
    """The hospital's other goals, each held at stage 1's value or at its level, whichever asks less."""
    scenario, rows = model.scenario, {}
    for key, goal in HOSPITAL_GOALS.items():
        level, as_printed = getattr(scenario.goals, goal.field), scenario.method == "paper" and goal.is_mean
        is_on = level and (getattr(scenario.weights, key) or not model.is_fair)
        if (
            key != "budget"
            and (as_printed or is_on)
            and (held := model.reached(goal, None, stage1)) is not None
        ):
            if not as_printed:
                held = max(held, level) if goal.sense == "at_most" else min(held, level)
            (rows[key],) = model.goal_at(goal, None, held).sides(goal.sense)
    return rows


class _Bound(NamedTuple):
    """No plan exists below `level`, as the rows weighted by `multipliers` show. `pull` is their sum."""

    level: float
    multipliers: Vector
    pull: Vector


class _Unsettled:
    """What is left to decide. `centre` has every line as near its target as its range allows.

    A line may move `stride` cases for each unit of the level.
    """

    def __init__(
        self, matrix: Matrix, error: Vector, target: Vector, stride: Vector, low: Vector, high: Vector
    ) -> None:
        self.matrix, self.error, self.target, self.stride = matrix, error, target, stride
        self.low, self.high = low, high
        self.centre = clip(target, low, high)
        self.excess = matrix.excess(self.centre)

    def is_solved(self) -> bool:
        return bool((self.excess <= self.error).all())

    def within(self, low: Vector, high: Vector) -> "_Unsettled":
        return _Unsettled(self.matrix, self.error, self.target, self.stride, low, high)

    def ranges(self, level: float) -> tuple[Vector, Vector]:
        """A line whose bounds keep it further off than `level` stays on the nearer bound."""
        low, high = self.target - self.stride * level, self.target + self.stride * level
        return clip(low, self.low, self.high), clip(high, self.low, self.high)

    def bound(self, multipliers: Vector) -> _Bound:
        pull = self.matrix.combined(multipliers)
        end = np.where(pull > 0, self.low, self.high)
        moves = (pull != 0) & (end != self.centre)
        target, stride = self.target[moves], self.stride[moves]
        level = water_level(
            starts=np.abs(self.centre[moves] - target) / stride,
            ends=np.abs(end[moves] - target) / stride,
            rates=np.abs(pull[moves]) * stride,
            needed=float(multipliers.dot(self.excess)),
            error=float(multipliers.dot(self.error)),
        )
        return _Bound(level, multipliers, pull)

    def hardest_row(self) -> _Bound:
        """The best bound that a single row gives."""
        excess, best = self.excess, None
        while True:
            multipliers = np.zeros(len(excess))
            multipliers[(excess - self.error).argmax()] = 1.0
            bound = self.bound(multipliers)
            if best is not None and bound.level <= best.level:
                return best
            if bound.level == math.inf:
                return bound
            best, excess = bound, self.matrix.least_excess(*self.ranges(bound.level))
            if (excess <= self.error).all():
                return best

    def best_bound(self) -> tuple[_Bound, bool]:
        """The hardest row, joined by each row that it leaves unmet; and whether none is left unmet."""
        bound = self.hardest_row()
        for _ in range(_MAX_JOINS):
            if bound.level == math.inf:
                break
            unmet = self.matrix.least_excess(*self.forced(bound)) - self.error
            if unmet.max() <= 0:
                return bound, True
            better = self.bound(self._joined(bound, int(unmet.argmax())))
            if not bound.level < better.level < math.inf:
                break
            bound = better
        return bound, False

    def _joined(self, bound: _Bound, row: int) -> Vector:
        """The best mix of one row with the bound's others, at its level: a fractional knapsack."""
        single = np.arange(self.matrix.height) == row
        others = np.where(single, 0.0, bound.multipliers)
        own, theirs = self.matrix.combined(single), self.matrix.combined(others)
        low, high = self.ranges(bound.level)
        ends = np.where(np.where(own != 0, own, theirs) > 0, low, high)
        needed = theirs.dot(ends - self.centre) + others.dot(self.excess)
        opposed = np.flatnonzero(own * theirs < 0)
        if needed <= 0 or not len(opposed):
            return single.astype(float)
        ratios = -own[opposed] / theirs[opposed]
        order = ratios.argsort()
        given_back = (np.abs(theirs) * (high - low))[opposed[order]].cumsum()
        mixed = single + others * ratios[order[min(np.searchsorted(given_back, needed), len(order) - 1)]]
        return mixed / mixed.max()

    def forced(self, bound: _Bound) -> tuple[Vector, Vector]:
        """The ranges left if a plan exists at the bound's level."""
        low, high = self.ranges(bound.level)
        return np.where(bound.pull < 0, high, low), np.where(bound.pull > 0, low, high)

    def pinned_by(self, tight: Vector) -> "_Unsettled | None":
        """The only point left, when the rows that must be tight are enough to fix the free lines."""
        free = self.low < self.high
        count = np.count_nonzero(free)
        if not 1 < count <= min(int(tight.sum()), _MAX_PINNED):
            return None
        moves, _, rank, _ = np.linalg.lstsq(self.matrix.dense(tight, free), -self.excess[tight], rcond=1e-7)
        x = self.centre.copy()
        x[free] += moves
        x = clip(x, self.low, self.high)
        return self.within(x, x) if rank == count else None


def water_level(*, starts: Vector, ends: Vector, rates: Vector, needed: float, error: float) -> float:
    """The least D at which Σ rate · (clip(D, start, end) − start) reaches `needed`."""
    if needed <= 0 or not len(rates):
        return 0.0 if needed <= error else math.inf
    level = float((needed + rates.dot(starts)) / rates.sum())
    if starts.max() <= level <= ends.min():
        return level
    if rates.dot(ends - starts) < needed - error:
        return math.inf
    corners = np.sort(np.concatenate((starts, ends)))
    below, above, gained = 0, len(corners) - 1, 0.0
    while above - below > 1:
        middle = (below + above) // 2
        gain = float(rates.dot(clip(corners[middle], starts, ends) - starts))
        below, above, gained = (below, middle, gained) if gain >= needed - error else (middle, above, gain)
    rate = rates[(starts <= corners[below]) & (ends >= corners[above])].sum()
    return float(min(corners[above], corners[below] + (needed - gained) / rate) if rate else corners[below])


def _next_round(unsettled: _Unsettled) -> _Unsettled:
    """Raise the level until a plan exists at it, and settle the lines that it forces."""
    bound, hopeful = unsettled.best_bound()
    for _ in range(_MAX_RAISES):
        if bound.level == math.inf:
            break
        if hopeful and (finished := _finish_in_closed_form(unsettled, bound)):
            return finished
        share, x, multipliers = _share_within_reach(unsettled, bound.level)
        better = unsettled.bound(multipliers)
        if share >= 1 - _SAME_LEVEL or better.level <= bound.level * (1 + _SAME_LEVEL):
            return _settle_at(unsettled, x, bound, better)
        bound, hopeful = better, True
    raise SolverError("Stage 2 found no level at which a plan exists.")


def _finish_in_closed_form(unsettled: _Unsettled, bound: _Bound) -> _Unsettled | None:
    """Suppose that each bound in turn is reached. Ending on a valid plan proves that all were."""
    tight, hopeful = bound.multipliers > 0, True
    while hopeful:
        unsettled = unsettled.within(*unsettled.forced(bound))
        unsettled = unsettled.pinned_by(tight) or unsettled
        if unsettled.is_solved():
            return unsettled
        bound, hopeful = unsettled.best_bound()
        tight |= bound.multipliers > 0
    return None


def _share_within_reach(unsettled: _Unsettled, level: float) -> tuple[float, Vector, Vector]:
    """The largest share of the centre's excess that moves within `level` can undo, in all rows at once.

    Returns it with the point that would undo it all, and the rows' multipliers. Not moving undoes a share
    of zero, so this program is never infeasible.
    """
    matrix, centre = unsettled.matrix, unsettled.centre
    low, high = unsettled.ranges(level)
    free, live = low < high, matrix.least_excess(high, low) > unsettled.error
    excess = np.where(np.abs(unsettled.excess) > unsettled.error, unsettled.excess, 0.0)[live]
    worst, count = float(excess.max()), np.count_nonzero(free)
    zoom = max(1.0, 100 / worst)
    row, column, value = matrix.part(live, free)
    entries = (
        np.concatenate((row, np.arange(len(excess)))),
        np.concatenate((column, np.full(len(excess), count))),
        np.concatenate((value, excess / worst)),
    )
    least = np.append((low - centre)[free], 0.0) * zoom
    most = np.append((high - centre)[free], 2 * worst) * zoom
    moves, duals = run(Program(np.append(np.zeros(count), -1e3), entries, np.zeros(len(excess)), least, most))
    share = float(moves[-1]) / (worst * zoom)
    x, multipliers = centre.copy(), np.zeros(matrix.height)
    x[free] += moves[:-1] / (zoom * max(share, 0.5))
    multipliers[live] = np.where(duals > 1e-12 * duals.max(), duals, 0.0)
    return share, clip(x, unsettled.low, unsettled.high), multipliers


def _settle_at(unsettled: _Unsettled, x: Vector, bound: _Bound, other: _Bound) -> _Unsettled:
    """Lines are settled where the solver's point has them, so that point stays valid for later rounds."""
    low, high = unsettled.ranges(bound.level)
    forced = np.zeros(len(x), dtype=bool)
    for proof in (bound, other):
        if proof.level >= bound.level * (1 - _SAME_LEVEL):
            forced |= (proof.pull != 0) & (np.where(proof.pull > 0, x - low, high - x) <= _AT_END)
    if (unsettled.matrix.excess(x) - unsettled.error).max() > _AT_END:
        # Figures of wildly different sizes: the solver's point is only nearly valid.
        x = nearest_point(x, unsettled.low, unsettled.high, unsettled.matrix, 1 / unsettled.stride)
    low, high = np.where(forced, x, np.minimum(low, x)), np.where(forced, x, np.maximum(high, x))
    return _Unsettled(
        unsettled.matrix.admitting(x), unsettled.error, unsettled.target, unsettled.stride, low, high
    )
