"""Rules that pin a sum over many lines: a goal locked both `at_least` and `at_most`.

That is a subset sum, on which branch and bound makes no headway. Instead the lines are split in two halves,
each half's nearest plans are listed, and the lists are matched on the sum.
"""

from contextlib import suppress

import numpy as np

from optimizer.plan.engine import run
from optimizer.plan.highs import NoOptimum, Program
from optimizer.plan.model import GoalKey
from optimizer.plan.rows import Vector
from optimizer.plan.whole.rules import PLAN_TOLERANCE, Judge, Rules

_FEW_LINES = 5
_MAX_LINES = 44
_FAVOURED_LINES = 4
# How many cases a line may move, and how long each half's list may be.
_REACH, _LIST_LENGTHS = 3, (2048, 16_384)
_FAR_REACH, _FAR_LIST_LENGTH, _MAX_FAR_LINES = 30, 65_536, 12
_MAX_PAIRS = 400_000
_MAX_JUDGED = 100


def hard_equations(judge: Judge, rules: Rules) -> list[GoalKey]:
    """The goals that the rules pin, where too many lines take part for branch and bound."""
    low, high = judge.bounds(rules)
    movable = low < high
    return [
        key for key in _equations(rules) if np.count_nonzero(_coefficients(judge, key)[movable]) > _FEW_LINES
    ]


def _equations(rules: Rules) -> list[GoalKey]:
    senses: dict[GoalKey, set[str]] = {}
    for goal, member, _, sense in rules.locks:
        if goal != "activity":
            senses.setdefault((goal, member), set()).add(sense)

    def is_pinned(goal: str, asked: set[str]) -> bool:
        # A budget locked `exactly` may fall short, but never exceed.
        return "at_least" in asked and ("at_most" in asked or (goal == "budget" and "exactly" in asked))

    return [key for key, asked in senses.items() if is_pinned(key[0], asked)]


def _coefficients(judge: Judge, key: GoalKey) -> Vector:
    row, values = judge.model.goals[key].row, np.zeros(len(judge.model.lines))
    values[row.columns] = row.values
    return values


def in_other_equations(judge: Judge, rules: Rules, key: GoalKey) -> Vector:
    """The lines that take part in any equation but `key`, which would hardly survive a move of theirs."""
    taking_part = np.zeros(len(judge.model.lines), dtype=bool)
    for other in _equations(rules):
        taking_part |= (_coefficients(judge, other) != 0) & (other != key)
    return taking_part


def exact_hit(judge: Judge, rules: Rules, key: GoalKey, x: Vector, start: Vector) -> Vector | None:
    """A plan near `x` that keeps all the rules. `start` keeps all but those on the goal `key`."""
    if judge.allows(start, rules):
        return start
    matching, hit = _Matching(judge, rules, key, x, start, _REACH), None
    for length in _LIST_LENGTHS:
        found = matching.nearest(length)
        hit = hit if found is None else found
        if hit is not None and (np.abs(hit - x) < 1).all():
            break
    return hit


def far_hit(judge: Judge, rules: Rules, key: GoalKey, x: Vector, start: Vector) -> Vector | None:
    """The same by longer moves, since short moves of a few lines give too few sums to hit a cent."""
    low, high = judge.bounds(rules)
    if np.count_nonzero(low < high) > _MAX_FAR_LINES:
        return None
    return _Matching(judge, rules, key, x, start, _FAR_REACH).nearest(_FAR_LIST_LENGTH)


class _Matching:
    def __init__(
        self, judge: Judge, rules: Rules, key: GoalKey, x: Vector, start: Vector, reach: int
    ) -> None:
        self.judge, self.rules, self.key, self.start = judge, rules, key, start.copy()
        self.reach, self.steps = reach, np.arange(-reach, reach + 1)
        self.per_case = _coefficients(judge, key)
        self.matrix, _ = judge.matrix(rules, *judge.bounds(rules))
        free = self._free_lines()
        prices = self._approach(x, free)
        self.costs = self._step_costs(x)
        reduced = np.minimum(np.abs(self.costs + prices[:, None] * self.steps), 1.0)
        self.ranks = np.where(self.costs > 1, self.costs, reduced)
        cheapest_move = np.where(self.steps != 0, self.ranks, np.inf).min(axis=1)
        ranked = free[np.lexsort((cheapest_move[free], self.per_case[free] == 0))]
        # Weight rows move the total in steps that may never reach the budget's last digits; own prices can.
        priced = {index for index, _ in judge.tariff.priced} if key[0] == "budget" else set()
        favoured = [line for line in ranked if line in priced][:_FAVOURED_LINES]
        self.ranks[favoured] *= self.costs[favoured] > 1
        lines = np.array(
            [*favoured, *(line for line in ranked if line not in favoured)][:_MAX_LINES], dtype=int
        )
        self.halves = (lines[0::2], lines[1::2])

    def _free_lines(self) -> Vector:
        low, high = self.judge.bounds(self.rules)
        apart = (low < high) & ~in_other_equations(self.judge, self.rules, self.key)
        return np.flatnonzero(apart if np.count_nonzero(apart) > 2 * _FEW_LINES else low < high)

    def _approach(self, x: Vector, free: Vector) -> Vector:
        """Moves the start to the rounded optimum of the relaxed problem, and returns its prices per case."""
        matrix, direction = self.matrix, np.zeros(len(x))
        direction[free] = np.sign(x - self.start)[free]
        flippable, live = direction != 0, np.ones(matrix.height, dtype=bool)
        costs = (np.abs(self.start + direction - x) - np.abs(self.start - x))[flippable]
        if len(costs) > _MAX_LINES // 2:
            row, column, value = matrix.part(live, flippable)
            entries = (row, column, value * direction[flippable][column])
            slack = matrix.rounding_error(x) - matrix.excess(self.start)
            with suppress(NoOptimum):
                program = Program(costs, entries, slack, np.zeros(len(costs)), np.ones(len(costs)))
                flips, multipliers = run(program, feasible=False)
                self.start[flippable] += np.rint(flips) * direction[flippable]
                return matrix.combined(multipliers)
        return np.zeros(len(x))

    def _step_costs(self, x: Vector) -> Vector:
        """For each line and step, the added distance; a case beyond floor or ceiling outweighs the rest."""
        low, high = self.judge.bounds(self.rules)
        cases, volume = self.start[:, None] + self.steps, x[:, None]
        beyond = np.maximum(cases - np.ceil(volume), 0) + np.maximum(np.floor(volume) - cases, 0)
        costs = np.abs(cases - volume) + beyond * (_MAX_LINES + 1)
        allowed = (low[:, None] <= cases) & (cases <= high[:, None])
        return np.where(allowed, costs - costs[:, [self.reach]], np.inf)

    def nearest(self, length: int) -> Vector | None:
        (self.left, left_costs), (self.right, right_costs) = (
            self._listed(half, length) for half in self.halves
        )
        self._match()
        self._keep_within_rows()
        self._keep_within_total()
        left, right = self.pairs
        for pair in (left_costs[left] + right_costs[right]).argsort(kind="stable")[:_MAX_JUDGED]:
            cases = self.start.copy()
            cases[self.halves[0]] += self.left[left[pair]]
            cases[self.halves[1]] += self.right[right[pair]]
            if self.judge.allows(cases, self.rules):
                return cases
        return None

    def _listed(self, lines: Vector, length: int) -> tuple[Vector, Vector]:
        """The cheapest combinations of these lines' steps, in order, with their costs."""
        moves, costs = np.zeros((1, len(lines)), dtype=np.int8), np.zeros(1)
        for place, line in enumerate(lines):
            sums = (self.ranks[line][:, None] + costs).ravel()
            kept = sums.argsort(kind="stable")[:length]
            kept = kept[sums[kept] < np.inf]
            step, parent = np.divmod(kept, len(costs))
            moves, costs = moves[parent], sums[kept]
            moves[:, place] = self.steps[step]
        return moves, self.costs[lines, moves + self.reach].sum(axis=1)

    def _shifts(self, per_case: Vector) -> tuple[Vector, Vector]:
        return self.left @ per_case[self.halves[0]], self.right @ per_case[self.halves[1]]

    def _pair_shifts(self, per_case: Vector) -> Vector:
        left, right = self._shifts(per_case)
        return left[self.pairs[0]] + right[self.pairs[1]]

    def _match(self) -> None:
        goal = self.judge.model.goals[self.key]
        window = PLAN_TOLERANCE * goal.scale + (self.judge.total_rounding if self.key[0] == "budget" else 0.0)
        left, right = self._shifts(self.per_case)
        while True:
            order = right.argsort(kind="stable")
            wanted = -goal.row.excess(self.start) - left
            first = np.searchsorted(right[order], wanted - window, side="left")
            counts = np.searchsorted(right[order], wanted + window, side="right") - first
            if counts.sum() <= _MAX_PAIRS:
                break
            left, right = left[: len(left) * 3 // 4 + 1], right[: len(right) * 3 // 4 + 1]
        within = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
        self.pairs = (np.arange(len(left)).repeat(counts), order[first.repeat(counts) + within])

    def _keep(self, kept: Vector) -> None:
        self.pairs = (self.pairs[0][kept], self.pairs[1][kept])

    def _keep_within_rows(self) -> None:
        matrix = self.matrix
        slack = matrix.rounding_error(self.start) - matrix.excess(self.start)
        for row in np.flatnonzero(slack < self.reach * _MAX_LINES):
            per_case = matrix.combined(np.arange(matrix.height) == row)
            self._keep(self._pair_shifts(per_case) <= slack[row])

    def _keep_within_total(self) -> None:
        """The contract's total in floats, with the weight rows rounded as it rounds them."""
        judge, model = self.judge, self.judge.model
        totals = model.funding(self.start) + self._pair_shifts(model.cost)
        for kind, price in model.scenario.prices._asdict().items():
            per_case = 100 * model.weight * [line.kind == kind for line in model.lines]
            hundredths = per_case.dot(self.start) + self._pair_shifts(per_case)
            totals += (np.floor(hundredths + 0.5 + 1e-6) - hundredths) * float(price) / 100
        least, most = judge.total_range(self.rules)
        doubt = judge.cent_rounding + 0.001
        self._keep((least - doubt <= totals) & (totals <= most + doubt))
