"""The trade-off curve: the plan at each budget that the hard limits allow."""

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np

from optimizer.money import CENT, to_cents, written
from optimizer.plan.engine import Penalty, minimise
from optimizer.plan.model import Model
from optimizer.plan.rows import Row, clip
from optimizer.plan.scenario import Lock, Scenario, json_value
from optimizer.plan.sheet import Entry, tidy
from optimizer.plan.solution import checked_stages
from optimizer.plan.stages import conflicts

_INTERVALS = 10


def trade_off_curve(scenario: Scenario) -> Entry:
    """Discharges, weight and the largest deviation against the budget."""
    model = Model(scenario)
    return {"points": [] if conflicts(model) else [_point(scenario, budget) for budget in _budgets(model)]}


def _budgets(model: Model) -> list[Decimal]:
    least, most = model.funding(model.low), _dearest_funding(model)
    inner = [float(math.floor(budget)) for budget in np.linspace(least, most, _INTERVALS + 1)[1:-1]]
    # The curve of deviations turns where the targets are just paid for.
    turn = model.funding(clip(model.target, model.low, model.high))
    budgets = {
        max(CENT, to_cents(written(budget)))
        for budget in (least, *inner, turn, most)
        if least <= budget <= most
    }
    own = model.scenario.goals.budget
    return sorted(budgets | {own} if min(budgets) <= own <= max(budgets) else budgets)


def _dearest_funding(model: Model) -> float:
    shortfall = Penalty(Row(model.columns, -model.cost, -float(model.cost.dot(model.high))), 1.0)
    free = np.zeros(len(model.lines))
    return model.funding(minimise(model.hard_region(), [shortfall], model.high, free, model.low).x)


def _point(scenario: Scenario, budget: Decimal) -> Entry:
    others = (lock._replace(priority=lock.priority + 1) for lock in scenario.locks if lock.goal != "budget")
    locks = (Lock("budget", None, 1, "exactly"), *others)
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
