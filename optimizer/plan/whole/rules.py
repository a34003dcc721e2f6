"""What a whole-case plan must keep, and the exact judgement of whether it does."""

import math
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optimizer.goals import GOALS
from optimizer.money import CENT, exactly
from optimizer.plan.model import Model
from optimizer.plan.pricing import Contract
from optimizer.plan.rows import Matrix, Row, Vector
from optimizer.plan.scenario import Lock

# Relative gaps that are only floating-point error: in whole cases, and in a solver's answer.
PLAN_TOLERANCE = 1e-12
STAGE_TOLERANCE = 1e-9
# A volume this near a whole number is that number.
WHOLE = 1e-6


class Rules(NamedTuple):
    """What is asked of a plan besides the hard limits."""

    # Its total stays within the budget.
    capped: bool = False
    locks: tuple[Lock, ...] = ()
    # The lines that keep at least one case.
    open_lines: tuple[int, ...] = ()
    # No line is above what was asked.
    as_asked: bool = False


def _budget_senses(rules: Rules) -> set[str]:
    locked = {lock.sense for lock in rules.locks if lock.goal == "budget"}
    return locked | {"at_most"} if rules.capped else locked


class Judge:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.budget = model.scenario.goals.budget
        self.tariff = model.tariff
        self._last_priced: tuple[list[int], Contract] | None = None

    def contract(self, cases: Vector) -> Contract:
        counts = cases.astype(int).tolist()
        if self._last_priced is None or self._last_priced[0] != counts:
            self._last_priced = (counts, self.tariff.contract(counts))
        return self._last_priced[1]

    def rules_after(self, stage2: Vector) -> Rules:
        """The budget, the locks and the rest, so far as stage 2 kept them."""
        model = self.model
        locks = [lock for tied in model.priorities.values() for lock in tied]
        # A total above the budget meets such a lock, and the lock outranks the cap.
        has_floor = any((lock.goal, lock.sense) == ("budget", "at_least") for lock in locks)
        return Rules(
            not has_floor and model.funding(stage2) <= float(self.budget) * (1 + PLAN_TOLERANCE) + 0.004,
            tuple(lock for lock in locks if self._met_in_fractions(lock, stage2)),
            tuple(np.flatnonzero((model.low == 0) & (stage2 >= 0.5 - WHOLE)).tolist()),
            model.is_fair and bool((stage2 <= model.asked + WHOLE).all()),
        )

    def _met_in_fractions(self, lock: Lock, stage2: Vector) -> bool:
        return self.model.goal_of(lock).deviation(stage2, lock.sense) <= STAGE_TOLERANCE

    def allows(self, cases: Vector, rules: Rules) -> bool:
        return (
            not (rules.open_lines and (cases[list(rules.open_lines)] < 1).any())
            and not (rules.as_asked and (cases > self.model.asked).any())
            and not any(capacity.overflows(cases) for capacity in self.model.capacities)
            and all(self.meets(lock, cases) for lock in rules.locks)
            and (not rules.capped or self._total_is("at_most", cases))
        )

    def leaves_hope(self, rules: Rules, low: Vector, high: Vector) -> bool:
        """False proves that no plan keeps the rules, since a case more lowers no use and no total."""
        senses = _budget_senses(rules)
        return (
            bool((low <= high).all())
            and not any(capacity.overflows(low) for capacity in self.model.capacities)
            and (senses <= {"at_least"} or self._total_is("at_most", low))
            and ("at_least" not in senses or self._total_is("at_least", high))
        )

    def meets(self, lock: Lock, cases: Vector) -> bool:
        if lock.goal == "budget":
            return self._total_is(lock.sense, cases)
        goal = self.model.goal_of(lock)
        return goal.deviation(cases, lock.sense) <= PLAN_TOLERANCE + self.leeway(lock) / goal.scale

    def leeway(self, lock: Lock) -> float:
        """How far a weight or a mean locked `exactly` may be off, in its row: what one case can change it."""
        if lock.sense != "exactly" or not GOALS[lock.goal].decimals:
            return 0.0
        return float(np.abs(self.model.goal_of(lock).row.values).max(initial=0.0))

    def _total_is(self, sense: str, cases: Vector) -> bool:
        """Floats decide, unless the contract's rounding could."""
        funding = self.model.funding(cases)
        doubt = self.total_rounding + 1e-12 * funding + 0.001
        is_close = any(
            end is not None and abs(funding - float(end)) <= doubt for end in self._allowed_totals(sense)
        )
        return self.meets_budget(sense, self.contract(cases).total if is_close else Decimal(funding))

    def meets_budget(self, sense: str, total: Decimal) -> bool:
        least, most = self._allowed_totals(sense)
        return (least is None or total >= least) and (most is None or total <= most)

    def _allowed_totals(self, sense: str) -> tuple[Decimal | None, Decimal | None]:
        if sense == "exactly":
            return self._least_exact_total, self.budget
        return (None, self.budget) if sense == "at_most" else (self.budget, None)

    @cached_property
    def _least_exact_total(self) -> Decimal:
        """The first cent that is short of the budget by less than the dearest case."""
        with exactly():
            return min(self.budget, (math.floor((self.budget - self.tariff.dearest_case) * 100) + 1) * CENT)

    def total_range(self, rules: Rules) -> tuple[float, float]:
        ranges = [self._allowed_totals(sense) for sense in _budget_senses(rules)]
        return (
            max((float(least) for least, _ in ranges if least is not None), default=-math.inf),
            min((float(most) for _, most in ranges if most is not None), default=math.inf),
        )

    def total_rows(self, rules: Rules) -> list[Row]:
        """Loose enough to admit any plan whose rounded total is allowed; `allows` has the last word."""
        model = self.model
        least, most = self.total_range(rules)
        rows = [
            Row(model.columns, model.cost, most - model.fixed + self.total_rounding),
            Row(model.columns, -model.cost, model.fixed - least + self.total_rounding),
        ]
        return [row for row in rows if row.limit < math.inf]

    def matrix(self, rules: Rules, low: Vector, high: Vector) -> tuple[Matrix, Vector]:
        """All the rules' rows, and which of them a plan between these bounds could break."""
        linear = self.linear_rows(rules)
        matrix = Matrix([*linear, *self.total_rows(rules)], len(low))
        breakable = matrix.least_excess(high, low) > -1e-6
        # The total's rows are loose, so a plan within them may still be refused.
        breakable[len(linear) :] = True
        return matrix, breakable

    def linear_rows(self, rules: Rules) -> list[Row]:
        """The rules that are linear in the cases: all but those on the total, which is rounded."""
        rows = [capacity.row for capacity in self.model.capacities]
        for lock in rules.locks:
            if lock.goal not in ("budget", "activity"):
                goal = self.model.goal_of(lock)
                slack = PLAN_TOLERANCE * goal.scale + self.leeway(lock)
                rows += [side._replace(limit=side.limit + slack) for side in goal.sides(lock.sense)]
        return rows

    def bounds(self, rules: Rules) -> tuple[Vector, Vector]:
        model = self.model
        low, high = model.low.copy(), (model.asked if rules.as_asked else model.high).copy()
        low[list(rules.open_lines)] = 1
        for lock in rules.locks:
            if lock.goal == "activity":
                index = model.position[str(lock.of)]
                if lock.sense != "at_most":
                    low[index] = max(low[index], model.target[index])
                if lock.sense != "at_least":
                    high[index] = min(high[index], model.target[index])
        return low, high

    @cached_property
    def cent_rounding(self) -> float:
        """The most by which rounding each row's amount to the cent can move the total."""
        scenario = self.model.scenario
        per_case = [
            *(line.price for _, line in self.tariff.priced),
            *(fixed.amount for fixed in scenario.fixed_amounts),
        ]
        with exactly():
            rounded = sum(price % CENT != 0 for price in per_case) + sum(
                price % 1 != 0 for price in scenario.prices
            )
        return 0.005 * rounded

    @cached_property
    def total_rounding(self) -> float:
        """The most by which the contract's total can differ from Σ cost · cases plus the fixed amounts."""
        prices = self.model.scenario.prices
        rates = (float(getattr(prices, kind)) for kind, lines in self.tariff.weights.items() if lines)
        return 0.005 * sum(rates) + self.cent_rounding
