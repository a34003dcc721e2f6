"""The whole-case plan, and which rules give way when no plan keeps them all."""

from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from optimizer.errors import SolverError
from optimizer.rows import Vector
from optimizer.whole.further import nearest_plan
from optimizer.whole.neighbours import nearest_neighbour
from optimizer.whole.rules import Judge, Rules

_WHOLE = 1e-6


class Plan(NamedTuple):
    cases: Vector
    kept: Rules


def whole_cases(judge: Judge, stage2: Vector) -> Plan:
    rounded = np.rint(stage2)
    x = np.where(np.abs(stage2 - rounded) <= _WHOLE, rounded, stage2)
    search = _Search(judge, x)
    rules = judge.rules_after(stage2)
    return search.plan(rules) or _giving_way(search, rules)


class _Search:
    def __init__(self, judge: Judge, x: Vector) -> None:
        self.judge, self.x = judge, x
        self.failed: set[Rules] = set()

    def plan(self, rules: Rules) -> Plan | None:
        if rules in self.failed:
            return None
        cases = nearest_neighbour(self.judge, rules, self.x).cases
        if cases is None:
            cases = nearest_plan(self.judge, rules, self.x)
        if cases is None:
            self.failed.add(rules)
        return None if cases is None else Plan(cases, rules)

    def also_keeping(self, plan: Plan, more: Rules) -> Plan | None:
        rules = Rules(plan.kept.capped or more.capped, plan.kept.locks + more.locks)
        return Plan(plan.cases, rules) if self.judge.allows(plan.cases, rules) else self.plan(rules)


def _giving_way(search: _Search, rules: Rules) -> Plan:
    """Rules are taken on by rank: hard limits, the budget, then each priority. One that does not fit is left."""
    plan = search.plan(Rules(rules.capped, ())) or search.plan(Rules(False, ()))
    if plan is None:
        raise SolverError("No whole plan was found within the hard limits.")
    for _, group in groupby(rules.locks, attrgetter("priority")):
        tied = tuple(group)
        if together := search.also_keeping(plan, Rules(False, tied)):
            plan = together
            continue
        for lock in tied:
            plan = search.also_keeping(plan, Rules(False, (lock,))) or plan
    return plan
