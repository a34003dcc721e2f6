"""Why each line is off its target.

Stage 2 leaves a line off its target only where a step towards it would break some row that has no room to
spare, so the rows name the suspects. Where goals or locks pull against each other, suspects are taken away
in turn and the stages solved again.
"""

import math
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from optimizer.analyses.changes import Change, changed
from optimizer.errors import SolverError
from optimizer.goals import GOALS
from optimizer.plan.minimax import funding_rows, held_goals
from optimizer.plan.model import Model
from optimizer.plan.rows import Matrix, Row, Vector
from optimizer.plan.scenario import Scenario
from optimizer.plan.stages import Stages, solve_stages

# In cases: less room than this is none, and a shorter move is no move.
_TIGHT = 1e-4
_MOVED = 1e-6
# The work allowed for solving again: in solves, and in lines solved.
_MAX_TRIALS = 12
_MAX_LINES_TRIED = 2500
_SHORTER_STEPS = 1000
_MAX_SHORTENINGS = 4


class Reason(NamedTuple):
    """`lock` is an index in the scenario's locks. `of` is a ward, a resource, or a goal's line or service."""

    kind: str
    of: str | None = None
    goal: str | None = None
    lock: int | None = None
    bound: str | None = None


Cause = tuple[Reason, Row]

_BUDGET = Reason("budget", goal="budget")


def reasons(model: Model, stages: Stages, cases: Vector) -> list[Reason | None]:
    """For each line of the model; None for one that is on its target."""
    x, asked, stage1 = stages.stage2, model.asked, stages.stage1.x
    causes = _limits(model) + [(_BUDGET, row) for row in funding_rows(model, stage1)]
    causes += [(Reason("goal", goal=key), row) for key, row in held_goals(model, stage1).items()]
    suspects, trials = _suspects(model, causes, x), _Trials(model, stages, causes)
    follows_stage2 = (x - asked) * (cases - asked) >= 0
    found: list[Reason | None] = [None] * len(x)
    for line in np.flatnonzero(cases != model.target).tolist():
        if suspects[line] and follows_stage2[line]:
            found[line] = trials.culprit(line, suspects[line])
        elif cases[line] == asked[line]:
            found[line] = Reason("bound", bound="max" if cases[line] < model.target[line] else "min")
        else:
            found[line] = Reason("rounding")
    return found


def _limits(model: Model) -> list[Cause]:
    """Wards, resources and locks, in the order in which they take the blame in a tie."""
    causes = [(Reason(capacity.kind, capacity.code), capacity.row) for capacity in model.capacities]
    index = {lock: place for place, lock in enumerate(model.scenario.locks)}
    for tied in model.priorities.values():
        for lock in tied:
            reason = Reason("budget" if lock.goal == "budget" else "lock", lock.of, lock.goal, index[lock])
            causes += [(reason, side) for side in model.goal_of(lock).sides(lock.sense)]
    return causes


def _suspects(model: Model, causes: list[Cause], x: Vector) -> list[list[Reason]]:
    """For each line, what bars its step towards what was asked: missed locks first, then the deepest cut."""
    matrix = Matrix([row for _, row in causes], len(x))
    excess = matrix.excess(x)
    towards = np.where(np.abs(model.asked - x) > _MOVED, np.sign(model.asked - x), 0.0)
    pushes = matrix.value * towards[matrix.column] * (excess >= -_TIGHT)[matrix.row]
    row, line = matrix.row[pushes > 0], matrix.column[pushes > 0]
    # A row's own cut is the least that it gives any line, but a bound may have spared a line part of it.
    is_free = ((x - model.low > _MOVED) & (model.high - x > _MOVED))[line]
    depths, cut = model.depths(x).round(7)[line], np.zeros(matrix.height)
    np.maximum.at(cut, row, depths)
    np.minimum.at(cut, row[is_free], depths[is_free])
    cut[excess > _TIGHT] = math.inf
    suspects: list[list[Reason]] = [[] for _ in x]
    order = np.lexsort((row, -cut[row]))
    for one, cause in zip(line[order].tolist(), row[order].tolist(), strict=True):
        suspects[one].append(causes[cause][0])
    return suspects


class _Trials:
    """Stage 2 without one cause at a time, for as long as the allowance lasts."""

    def __init__(self, model: Model, stages: Stages, causes: list[Cause]) -> None:
        self.model, self.x, stage1 = model, stages.stage2, stages.stage1.x
        weighted = [
            (_BUDGET if key == "budget" else Reason("goal", member, key), side)
            for (key, member), goal in model.goals.items()
            if getattr(model.scenario.weights, key) and not model.is_fair
            for side in goal.sides(GOALS[key].sense)
        ]
        # What shaped stage 1 counts too, since stage 2 keeps its funding.
        self.in_play = [*dict.fromkeys([*_tight(causes, self.x), *_tight(causes + weighted, stage1)])]
        # Limits that only ever cut cannot mislead.
        only_cuts = (self.x <= model.asked + _MOVED).all()
        is_plain = only_cuts and not any(reason.kind in ("goal", "lock") for reason in self.in_play)
        self.allowance = 0 if is_plain else min(_MAX_TRIALS, _MAX_LINES_TRIED // len(self.x))
        self.moves: dict[tuple[str, str | None], Vector] = {}

    def culprit(self, line: int, suspects: list[Reason]) -> Reason:
        """The first cause without which the line comes nearer; or else the first suspect."""
        candidates = (*suspects, *self.in_play) if self.allowance else ()
        return next((reason for reason in candidates if self._eases(reason, line)), suspects[0])

    def _eases(self, reason: Reason, line: int) -> bool:
        key = (reason.goal or reason.kind, reason.of)
        if key not in self.moves and len(self.moves) < self.allowance:
            self.moves[key] = np.zeros(len(self.x))
            with suppress(SolverError):
                self.moves[key] = (
                    solve_stages(_without(self.model.scenario, *key, like=self.model)).stage2 - self.x
                )
        towards = 1 if self.x[line] < self.model.target[line] else -1
        return key in self.moves and bool(self.moves[key][line] * towards > _MOVED)


def _tight(causes: list[Cause], x: Vector) -> list[Reason]:
    excess = Matrix([row for _, row in causes], len(x)).excess(x)
    return [reason for (reason, _), over in zip(causes, excess, strict=True) if over >= -_TIGHT]


def _without(scenario: Scenario, kind: str, member: str | None, like: Model | None = None) -> Model:
    """The model without one ward's or resource's limit, or without one goal and its locks."""
    weights = scenario.weights
    if kind == "budget":
        weights = weights._replace(budget=0.0, activity=weights.activity or 1e-6)
    if kind in GOALS and GOALS[kind].of != "line":
        none = Decimal(GOALS[kind].highest) if kind == "budget" else 0.0
        scenario = changed(scenario, [Change(GOALS[kind].field, member, none, none)])
    locks = tuple(lock for lock in scenario.locks if (lock.goal, lock.of) != (kind, member))
    model = Model(replace(scenario, weights=weights, locks=locks), like)
    model.capacities = [limit for limit in model.capacities if (limit.kind, limit.code) != (kind, member)]
    return model


def shorter_stays(model: Model, found: list[Reason | None], cases: Vector) -> dict[str, float] | None:
    """Where a mean-stay goal cuts lines: how much shorter every stay would have to be for it to cut none."""
    scenario, level = model.scenario, model.scenario.goals.mean_stay
    cut = (found[line] for line in np.flatnonzero(cases < model.target))
    if not level or not any(reason and reason.goal == "mean_stay" for reason in cut):
        return None
    share = days = 0.0
    with suppress(SolverError):
        # Shorter stays free beds, which may let longer stays back in.
        for _ in range(_MAX_SHORTENINGS):
            lines = tuple(line._replace(mean_stay=line.mean_stay * (1 - share)) for line in scenario.lines)
            shortened = _without(replace(scenario, lines=lines), "mean_stay", None)
            x = solve_stages(shortened).stage2
            if (mean := model.mean(model.stay, x) or 0.0) * (1 - share) <= level:
                break
            share = math.ceil((1 - level / mean) * _SHORTER_STEPS) / _SHORTER_STEPS
            days = round(mean * share, 4)
            if not any(one.kind == "ward" and one.row.excess(model.high) > 0 for one in shortened.capacities):
                break
    return {"share": share, "days": days} if share else None
