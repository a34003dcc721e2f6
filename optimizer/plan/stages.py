"""The steps before rounding, in order."""

from contextlib import suppress
from typing import NamedTuple

from optimizer.plan.asked import least_above_asked, within_what_was_asked
from optimizer.plan.engine import minimise
from optimizer.plan.highs import NoOptimum
from optimizer.plan.locks import Locked, guess_locks, solve_locks
from optimizer.plan.minimax import solve_stage2
from optimizer.plan.model import Capacity, Model
from optimizer.plan.rows import Vector
from optimizer.plan.weighted import Stage1, solve_stage1


class Stages(NamedTuple):
    lock_deviations: list[float]
    stage1: Stage1
    stage2: Vector


def conflicts(model: Model) -> list[Capacity]:
    """Uses are never negative, so a scenario is feasible exactly when its minimums are."""
    return [capacity for capacity in model.capacities if capacity.overflows(model.low)]


def dearest_funding(model: Model) -> float:
    """The most that the hard limits allow: nearest all the maximums, if a case left out costs its price."""
    return model.funding(minimise(model.hard_region(), [], model.high, model.cost, known=model.low).x)


def solve_stages(model: Model) -> Stages:
    locked, stage1 = _locks_and_stage1(model)
    return Stages(locked.deviations, stage1, solve_stage2(model, locked.region, stage1.x))


def _locks_and_stage1(model: Model) -> tuple[Locked, Stage1]:
    if guess := guess_locks(model):
        with suppress(NoOptimum):
            return _stage1_after(model, guess)
    return _stage1_after(model, solve_locks(model))


def _stage1_after(model: Model, locked: Locked) -> tuple[Locked, Stage1]:
    if model.is_fair:
        with suppress(NoOptimum):
            hope = within_what_was_asked(model, locked)
            return hope, solve_stage1(model, hope)
        locked = least_above_asked(model, locked)
    return locked, solve_stage1(model, locked)
