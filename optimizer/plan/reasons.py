"""Why each line is off its target.

Stage 2 leaves a line off its target only where a step towards it would break some row that has no room to
spare. Where several rows bar that step, the reason is the one that cuts all its lines deepest.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optimizer.goals import GOALS
from optimizer.plan.minimax import funding_rows, held_goals
from optimizer.plan.model import Model
from optimizer.plan.rows import Matrix, Row, Vector
from optimizer.plan.stages import Stages, solve_stages
from optimizer.plan.weighted import paper_means

# In cases: less room than this is none, and a shorter move is no move.
_TIGHT = 1e-4
_MOVED = 1e-6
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

_BUDGET, _ROUNDING = Reason("budget", goal="budget"), Reason("rounding")


def reasons(model: Model, stages: Stages, cases: Vector) -> list[Reason | None]:
    """For each line of the model; None for one that is on its target."""
    x, asked, limits = stages.stage2, model.asked, _limits(model)
    held = [(Reason("goal", goal=key), row) for key, row in held_goals(model, stages.stage1.x).items()]
    barring = _barring(model, [*limits, *_funding(model, stages.stage1.x, limits), *held], x)
    at_rest = np.abs(x - asked) <= _MOVED
    follows_stage2 = ~at_rest & ((x - asked) * (cases - asked) >= 0)
    found: list[Reason | None] = [None] * len(x)
    for line in np.flatnonzero(cases != model.target).tolist():
        if follows_stage2[line] and barring[line]:
            found[line] = barring[line]
        elif cases[line] == asked[line]:
            found[line] = Reason("bound", bound="max" if cases[line] < model.target[line] else "min")
        else:
            found[line] = _ROUNDING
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


def _funding(model: Model, stage1: Vector, limits: list[Cause]) -> list[Cause]:
    """Stage 2 keeps stage 1's funding. Where that is not the budget, the reason is whatever moved stage 1."""
    rows, budget = funding_rows(model, stage1), model.goals["budget", None].row
    if model.is_fair or abs(budget.excess(stage1)) <= _TIGHT * model.cost.max():
        return [(_BUDGET, row) for row in rows]
    goals = model.goals | (
        paper_means(model, model.discharges(stage1)) if model.scenario.method == "paper" else {}
    )
    weighted = [
        (_BUDGET if key == "budget" else Reason("goal", member, key), side)
        for (key, member), goal in goals.items()
        if getattr(model.scenario.weights, key)
        for side in goal.sides(GOALS[key].sense)
    ]
    barring, moved = _barring(model, [*limits, *weighted], stage1), model.cost * (stage1 - model.asked)
    cut, rise = barring[moved.argmin()], barring[moved.argmax()]
    return [(cut or rise or _BUDGET, rows[0]), (rise or cut or _BUDGET, rows[1])]


def _barring(model: Model, causes: list[Cause], x: Vector) -> list[Reason | None]:
    """For each line, the cause that bars its step from `x` towards what was asked."""
    matrix = Matrix([row for _, row in causes], len(x))
    tight = matrix.excess(x) >= -_TIGHT
    towards = np.where(np.abs(model.asked - x) > _MOVED, np.sign(model.asked - x), 0.0)
    pushes = matrix.value * towards[matrix.column] * tight[matrix.row]
    row, line = matrix.row[pushes > 0], matrix.column[pushes > 0]
    # A line on a bound, or held up by its own lock, says nothing of how deep a row cuts.
    is_free = (x - model.low > _MOVED) & (model.high - x > _MOVED)
    is_narrow = np.array(
        [reason.kind == "lock" and reason.of is not None for reason, _ in causes], dtype=bool
    )
    is_free[matrix.column[(pushes < 0) & is_narrow[matrix.row]]] = False
    level = np.full(matrix.height, math.inf)
    np.minimum.at(level, row[is_free[line]], model.depths(x)[line[is_free[line]]].round(7))
    found: list[Reason | None] = [None] * len(x)
    # The deepest comes last, and so stays.
    order = np.lexsort((-row, level[row]))
    for one, cause in zip(line[order].tolist(), row[order].tolist(), strict=True):
        found[one] = causes[cause][0]
    return found


def shorter_stays(model: Model, found: list[Reason | None], cases: Vector) -> dict[str, float] | None:
    """Where a mean-stay goal cuts lines: how much shorter every stay would have to be for it to cut none."""
    scenario, level = model.scenario, model.scenario.goals.mean_stay
    cut = (found[line] for line in np.flatnonzero(cases < model.target))
    if not level or not any(reason and reason.goal == "mean_stay" for reason in cut):
        return None
    locks = tuple(lock for lock in scenario.locks if lock.goal != "mean_stay")
    without = replace(scenario, goals=scenario.goals._replace(mean_stay=0.0), locks=locks)
    share = days = 0.0
    # Shorter stays free beds, which may let longer stays back in.
    for _ in range(_MAX_SHORTENINGS):
        lines = tuple(line._replace(mean_stay=line.mean_stay * (1 - share)) for line in scenario.lines)
        shortened = Model(replace(without, lines=lines) if share else without)
        x = solve_stages(shortened).stage2
        if (mean := model.mean(model.stay, x) or 0.0) * (1 - share) <= level:
            break
        share, days = (
            min(math.ceil((1 - level / mean) * _SHORTER_STEPS), _SHORTER_STEPS) / _SHORTER_STEPS,
            mean,
        )
        if not any(ward.kind == "ward" and ward.row.excess(model.high) > 0 for ward in model.capacities):
            break
    return {"share": share, "days": round(days * share, 4)} if share else None
