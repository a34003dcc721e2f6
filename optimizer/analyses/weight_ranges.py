"""How far each goal's weight can move before the plan does."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from optimizer.goals import GOALS, Goal
from optimizer.plan.model import Model
from optimizer.plan.rows import Vector
from optimizer.plan.scenario import Lock, Scenario, Weights
from optimizer.plan.sheet import Entry, tidy
from optimizer.plan.solution import checked_stages
from optimizer.plan.stages import conflicts
from optimizer.plan.whole.rules import STAGE_TOLERANCE

_STEPS = 100
_SAME_CASES = 1e-4


def weight_ranges(scenario: Scenario) -> Entry:
    """For each goal, the shares of the total weight that give this plan, the others keeping their ratios."""
    model = Model(scenario)
    if conflicts(model):
        return {"weights": []}
    x = checked_stages(model).stage2
    return {"weights": [_range(model, x, goal) for goal in GOALS.values()]}


def _range(model: Model, x: Vector, goal: Goal) -> Entry:
    scenario, weights = model.scenario, model.scenario.weights._asdict()
    share = tidy(weights[goal.key] / sum(weights.values()))
    others = sum(weight for key, weight in weights.items() if key != goal.key)
    entry = {"goal": goal.key, "share": share, "from": 0.0, "to": 1.0}
    if not scenario.levels(goal) or not others:
        return entry | {"no_effect": "only_weight" if scenario.levels(goal) else "no_goal"}

    def stays(step: int) -> bool:
        moved = {key: weight / others * (_STEPS - step) for key, weight in weights.items()} | {goal.key: step}
        after = checked_stages(Model(replace(scenario, weights=Weights(**moved)), model)).stage2
        return bool(np.abs(after - x).max() <= _SAME_CASES)

    now = round(share * _STEPS, 6)
    entry["from"] = _furthest(range(math.ceil(now) - 1, -1, -1), stays, share)
    entry["to"] = _furthest(range(math.floor(now) + 1, _STEPS + 1), stays, share)
    is_idle = (entry["from"], entry["to"]) == (0, 1)
    return entry | {"no_effect": _why_idle(model, x, goal) if is_idle else None}


def _furthest(steps: range, stays: Callable[[int], bool], share: float) -> float:
    """The last of these steps up to which the plan stays.

    The final one is tried by itself: there some weight is 0, which turns its goal off.
    """
    inner = steps[:-1]
    if inner and not stays(inner[0]):
        kept = 0
    elif inner and not stays(inner[-1]):
        kept = bisect_left(inner, True, 1, len(inner) - 1, key=lambda step: not stays(step))
    else:
        kept = len(inner) + (bool(steps) and stays(steps[-1]))
    return steps[kept - 1] / _STEPS if kept else share


def _why_idle(model: Model, x: Vector, goal: Goal) -> str:
    members = model.scenario.levels(goal)
    if members.keys() <= {lock.of for lock in model.scenario.locks if lock.goal == goal.key}:
        return "locked"
    deviation = model.lock_deviation([Lock(goal.key, member, 0, goal.sense) for member in members], x)
    return "met" if deviation <= STAGE_TOLERANCE else "outweighed"
