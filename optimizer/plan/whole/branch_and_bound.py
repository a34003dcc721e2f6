"""Plans that go beyond the whole numbers next to each volume, for when the rules demand it.

A breadth-first branch and bound decides one line after another. SciPy's `milp` is not used: its HiGHS writes
to the standard output whatever its options say, and only a clock can limit its work at the root node.
"""

import math
from itertools import islice

import numpy as np

from optimizer.plan.rows import Vector
from optimizer.plan.whole.local_search import valid_plans
from optimizer.plan.whole.rules import Judge, Rules

# Partial plans examined over all the lines: first a quick look, whose answer then prunes the thorough one.
_QUICK_LOOK = 20_000
_THOROUGH_LOOK = 1_000_000
_FEW_LINES = 8
_MANY_LINES = 40
_PLANS_WALKED = 40
_MAX_CELLS = 2_000_000
_LEAST_FAN = 3
_MAX_JUDGED = 400


def nearest_plan(judge: Judge, rules: Rules, x: Vector) -> Vector | None:
    """Fewest cases beyond floor and ceiling, then least distance from `x`."""
    tree = _Tree(judge, rules, x)
    tree.search(_QUICK_LOOK)
    if not tree.complete and len(x) > _FEW_LINES:
        for cases in islice(valid_plans(tree.matrix, x, *judge.bounds(rules)), _PLANS_WALKED):
            tree.consider(cases)
    if not tree.complete and (len(x) <= _MANY_LINES or tree.to_beat > tree.beyond_cost):
        tree.search(_THOROUGH_LOOK)
    if tree.best is None:
        tree.consider(np.floor(x))
    return tree.best


class _Tree:
    def __init__(self, judge: Judge, rules: Rules, x: Vector) -> None:
        self.judge, self.rules, self.x = judge, rules, x
        low, high = judge.bounds(rules)
        self.rounded = np.floor(x + 0.5)
        self.least, self.most = low - self.rounded, high - self.rounded
        matrix, self.live = judge.matrix(rules, low, high)
        self.matrix = matrix
        self.start = matrix.rounding_error(x) - matrix.excess(self.rounded)
        self.order = self._order(low < high)
        self.beyond_cost = len(x) + 1.0
        self.best: Vector | None = None
        self.to_beat, self.complete, self.judged = math.inf, False, 0

    def _order(self, movable: Vector) -> Vector:
        """Lines of the tight rows with the fewest lines come first: those leave the least choice."""
        matrix = self.matrix
        counts = self.live[matrix.row] & movable[matrix.column] & (matrix.value != 0)
        row, column = matrix.row[counts], matrix.column[counts]
        sizes = np.bincount(row, minlength=matrix.height) + matrix.width * (self.start > 1)
        narrowest = np.full(matrix.width, np.inf)
        np.minimum.at(narrowest, column, sizes[row])
        order = np.lexsort((-np.abs(self.x - self.rounded), narrowest))
        return order[narrowest[order] < np.inf]

    def search(self, effort: int) -> None:
        if np.count_nonzero(self.live) * len(self.x) > _MAX_CELLS:
            return
        self.effects = self.matrix.dense(self.live, np.ones(len(self.x), dtype=bool)).T[self.order]
        slack, cost = self.start[self.live][None], np.zeros(1)
        self.history: list[tuple[Vector, Vector]] = []
        self.complete, self.judged = True, 0
        self._take_best(slack, cost, np.ones(1, dtype=bool))
        children = max(30, min(effort // max(1, len(self.order)), _MAX_CELLS // max(1, slack.size)))
        for line, effect, relief in zip(self.order, self.effects, self._reliefs(), strict=True):
            first, last = self._steps_allowed(line, effect, slack + relief, cost)
            parent, step = self._branches(first, last, self._promise(slack, cost), children)
            if not len(parent):
                return
            slack = slack.take(parent, axis=0) - step[:, None] * effect
            cost = cost[parent] + self._cost(line, step)
            self.history.append((parent, step))
            self._take_best(slack, cost, step != 0)

    def _reliefs(self) -> Vector:
        """For each line, the most slack that the lines after it could give back to each row."""
        least, most = self.least[self.order, None], self.most[self.order, None]
        own = np.maximum(-self.effects * least, -self.effects * most)
        later = np.zeros_like(own)
        later[:-1] = own[:0:-1].cumsum(axis=0)[::-1]
        return later

    def _steps_allowed(self, line: int, effect: Vector, room: Vector, cost: Vector) -> tuple[Vector, Vector]:
        up, down = effect > 1e-12, effect < -1e-12
        first = np.ceil((room[:, down] / effect[down]).max(axis=1, initial=self.least[line]) - 1e-9)
        last = np.floor((room[:, up] / effect[up]).min(axis=1, initial=self.most[line]) + 1e-9)
        affordable = np.floor((self.to_beat - cost) / self.beyond_cost)
        first = np.maximum(first, math.floor(self.x[line]) - self.rounded[line] - affordable)
        last = np.minimum(last, math.ceil(self.x[line]) - self.rounded[line] + affordable)
        return first, np.where(cost < self.to_beat, last, first - 1)

    def _promise(self, slack: Vector, cost: Vector) -> Vector:
        return cost - 2 * self.beyond_cost * np.minimum(slack, 0).sum(axis=1)

    def _branches(self, first: Vector, last: Vector, promise: Vector, children: int) -> tuple[Vector, Vector]:
        """Each open plan's steps. With too many, the better plans keep their shorter steps."""
        open_plans = np.flatnonzero(first <= last)
        first, counts = first[open_plans], (last - first + 1)[open_plans]
        if counts.sum() > children:
            self.complete = False
            fan = max(_LEAST_FAN, min(children // len(counts), int(counts.max()))) | 1
            first = np.clip(-(fan // 2), first, first + np.maximum(counts - fan, 0))
            counts = np.minimum(counts, fan)
            ranked = promise[open_plans].argsort(kind="stable")
            kept = ranked[: np.searchsorted(counts[ranked].cumsum(), children) + 1]
            open_plans, first, counts = open_plans[kept], first[kept], counts[kept]
        counts = counts.astype(int)
        within = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
        return open_plans.repeat(counts), first.repeat(counts) + within

    def _cost(self, lines: int | slice, step: Vector) -> Vector:
        offset = self.x[lines] - self.rounded[lines]
        beyond = np.maximum(step - np.ceil(offset), 0) + np.maximum(np.floor(offset) - step, 0)
        return np.abs(step - offset) - np.abs(offset) + self.beyond_cost * beyond

    def consider(self, cases: Vector) -> None:
        cost = float(self._cost(slice(None), cases - self.rounded).sum())
        if cost < self.to_beat and self.judge.allows(cases, self.rules):
            self.best, self.to_beat = cases, cost - 1e-9

    def _take_best(self, slack: Vector, cost: Vector, new: Vector) -> None:
        """A partial plan is also a whole one, with the undecided lines rounded as usual."""
        hopeful = np.flatnonzero(new & (cost < self.to_beat) & (slack >= 0).all(axis=1))
        for candidate in hopeful[cost[hopeful].argsort(kind="stable")]:
            if (self.judged >= _MAX_JUDGED and self.best is not None) or self.judged >= 5 * _MAX_JUDGED:
                self.complete = False
                return
            self.judged += 1
            cases = self._cases(candidate)
            if self.judge.allows(cases, self.rules):
                self.best, self.to_beat = cases, cost[candidate] - 1e-9
                return

    def _cases(self, index: int) -> Vector:
        cases = self.rounded.copy()
        for depth in reversed(range(len(self.history))):
            parent, step = self.history[depth]
            cases[self.order[depth]] += step[index]
            index = parent[index]
        return cases
