"""Every answer is checked against its scenario before anyone sees it. No solver status is trusted."""

import numpy as np

from optimizer.errors import SolverError
from optimizer.money import exactly, to_cents
from optimizer.plan.minimax import funding_rows, held_goals
from optimizer.plan.model import Model
from optimizer.plan.pricing import Contract
from optimizer.plan.rows import Row, Vector
from optimizer.plan.scenario import Lock
from optimizer.plan.stages import Stages
from optimizer.plan.whole.plan import Plan
from optimizer.plan.whole.rules import Judge

# How far a fractional answer may overstep a row: in cases of its most demanding line, and relatively.
_CASES = 1e-5
_RELATIVE = 1e-10
_DEVIATION = 1e-7


def check_stages(model: Model, stages: Stages) -> None:
    stage1, stage2 = stages.stage1.x, stages.stage2
    for name, x in (("Stage 1", stage1), ("Stage 2", stage2)):
        _require(_within_bounds(model, x), f"{name} leaves a line's bounds.")
        _require(all(_holds(limit.row, x) for limit in model.capacities), f"{name} overflows a limit.")
        for locks, least in zip(model.priorities.values(), stages.lock_deviations, strict=True):
            # Doing better is no fault: the solver's tolerance on one row can be worth that on a faint line.
            drift = model.lock_deviation(locks, x) - least
            _require(
                drift <= _DEVIATION * (1 + least) or drift <= _CASES * _one_case(model, locks),
                f"{name} does not hold a lock.",
            )
    held = (*funding_rows(model, stage1), *held_goals(model, stage1).values())
    _require(all(_holds(row, stage2) for row in held), "Stage 2 loses stage 1's values.")
    worst = model.depths(stage1).max()
    _require(model.depths(stage2).max() <= worst + 10 * _DEVIATION * (1 + worst), "Stage 2 raises D.")


def check_plan(judge: Judge, stage2: Vector, plan: Plan, contract: Contract) -> None:
    model, cases = judge.model, plan.cases
    _require(bool((cases == np.rint(cases)).all()), "The plan is not in whole cases.")
    _require(_within_bounds(model, cases), "The plan leaves a line's bounds.")
    _require(judge.allows(cases, plan.kept), "The plan breaks a limit, a lock or the budget.")
    if contract.total > judge.budget and judge.rules_after(stage2).capped:
        # Rounding can lift even the cheapest plan over the budget; nothing else excuses it.
        _require(judge.contract(model.low).total > judge.budget, "The total is above the budget.")
    with exactly():
        _require(
            all(row.amount == to_cents(row.price * row.units) for row in contract.rows), "A row is mispriced."
        )
        _require(contract.total == sum(row.amount for row in contract.rows), "The rows do not add up.")
    funding = model.funding(cases)
    drift = abs(float(contract.total) - funding)
    _require(drift <= judge.total_rounding + 1e-12 * funding + 1e-6, "The total is not the plan's funding.")


def _one_case(model: Model, locks: list[Lock]) -> float:
    """The most that one case can add to these locks' deviation."""
    return max(np.abs(goal.row.values).max(initial=0.0) / goal.scale for goal in map(model.goal_of, locks))


def _within_bounds(model: Model, x: Vector) -> bool:
    return bool(((model.low <= x) & (x <= model.high)).all())


def _holds(row: Row, x: Vector) -> bool:
    if (excess := row.excess(x)) <= 0:
        return True
    sizes = np.abs(row.values)
    return bool(excess <= _CASES * sizes.max(initial=0.0) + _RELATIVE * sizes.dot(x[row.columns]))


def _require(condition: bool, failure: str) -> None:
    if not condition:
        raise SolverError(failure)
