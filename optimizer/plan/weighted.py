"""Stage 1: the least weighted sum of the goals' deviations."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from optimizer.goals import GOALS
from optimizer.plan.engine import Penalty, minimise
from optimizer.plan.locks import Locked
from optimizer.plan.model import GoalKey, GoalRow, Model
from optimizer.plan.rows import Row, Vector

_SETTLED_DISCHARGES = 0.5


class Stage1(NamedTuple):
    x: Vector
    objective: float
    passes: int
    converged: bool


def solve_stage1(model: Model, locked: Locked) -> Stage1:
    shares = member_weights(model)
    line_cost = shares["activity"] * model.per_target * model.importance
    allowed = model.scenario.passes if model.scenario.method == "paper" else 1
    assumed, known, passes = model.target_discharges, locked.point, 0
    while True:
        penalties = goal_penalties(model, shares, assumed)
        x = known = minimise(locked.region, penalties, model.target, line_cost, known).x
        planned, passes = model.discharges(x), passes + 1
        converged = abs(planned - assumed) < _SETTLED_DISCHARGES
        # With no discharges, the next pass would divide by zero.
        if converged or passes == allowed or planned < 1e-9:
            objective = float(line_cost.dot(np.abs(x - model.target)))
            objective += sum(cost * max(0.0, row.excess(x)) for row, cost in penalties)
            return Stage1(x, objective, passes, converged)
        assumed = planned


def member_weights(model: Model) -> dict[str, float]:
    """The weight on each single goal of a kind."""
    weights = model.scenario.weights
    # Rounded, or scaling every weight would change last bits, and with them the winner of a tie.
    shares = {kind: float(f"{weight / sum(weights):.11e}") for kind, weight in weights._asdict().items()}
    if model.scenario.method != "paper":
        shares["activity"] /= float(model.importance[model.target > 0].sum())
        for kind, members in Counter(kind for kind, _ in model.goals).items():
            shares[kind] /= members
    return shares


def goal_penalties(model: Model, shares: dict[str, float], assumed_discharges: float) -> list[Penalty]:
    goals = model.goals
    if model.scenario.method == "paper":
        goals = goals | paper_means(model, assumed_discharges)
    return [
        Penalty(side, shares[kind] / goal.scale)
        for (kind, _), goal in goals.items()
        if shares[kind] > 1e-30
        for side in goal.sides(GOALS[kind].sense)
    ]


def paper_means(model: Model, assumed_discharges: float) -> dict[GoalKey, GoalRow]:
    """The article keeps the means linear by dividing by a number of discharges fixed beforehand."""
    means: dict[GoalKey, GoalRow] = {}
    for goal in GOALS.values():
        if goal.is_mean and (total := getattr(model.scenario.goals, goal.field) * assumed_discharges):
            means[goal.key, None] = GoalRow(Row(model.columns, model.per_case(goal), total), total)
    return means
