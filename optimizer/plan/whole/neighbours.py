"""The nearest plan that gives every line the whole number just below or above its volume.

Starting from ordinary rounding, each line may be flipped to its other neighbour at a known cost in distance.
With the rules priced by Lagrange multipliers, a set of flips costs at least the sum of their reduced costs,
so once one plan is known, few sets can beat it. Those are enumerated.
"""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from optimizer.plan.engine import run
from optimizer.plan.highs import NoOptimum, Program
from optimizer.plan.rows import Vector
from optimizer.plan.whole.rules import Judge, Rules

# Work is limited by counts, never by the clock, so that load cannot change a plan.
_FEW_FLIPS = 40
_WIDE_BEAM = 8192
_NARROW_BEAM = 256
_MAX_FLIPS = 48
_MAX_FLIPS_PER_ROW = 6
_MAX_JUDGED = 300
_MAX_CELLS = 2_000_000


def nearest_neighbour(judge: Judge, rules: Rules, x: Vector) -> Vector | None:
    rounded = np.floor(x + 0.5)
    matrix, live = judge.matrix(rules, np.floor(x), np.ceil(x))
    slack = matrix.rounding_error(x) - matrix.excess(rounded)
    if (slack >= 0).all() and judge.allows(rounded, rules):
        return rounded
    direction = np.sign(x - rounded)
    flippable = direction != 0
    if not (flippable.any() and live.any()) or (matrix.least_excess(np.floor(x), np.ceil(x)) > 1e-6).any():
        return None
    if np.count_nonzero(live) * np.count_nonzero(flippable) > _MAX_CELLS:
        return None

    def plan(flips: Vector) -> Vector:
        cases = rounded.copy()
        cases[flippable] += flips * direction[flippable]
        return cases

    effects = matrix.dense(live, flippable) * direction[flippable]
    costs = 1 - 2 * np.abs(x - rounded)[flippable]
    beam = _Beam(costs, effects, slack[live], lambda flips: judge.allows(plan(flips), rules))
    beam.search()
    return None if beam.best is None else plan(beam.best)


def _multipliers(costs: Vector, effects: Vector, slack: Vector) -> Vector:
    """Prices for the rows. Any would be valid; the better they are, the fewer sets need looking at."""
    multipliers, worst = np.zeros(len(slack)), slack.argmin()
    helps = np.flatnonzero(effects[worst] < -1e-12)
    if slack[worst] < 0 and len(helps):
        ratios = costs[helps] / -effects[worst, helps]
        order = ratios.argsort(kind="stable")
        enough = min(
            int(np.searchsorted(-effects[worst, helps[order]].cumsum(), -slack[worst])), len(order) - 1
        )
        multipliers[worst] = ratios[order[enough]]
        slack_left = slack - effects[:, helps[order[: enough + 1]]].sum(axis=1)
        if len(costs) > _FEW_FLIPS and (slack_left < 0).any():
            entries = (*effects.nonzero(), effects[effects != 0])
            program = Program(costs, entries, slack, np.zeros(len(costs)), np.ones(len(costs)))
            with suppress(NoOptimum):
                multipliers = run(program, feasible=False)[1]
    return multipliers


class _Beam:
    """Enumerates sets of changes to the flips that the multipliers favour, cheapest changes first."""

    def __init__(
        self, costs: Vector, effects: Vector, slack: Vector, accepts: Callable[[Vector], bool]
    ) -> None:
        self.accepts = accepts
        self.multipliers = _multipliers(costs, effects, slack)
        reduced = costs + self.multipliers.dot(effects)
        self.favoured = reduced < 0
        self.order = np.abs(reduced).argsort(kind="stable")[: _MAX_FLIPS + _MAX_FLIPS_PER_ROW * len(slack)]
        self.prices = np.abs(reduced[self.order])
        self.steps = (effects * np.where(self.favoured, -1.0, 1.0)).T[self.order]
        self.width = _WIDE_BEAM if len(costs) <= _FEW_FLIPS else _NARROW_BEAM
        # The sets still open, one in each row of these three.
        self.slack = (slack - effects.dot(self.favoured))[None]
        self.spent = np.zeros(1)
        self.changed = np.zeros((1, len(self.order)), dtype=bool)
        self.best: Vector | None = None
        self.to_beat, self.judged = math.inf, 0

    def search(self) -> None:
        self._take_best(self.slack, self.spent, self.changed)
        for index, price in enumerate(self.prices):
            self._keep(np.flatnonzero(self.spent + price < self.to_beat))
            if not len(self.spent):
                return
            if len(self.spent) > self.width:
                self._narrow()
            slack, spent, changed = self.slack - self.steps[index], self.spent + price, self.changed.copy()
            changed[:, index] = True
            self._take_best(slack, spent, changed)
            self.slack = np.concatenate((self.slack, slack))
            self.spent = np.concatenate((self.spent, spent))
            self.changed = np.concatenate((self.changed, changed))

    def _keep(self, kept: Vector) -> None:
        if len(kept) < len(self.spent):
            self.slack, self.spent = self.slack.take(kept, axis=0), self.spent[kept]
            self.changed = self.changed.take(kept, axis=0)

    def _narrow(self) -> None:
        fines = 2 * self.multipliers + self.multipliers.max() + 0.01
        promise = (
            self.spent
            + np.maximum(self.slack, 0).dot(self.multipliers)
            - np.minimum(self.slack, 0).dot(fines)
        )
        self._keep(promise.argsort(kind="stable")[: self.width])

    def _take_best(self, slack: Vector, spent: Vector, changed: Vector) -> None:
        value = spent + slack.dot(self.multipliers)
        hopeful = np.flatnonzero((value < self.to_beat) & (slack >= 0).all(axis=1))
        for candidate in hopeful[value[hopeful].argsort(kind="stable")] if len(hopeful) else ():
            if self.judged == _MAX_JUDGED:
                return
            self.judged += 1
            flips = self.favoured.copy()
            flips[self.order] ^= changed[candidate]
            if self.accepts(flips):
                self.best, self.to_beat = flips, value[candidate] - 1e-9
                return
