"""The whole-case plan, and which rules give way when no plan keeps them all."""

from bisect import bisect_left
from collections.abc import Callable
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from optimizer.errors import SolverError
from optimizer.plan.model import GoalKey
from optimizer.plan.rows import Vector, clip
from optimizer.plan.scenario import Lock
from optimizer.plan.whole.equations import exact_hit, far_hit, hard_equations, in_other_equations
from optimizer.plan.whole.integer_program import Effort, IntegerProgram
from optimizer.plan.whole.neighbours import nearest_neighbour
from optimizer.plan.whole.rules import WHOLE, Judge, Rules

# Past these, a rule is kept only if the plan so far happens to meet it.
_MAX_SEARCHES = 80
_MAX_LINES_SEARCHED = 40_000
_MAX_EQUATIONS = 40
_MAX_WORK = 600_000


class Plan(NamedTuple):
    cases: Vector
    kept: Rules


def whole_cases(judge: Judge, stage2: Vector, rules: Rules, effort: Effort | None = None) -> Plan:
    rounded = np.rint(stage2)
    x = np.where(np.abs(stage2 - rounded) <= WHOLE, rounded, stage2)
    search = _Search(judge, x, effort or Effort())
    return search.plan(rules) or _giving_way(search, rules)


class _Search:
    def __init__(self, judge: Judge, x: Vector, effort: Effort) -> None:
        self.judge, self.x, self.effort = judge, x, effort
        self.found: dict[Rules, Vector | None] = {}

    def plan(self, rules: Rules) -> Plan | None:
        asked = rules._replace(locks=_distinct(rules.locks))
        if asked not in self.found:
            self.found[asked] = self._cases(asked)
        cases = self.found[asked]
        return None if cases is None else Plan(cases, rules)

    def _cases(self, rules: Rules) -> Vector | None:
        low, high = self.judge.bounds(rules)
        if not self.judge.leaves_hope(rules, low, high):
            return None
        x = clip(self.x, low, high)
        equations = hard_equations(self.judge, rules)
        cases = (
            self._hit(exact_hit, rules, equations, x)
            if equations
            else nearest_neighbour(self.judge, rules, x)
        )
        if cases is None and (self.effort.work < _MAX_WORK or not rules.locks):
            program = IntegerProgram(self.judge, rules, x, self.effort)
            cases = program.nearest()
            for search in (far_hit, self._hit_apart):
                if cases is None and equations and program.gave_up:
                    cases = self._hit(search, rules, equations, x)
        return np.floor(x) if cases is None and self.judge.allows(np.floor(x), rules) else cases

    def _hit(
        self, search: Callable[..., Vector | None], rules: Rules, equations: list[GoalKey], x: Vector
    ) -> Vector | None:
        """Searches for the last equation, from a plan that keeps all the other rules."""
        rest = tuple(lock for lock in rules.locks if (lock.goal, lock.of) != equations[-1])
        start = self.plan(rules._replace(locks=rest)) if len(equations) <= _MAX_EQUATIONS else None
        return start and search(self.judge, rules, equations[-1], x, start.cases)

    def _hit_apart(self, judge: Judge, rules: Rules, key: GoalKey, x: Vector, start: Vector) -> Vector | None:
        """The integer program over the lines that no other equation needs, which are often few enough."""
        held = in_other_equations(judge, rules, key)
        if not held.any():
            return None
        return IntegerProgram(judge, rules, np.where(held, start, x), self.effort, held).nearest()

    def also_keeping(self, plan: Plan, field: str, more: tuple[Any, ...]) -> Plan:
        """The plan that also keeps these locks or open lines: all of them, or else each that still fits."""
        rules = plan.kept._replace(**{field: getattr(plan.kept, field) + more})
        if self.judge.allows(plan.cases, rules):
            return Plan(plan.cases, rules)
        may_search = len(self.found) < min(_MAX_SEARCHES, _MAX_LINES_SEARCHED // len(self.x))
        if may_search and (found := self.plan(rules)):
            return found
        for one in more if len(more) > 1 else ():
            plan = self.also_keeping(plan, field, (one,))
        return plan


def _distinct(locks: tuple[Lock, ...]) -> tuple[Lock, ...]:
    """The same demands without ranks or repeats, so that no failed search is made twice."""
    unranked = dict.fromkeys(lock._replace(priority=0) for lock in locks)
    return tuple(
        lock
        for lock in unranked
        if lock.sense != "exactly"
        or not all(lock._replace(sense=side) in unranked for side in ("at_least", "at_most"))
    )


def _giving_way(search: _Search, rules: Rules) -> Plan:
    """Takes on each rule that still fits, by rank: hard limits, the budget, each priority, the open lines."""
    least = Rules(rules.capped, as_asked=rules.as_asked)
    plan = (
        _short_of_the_hopeless(search, least, rules.locks)
        or search.plan(least)
        or search.plan(least._replace(capped=False))
    )
    if plan is None:
        raise SolverError("No whole plan was found within the hard limits.")
    for _, tied in groupby(rules.locks[len(plan.kept.locks) :], attrgetter("priority")):
        plan = search.also_keeping(plan, "locks", tuple(tied))
    largest_first = sorted(rules.open_lines, key=lambda line: -search.x[line])
    return search.also_keeping(plan, "open_lines", tuple(largest_first))


def _short_of_the_hopeless(search: _Search, least: Rules, locks: tuple[Lock, ...]) -> Plan | None:
    """If the bounds alone defeat a priority, those before it usually fit together, in one search."""

    def is_hopeless(last: int) -> bool:
        rules = least._replace(locks=locks[: last + 1])
        return not search.judge.leaves_hope(rules, *search.judge.bounds(rules))

    first = bisect_left(range(len(locks)), True, key=is_hopeless)
    if first == len(locks):
        return None
    return search.plan(
        least._replace(locks=tuple(one for one in locks if one.priority < locks[first].priority))
    )
