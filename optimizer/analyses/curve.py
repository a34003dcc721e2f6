"""The trade-off curve: the plan at each budget that the hard limits allow."""

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np

from optimizer.analyses.remedies import targets_within_reach
from optimizer.money import CENT, to_cents, written
from optimizer.plan.model import Model
from optimizer.plan.scenario import Lock, Scenario, json_value
from optimizer.plan.sheet import Entry, tidy
from optimizer.plan.solution import checked_stages
from optimizer.plan.stages import conflicts, dearest_funding
from optimizer.plan.whole.rules import Judge

_INTERVALS = 10


def trade_off_curve(scenario: Scenario) -> Entry:
    """Discharges, weight and the largest deviation against the budget."""
    model = Model(scenario)
    if conflicts(model):
        return {"points": []}
    # The fair method spends more than the targets cost only where a lock makes it.
    must_spend = not model.is_fair or any(
        lock.goal == "budget" and lock.sense != "at_most" for lock in scenario.locks
    )
    sense = "exactly" if must_spend else "at_most"
    return {"points": [_point(scenario, budget, sense) for budget in _budgets(model, must_spend)]}


def _budgets(model: Model, must_spend: bool) -> list[Decimal]:
    # The curve of deviations turns where the targets are just paid for.
    judge = Judge(model)
    turn = judge.contract(targets_within_reach(judge)).total
    least, most = model.funding(model.low), dearest_funding(model) if must_spend else float(turn)
    inner = [float(math.floor(budget)) for budget in np.linspace(least, most, _INTERVALS + 1)[1:-1]]
    spaced = (to_cents(written(budget)) for budget in (least, *inner, most) if least <= budget <= most)
    budgets = {max(CENT, budget) for budget in (*spaced, turn)}
    own = model.scenario.goals.budget
    is_shown = min(budgets) <= own and (own <= max(budgets) or not must_spend)
    return sorted(budgets | {own} if is_shown else budgets)


def _point(scenario: Scenario, budget: Decimal, sense: str) -> Entry:
    others = (lock._replace(priority=lock.priority + 1) for lock in scenario.locks if lock.goal != "budget")
    locks = (Lock("budget", None, 1, sense), *others)
    model = Model(replace(scenario, goals=scenario.goals._replace(budget=budget), locks=locks))
    x = checked_stages(model).stage2
    return {
        "budget": json_value(budget),
        "current": budget == scenario.goals.budget,
        "funding": round(model.funding(x), 2),
        "discharges": round(model.discharges(x), 4),
        "weight": round(float(model.weight.dot(x)), 4),
        "max_deviation": tidy(model.max_deviation(x)),
    }
