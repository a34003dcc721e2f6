"""What a hospital's scenario tells a split: the money that it can take, and what an amount buys."""

import math
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from optimizer.plan.model import Model
from optimizer.plan.result import Result, solve
from optimizer.plan.scenario import Lock, Scenario
from optimizer.plan.stages import conflicts, dearest_funding

# A budget cannot be zero, and no contract fits between zero and this.
_NEXT_TO_NOTHING = Decimal("0.001")


class Costs(NamedTuple):
    """The contract totals of its targets and of its minimums, and the most that its hard limits allow."""

    targets: Decimal
    least: Decimal
    most: Decimal


def costs_of(scenario: Scenario) -> Costs | None:
    """None if its minimums already overflow a ward or a resource."""
    model = Model(scenario)
    if conflicts(model):
        return None
    targets, least = (model.tariff.contract(x.astype(int).tolist()).total for x in (model.target, model.low))
    # A whole number of euros must not lose one to the floats' last digit.
    return Costs(targets, least, Decimal(math.floor(dearest_funding(model) * (1 + 1e-14) + 1e-6)))


def solve_within(scenario: Scenario, amount: Decimal) -> Result:
    """With the amount as its budget, locked as a ceiling ahead of its other locks."""
    later = (lock._replace(priority=lock.priority + 1) for lock in scenario.locks)
    goals = scenario.goals._replace(budget=max(amount, _NEXT_TO_NOTHING))
    return solve(replace(scenario, goals=goals, locks=(Lock("budget", None, 1, "at_most"), *later)))
