"""Why the plan is what it is. Degenerate duals mislead, so each limit is eased and solved again."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from optimizer.analyses.changes import Change, changed
from optimizer.money import exactly, written
from optimizer.plan.model import Capacity, Model
from optimizer.plan.rows import Row, Vector
from optimizer.plan.scenario import Lock, Scenario
from optimizer.plan.sheet import Entry
from optimizer.plan.solution import checked_stages
from optimizer.plan.stages import Stages, conflicts

MORE_BUDGET = Decimal(10_000)
_MAX_LIMITS = 16
_LINES_SHOWN = 5
_MOVED = 1e-4


class _Trial(NamedTuple):
    kind: str
    of: str | None
    changes: list[Change]
    goal: str | None = None
    lock: int | None = None


def why(scenario: Scenario) -> Entry:
    """The limits and locks that shape the plan, each with what easing it would change."""
    model = Model(scenario)
    if conflicts(model):
        return {"limits": [], "bounds": {"min": [], "max": []}, "omitted": 0}
    stages = checked_stages(model)
    trials = _trials(model, stages)
    return {
        "limits": [_outcome(model, stages, trial) for trial in trials[:_MAX_LIMITS]],
        "bounds": _lines_on_bounds(model, stages.stage2),
        "omitted": len(trials[_MAX_LIMITS:]),
    }


def is_tight(row: Row, *points: Vector) -> bool:
    margin = 1e-5 * np.abs(row.values).max(initial=0.0)
    return margin > 0 and any(row.excess(x) >= -margin for x in points)


def lock_is_tight(model: Model, lock: Lock, *points: Vector) -> bool:
    return any(is_tight(side, *points) for side in model.goal_of(lock).sides(lock.sense))


def _trials(model: Model, stages: Stages) -> list[_Trial]:
    points, budget = (stages.stage1.x, stages.stage2), model.scenario.goals.budget
    with exactly():
        more_money = _Trial("budget", None, [Change("budget", None, budget, budget + MORE_BUDGET)])
    limits = [_one_more(model, capacity) for capacity in model.capacities if is_tight(capacity.row, *points)]
    locks = [
        _Trial("lock", lock.of, [], lock.goal, index)
        for index, lock in sorted(enumerate(model.scenario.locks), key=lambda entry: entry[1].priority)
        if lock_is_tight(model, lock, *points)
    ]
    # Many full wards must not crowd out the locks.
    room = max(_MAX_LIMITS // 2, _MAX_LIMITS - 1 - len(locks))
    return [more_money, *limits[:room], *locks, *limits[room:]]


def _one_more(model: Model, capacity: Capacity) -> _Trial:
    field, level = capacity_level(model, capacity)
    with exactly():
        return _Trial(
            capacity.kind, capacity.code, [Change(field, capacity.code, level, float(written(level) + 1))]
        )


def capacity_level(model: Model, capacity: Capacity) -> tuple[str, float]:
    if capacity.kind == "resource":
        return "available", float(capacity.available)
    return "beds", next(ward.beds for ward in model.scenario.wards if ward.code == capacity.code)


def _outcome(model: Model, before: Stages, trial: _Trial) -> Entry:
    locks = tuple(lock for index, lock in enumerate(model.scenario.locks) if index != trial.lock)
    eased = Model(replace(changed(model.scenario, trial.changes), locks=locks), model)
    after = checked_stages(eased)
    moves = after.stage2 - before.stage2
    moves[np.abs(moves) < _MOVED] = 0.0
    moved_most = (-np.abs(moves).round(6)).argsort(kind="stable")[:_LINES_SHOWN]
    missed = eased.lock_deviation(list(locks), after.stage2) - model.lock_deviation(
        list(locks), before.stage2
    )
    return {
        **trial._asdict(),
        "changes": [change.to_dict() for change in trial.changes],
        "binds": bool(moves.any()),
        "effect": {
            "funding": _rounded(model.funding(after.stage2) - model.funding(before.stage2), 2),
            "discharges": _rounded(model.discharges(moves), 4),
            "weight": _rounded(model.weight.dot(moves), 4),
            "max_deviation": _rounded(
                model.max_deviation(after.stage2) - model.max_deviation(before.stage2), 8
            ),
            "lock_deviation": _rounded(missed, 8),
        },
        "lines": [
            {"code": model.lines[index].code, "change": _rounded(moves[index], 4)}
            for index in moved_most
            if moves[index]
        ],
    }


def _rounded(figure: float, places: int) -> float:
    return round(float(figure), places) + 0.0


def _lines_on_bounds(model: Model, x: Vector) -> dict[str, list[str]]:
    off_target = (model.target > 0) & (np.abs(x - model.target) > _MOVED)
    on_bound = {"min": off_target & (x - model.low < _MOVED), "max": off_target & (model.high - x < _MOVED)}
    return {
        bound: [line.code for line in model.scenario.lines if stuck[model.position[line.code]]]
        for bound, stuck in on_bound.items()
    }
