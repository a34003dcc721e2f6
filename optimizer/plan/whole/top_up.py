"""The fair method's last step: money that rounding left idle goes to the most deeply cut lines."""

import math

import numpy as np

from optimizer.plan.minimax import funding_rows, held_goals
from optimizer.plan.rows import Matrix, Row, Vector, clip
from optimizer.plan.stages import Stages
from optimizer.plan.whole.rules import Judge, Rules

# A line with room for more cases than this is not served one case at a time.
_FEW_CASES = 30
_HALVINGS = 50


def topped_up(judge: Judge, stages: Stages, rules: Rules, cases: Vector) -> Vector:
    top_up = _TopUp(judge, stages, rules, cases)
    if top_up.pays_for_the_targets():
        return judge.model.asked
    while top_up.serve_one():
        pass
    return top_up.cases


class _TopUp:
    """A case is added if it keeps the rules, and either stage 2's funding or its ceiling and held goals."""

    def __init__(self, judge: Judge, stages: Stages, rules: Rules, cases: Vector) -> None:
        model, x, stage1 = judge.model, stages.stage2, stages.stage1.x
        # Locks that the plan meets stay met, and the others get no worse.
        met = {lock: judge.meets(lock, cases) for lock in model.scenario.locks}
        rules = rules._replace(locks=tuple(lock for lock in met if met[lock]))
        missed = (side for lock in met if not met[lock] for side in model.goal_of(lock).sides(lock.sense))
        self.judge, self.model, self.rules, self.cases = judge, model, rules, cases
        kept = [*judge.linear_rows(rules), *judge.total_rows(rules)]
        kept += [_no_worse(side, x, cases) for side in missed]
        held = [_no_worse(row, x, cases) for row in held_goals(model, stage1).values()]
        (ceiling,) = funding_rows(model, stage1)
        ways = [(ceiling.limit, held)] + ([(float(model.cost.dot(x)), [])] if held else [])
        self.ways = [
            Matrix([*kept, *rows, ceiling._replace(limit=funding + judge.total_rounding)], len(x))
            for funding, rows in ways
        ]
        self.errors = [way.rounding_error(x) for way in self.ways]
        self.refused = np.zeros(len(x), dtype=bool)

    def pays_for_the_targets(self) -> bool:
        """A budget that is their price buys them, though unrounded they cost a few euros more or less."""
        model, judge = self.model, self.judge
        if abs(model.funding(model.asked) - float(judge.budget)) > judge.total_rounding + 0.001:
            return False
        return judge.contract(model.asked).total == judge.budget and self._fits(model.asked)

    def serve_one(self) -> bool:
        room = np.minimum(
            self.model.asked - self.cases, np.max([*map(self._room, self.ways, self.errors)], axis=0)
        )
        able = (room >= 1) & ~self.refused
        if not able.any():
            return False
        line = np.where(able, self.model.depths(self.cases), -1.0).argmax()
        if room[line] > _FEW_CASES and self._level_up(able):
            return True
        more = self.cases + (self.model.columns == line)
        if self.judge.allows(more, self.rules):
            self.cases = more
        else:
            # Its rows leave room, but the rounded total does not.
            self.refused[line] = True
        return True

    def _room(self, way: Matrix, error: Vector) -> Vector:
        """How many more cases each line could take alone."""
        slack, room = error - way.excess(self.cases), np.full(way.width, math.inf)
        takes = way.value > 0
        np.minimum.at(room, way.column[takes], slack[way.row[takes]] / way.value[takes])
        return room

    def _level_up(self, able: Vector) -> bool:
        """Raises the lines that are able to the least depth of cut that fits, and says if any rose."""
        model, start = self.model, self.cases
        too_shallow, depth = 0.0, float(model.depths(start)[able].max())
        for _ in range(_HALVINGS):
            middle = (too_shallow + depth) / 2
            raised = np.ceil(model.target * (1 - middle / model.importance) - 1e-9)
            cases = np.where(able, clip(raised, start, self.model.asked), start)
            if self._fits(cases):
                self.cases, depth = cases, middle
            else:
                too_shallow = middle
        return bool((self.cases > start).any())

    def _fits(self, cases: Vector) -> bool:
        within = (
            (way.excess(cases) <= error).all() for way, error in zip(self.ways, self.errors, strict=True)
        )
        return any(within) and self.judge.allows(cases, self.rules)


def _no_worse(row: Row, *points: Vector) -> Row:
    return row._replace(limit=row.limit + max(0.0, *map(row.excess, points)))
