"""The nearest whole plan by SciPy's `milp`, for when the quick searches find none."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from optimizer.money import CENT, exactly, to_cents
from optimizer.plan.rows import Matrix, Vector
from optimizer.plan.whole.native_output import silenced
from optimizer.plan.whole.rules import Judge, Rules

# What a figure gains for each unit of some variables.
Terms = dict[int, Decimal]

# Each search lets a line go so many cases beyond floor and ceiling, and stops after so many nodes times
# lines: never after a time, so that load cannot change a plan. With no limit on the cases, HiGHS can spend
# minutes tightening bounds one case at a time, which no count of nodes stops.
_SEARCHES = ((0, 20_000), (30, 60_000), (3000, 60_000))
_ROOT_NODES = 100
# Rows are magnified, so that the solver's tolerance is a hundred-millionth of a case.
_ZOOM = 100.0
# Room left in each row, in cases, after an answer that the solver's tolerance let through.
_MARGIN = 1e-5
# The statuses "optimal" and "infeasible".
_DECIDED = (0, 2)


class HardToRound(Exception):
    """The plan takes more runs of the integer program than were allowed."""


@dataclass
class Effort:
    """The runs of the solver that one plan may still take, and the work done on it so far."""

    runs: float = math.inf
    work: int = 0


class IntegerProgram:
    """Fewest cases beyond floor and ceiling, then least distance from `x`.

    `gave_up` says that a search ran out of nodes, so that finding no plan proves nothing. The lines that
    `held` marks stay at `x`, which is whole there.

    A line's whole variable is its move from its floor: a step to its ceiling plus further cases up or down,
    each at its own cost. Each figure that the contract rounds has one too, so the total is exact to the cent.
    """

    def __init__(
        self, judge: Judge, rules: Rules, x: Vector, effort: Effort, held: Vector | bool = False
    ) -> None:
        self.judge, self.rules, self.x, self.floor = judge, rules, x, np.floor(x)
        self.low, self.high = (np.where(held, x, bound) for bound in judge.bounds(rules))
        self.limits = Matrix(judge.linear_rows(rules), len(x))
        if judge.total_range(rules)[0] == -math.inf and (self.limits.value >= 0).all():
            # No rule wants more of any line, so a case beyond the ceiling never helps.
            self.high = np.ceil(x)
        self.movable = np.flatnonzero(self.low < self.high)
        self.roundings: list[tuple[Terms, float, float]] = []
        self.width, self.effort, self.gave_up = len(x), effort, False
        self.total = self._total() if judge.total_range(rules) != (-math.inf, math.inf) else {}

    def nearest(self) -> Vector | None:
        widest = (self.high - self.low).max()
        for reach, work in _SEARCHES if len(self.movable) else ():
            low, high = (
                np.maximum(self.low, self.floor - reach),
                np.minimum(self.high, np.ceil(self.x) + reach),
            )
            if not self.judge.leaves_hope(self.rules, low, high):
                continue
            cases = self._solve(reach, work, 0.0)
            if cases is not None and not self.judge.allows(cases, self.rules):
                cases = self._solve(reach, work, _MARGIN)
            if cases is not None and self.judge.allows(cases, self.rules):
                return cases
            if reach >= widest:
                break
        return None

    def _total(self) -> Terms:
        tariff, counts = self.judge.tariff, self.floor.astype(int).tolist()
        total: Terms = {}
        with exactly():
            # By code, or the order of the lines would set that of the columns, and with it the plan.
            for index, line in sorted(tariff.priced):
                total |= self._rounded({index: line.price}, line.price * counts[index])
            for kind, price in tariff.scenario.prices._asdict().items():
                weight = tariff.weight_of(kind, counts)
                units = self._rounded(dict(tariff.weights[kind]), weight)
                amount = {column: price * gain for column, gain in units.items()}
                total |= self._rounded(amount, price * to_cents(weight))
        return total

    def _rounded(self, terms: Terms, at_floor: Decimal) -> Terms:
        """The terms of a figure once it is rounded half up to hundredths."""
        if not any(gain % CENT for gain in terms.values()):
            return terms
        column, self.width = self.width, self.width + 1
        residue = float((at_floor - to_cents(at_floor)) * 100)
        hundredths = {index: gain * 100 for index, gain in terms.items()} | {column: Decimal(-1)}
        self.roundings.append((hundredths, -0.5 - residue, 0.49999 - residue))
        return {column: CENT}

    def _room_in_total(self, margin: float) -> tuple[float, float]:
        least, most = self.judge.total_range(self.rules)
        total = float(self.judge.contract(self.floor).total)
        inset = min(margin * self.judge.model.cost.max(), (most - least) / 2) - 0.004
        return least - total + inset, most - total - inset

    def _constraint(self, margin: float) -> LinearConstraint:
        limits, pricing = self.limits, [*self.roundings, (self.total, *self._room_in_total(margin))]
        entries: list[Any] = list(zip(limits.row, limits.column, limits.value * _ZOOM, strict=True))
        for row, (terms, _, _) in enumerate(pricing, limits.height):
            entries += [(row, column, float(gain)) for column, gain in terms.items()]
        room = (limits.rounding_error(self.floor) - limits.excess(self.floor) - margin) * _ZOOM
        least = [*np.full(limits.height, -np.inf), *(least for _, least, _ in pricing)]
        most = [*room, *(most for _, _, most in pricing)]
        table = np.array(entries).reshape(-1, 3).T
        matrix = sparse.csc_array((table[2], table[:2].astype(int)), shape=(len(most), self.width))
        lines = sparse.eye_array(len(self.movable))
        whole = matrix[:, np.append(self.movable, np.arange(len(self.x), self.width))]
        moves = -sparse.eye_array(len(self.movable), whole.shape[1])
        blocks: Any = [[whole, None], [moves, sparse.hstack([lines, lines, -lines])]]
        parts_add_up = [0.0] * len(self.movable)
        return LinearConstraint(sparse.block_array(blocks), least + parts_add_up, most + parts_add_up)

    def _solve(self, reach: int, work: int, margin: float) -> Vector | None:
        x, low, high, floor = (vector[self.movable] for vector in (self.x, self.low, self.high, self.floor))
        step, up, down = (
            np.ceil(x) - floor,
            np.minimum(high - np.ceil(x), reach),
            np.minimum(floor - low, reach),
        )
        count, free = len(x), np.full(self.width - len(self.x), np.inf)
        cost = np.concatenate(
            (np.zeros(count + len(free)), 1 - 2 * (x - floor), np.full(2 * count, count + 2))
        )
        least = np.concatenate((-down, -free, np.zeros(3 * count)))
        most = np.concatenate((step + up, free, step, up, down))
        problem = {
            "integrality": np.repeat([1, 0], [count + len(free), 3 * count]),
            "bounds": Bounds(least, most),
            "constraints": self._constraint(margin),
        }
        if (moves := self._run(cost, problem, max(1, work // count))) is None:
            return None
        cases = self.floor.copy()
        cases[self.movable] += np.rint(moves[:count])
        return cases

    def _run(self, cost: Vector, problem: dict[str, Any], nodes: int) -> Vector | None:
        """Where the search for the nearest plan decides nothing, one for any plan often does."""
        for objective in (cost, np.zeros(len(cost))):
            if not self.effort.runs:
                raise HardToRound
            self.effort.runs -= 1
            with silenced():
                answer = milp(objective, **problem, options={"node_limit": nodes, "mip_rel_gap": 0.0})
            is_decided = answer.status in _DECIDED
            self.effort.work += len(self.movable) * (_ROOT_NODES + (0 if is_decided else nodes))
            if is_decided or answer.x is not None:
                return answer.x
        self.gave_up = True
        return None
