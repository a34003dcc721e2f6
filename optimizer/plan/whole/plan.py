"""The whole-case plan, and which rules give way when no plan keeps them all."""

from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from optimizer.errors import SolverError
from optimizer.plan.rows import Vector
from optimizer.plan.scenario import Lock
from optimizer.plan.whole.branch_and_bound import nearest_plan
from optimizer.plan.whole.equations import exact_hit, hard_equations
from optimizer.plan.whole.neighbours import nearest_neighbour
from optimizer.plan.whole.rules import Judge, Rules

_WHOLE = 1e-6
# Past these, a lock is kept only if the plan so far happens to meet it.
_MAX_SEARCHES = 80
_MAX_LINES_SEARCHED = 40_000
_MAX_EQUATIONS = 40


class Plan(NamedTuple):
    cases: Vector
    kept: Rules


def whole_cases(judge: Judge, stage2: Vector, rules: Rules) -> Plan:
    rounded = np.rint(stage2)
    x = np.where(np.abs(stage2 - rounded) <= _WHOLE, rounded, stage2)
    search = _Search(judge, x)
    return search.plan(rules) or _giving_way(search, rules)


class _Search:
    def __init__(self, judge: Judge, x: Vector) -> None:
        self.judge, self.x = judge, x
        self.found: dict[Rules, Vector | None] = {}

    def plan(self, rules: Rules) -> Plan | None:
        if rules not in self.found:
            self.found[rules] = self._cases(rules)
        cases = self.found[rules]
        return None if cases is None else Plan(cases, rules)

    def _cases(self, rules: Rules) -> Vector | None:
        judge, x = self.judge, self.x
        if equations := hard_equations(judge, rules):
            if len(equations) > _MAX_EQUATIONS:
                return None
            rest = tuple(lock for lock in rules.locks if (lock.goal, lock.of) != equations[-1])
            start = self.plan(rules._replace(locks=rest))
            return None if start is None else exact_hit(judge, rules, equations[-1], x, start.cases)
        cases = nearest_neighbour(judge, rules, x)
        return nearest_plan(judge, rules, x) if cases is None else cases

    def also_keeping(self, plan: Plan, locks: tuple[Lock, ...]) -> Plan | None:
        rules = plan.kept._replace(locks=plan.kept.locks + locks)
        if all(self.judge.meets(lock, plan.cases) for lock in locks):
            return Plan(plan.cases, rules)
        may_search = len(self.found) < min(_MAX_SEARCHES, _MAX_LINES_SEARCHED // len(self.x))
        return self.plan(rules) if may_search else None


def _giving_way(search: _Search, rules: Rules) -> Plan:
    """Takes on each rule that still fits, by rank: hard limits, the budget, then each priority."""
    plan = search.plan(Rules(rules.capped, ())) or search.plan(Rules(False, ()))
    if plan is None:
        raise SolverError("No whole plan was found within the hard limits.")
    for _, group in groupby(rules.locks, attrgetter("priority")):
        tied = tuple(group)
        if together := search.also_keeping(plan, tied):
            plan = together
            continue
        for lock in tied:
            plan = search.also_keeping(plan, (lock,)) or plan
    return plan
