"""What it would take to meet a missed lock, or every activity target."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from optimizer.analyses.changes import Change, changed, remedy
from optimizer.analyses.levers import Lever, levers_for
from optimizer.analyses.overflow import SHARE_STEPS, overflow_remedies
from optimizer.analyses.steps import first_zero, least_enough
from optimizer.analyses.trial import Trial
from optimizer.money import CENT, exactly
from optimizer.plan.locks import solve_locks
from optimizer.plan.minimax import spread_evenly
from optimizer.plan.model import Model
from optimizer.plan.rows import Vector
from optimizer.plan.scenario import Scenario, json_value
from optimizer.plan.sheet import Entry
from optimizer.plan.solution import Solution, solve_model
from optimizer.plan.stages import conflicts
from optimizer.plan.whole.integer_program import Effort
from optimizer.plan.whole.plan import whole_cases
from optimizer.plan.whole.rules import STAGE_TOLERANCE, Judge

_MAX_LOCKS = 5
_TRIES = 8
# The work allowed, in lines solved. It is counted, not timed, so that load cannot change the answers.
_ALLOWANCE = 300_000
_OVERHEAD_LINES = 300
# The most that the integer program's work counts for in one solve.
_DEAREST_SOLVE = 40_000
# With more lines than this, the integer program is tried only at these hundredths above the estimate.
_FEW_LINES = 200
_MARGINS = (1, 4, 16)


class _Spent(Exception):
    pass


def what_it_would_take(scenario: Scenario) -> Entry:
    """The smallest single changes that mend each missed lock, or an infeasible scenario."""
    model = Model(scenario)
    if conflicts(model):
        return {"remedies": overflow_remedies(model), "full_activity": None, "omitted": 0}
    solution = solve_model(model)
    missed = [index for index, lock in enumerate(scenario.locks) if not solution.meets(lock)]
    missed.sort(key=lambda index: scenario.locks[index].priority)
    study = _Study(solution, missed[:_MAX_LOCKS])
    studied = sum(map(study.mend, missed[:_MAX_LOCKS]))
    return {
        "remedies": study.remedies,
        "full_activity": full_activity(solution),
        "omitted": len(missed) - studied,
    }


class _Study:
    """A change mends a lock when the new plan meets it, and still meets every lock that the old one met."""

    def __init__(self, solution: Solution, missed: list[int]) -> None:
        self.solution, self.scenario, self.missed = solution, solution.model.scenario, missed
        self.met = [lock for lock in self.scenario.locks if solution.meets(lock)]
        self.remedies: list[Entry] = []
        self.allowance = _ALLOWANCE
        # The missed locks have levers in common, and one step 0 answers for them all.
        self.misses: dict[tuple[Change, ...], dict[int, float]] = {}

    def mend(self, index: int) -> bool:
        """Adds the lock's remedies, and says whether every lever was tried."""
        lock, model = self.scenario.locks[index], self.solution.model
        rounding_only = model.lock_deviation([lock], self.solution.stages.stage2) <= STAGE_TOLERANCE
        try:
            for lever in levers_for(self.solution, lock, rounding_only=rounding_only):
                if lever.most > 0 and (steps := self._steps(index, lever)):
                    self._add(index, lever, steps)
        except _Spent:
            return False
        return True

    def _add(self, index: int, lever: Lever, steps: int) -> None:
        changes = lever.changes(steps)
        share = steps / SHARE_STEPS if lever.is_share and len(changes) > 1 else None
        found = remedy(lever.kind, changes, lock=index, goal=lever.goal, of=lever.of, share=share)
        if found not in self.remedies:
            self.remedies.append(found)

    def _steps(self, index: int, lever: Lever) -> int | None:
        """Step 0 alone finds the neighbourhood; whole solves confirm the answer and the step before it."""
        wanted = (self.scenario.locks[index], *self.met)
        trial_of = cache(lambda changes: Trial(self._model_after(changes), wanted))

        def changes(steps: int) -> tuple[Change, ...]:
            return tuple(lever.changes(steps)) if steps else ()

        def trial(steps: int) -> Trial:
            return trial_of(changes(steps))

        estimate = lever.estimate or first_zero(lambda steps: self._miss(index, changes(steps)), lever.most)
        if not estimate:
            return None
        if len(self.scenario.lines) > _FEW_LINES:
            return self._nearly_least(trial, estimate, lever.most)
        return least_enough(lambda steps: self._mends(trial(steps), math.inf), estimate, lever.most, _TRIES)

    def _nearly_least(self, trial: Callable[[int], Trial], estimate: int, most: int) -> int | None:
        """The least step that is easy to round, unless a step well below it is enough too.

        Near the least change the locks leave almost no room, and each try of the integer program takes
        seconds.
        """
        easy = least_enough(lambda steps: bool(trial(steps).verdict), estimate, most, _TRIES)
        hundredth = math.ceil(estimate / 100)
        # With no easy step many rows are tight, and a search beyond floor and ceiling is the last resort.
        for margin, runs in zip(_MARGINS, (2, 2, 2) if easy else (1, 1, math.inf), strict=True):
            steps = min(most, estimate + margin * hundredth)
            if easy and (easy <= steps + hundredth or self.allowance < _DEAREST_SOLVE):
                break
            if self.allowance < _DEAREST_SOLVE:
                raise _Spent
            if self._mends(trial(steps), runs):
                return steps
        return easy

    def _miss(self, index: int, changes: tuple[Change, ...]) -> float:
        """By how much step 0 then misses this lock and those that were met."""
        if changes not in self.misses:
            self.misses[changes] = self._misses_in(self._model_after(changes))
        miss = self.misses[changes][index]
        return miss if miss > STAGE_TOLERANCE else 0.0

    def _misses_in(self, model: Model) -> dict[int, float]:
        if conflicts(model):
            return dict.fromkeys(self.missed, np.inf)
        point, locks = solve_locks(model).point, self.scenario.locks
        assert point is not None
        lost = model.lock_deviation(self.met, point)
        return {index: lost + model.lock_deviation([locks[index]], point) for index in self.missed}

    def _mends(self, trial: Trial, runs: float) -> bool:
        if trial.verdict is None:
            trial.round(effort := Effort(runs))
            self.allowance -= min(effort.work, _DEAREST_SOLVE)
        return bool(trial.verdict)

    def _model_after(self, changes: tuple[Change, ...]) -> Model:
        self.allowance -= len(self.scenario.lines) + _OVERHEAD_LINES
        if self.allowance < 0:
            raise _Spent
        return Model(changed(self.scenario, changes), self.solution.model)


def targets_within_reach(judge: Judge) -> Vector:
    """The targets, cut evenly only where a bound, a ward or a resource leaves no choice."""
    model = judge.model
    x = spread_evenly(model, model.hard_region()._replace(high=model.asked), model.low)
    return whole_cases(judge, x, judge.rules_after(x)._replace(capped=False, locks=(), as_asked=True)).cases


def full_activity(solution: Solution) -> Entry:
    """The price of the targets that are within reach."""
    model, judge, budget = solution.model, solution.judge, solution.judge.budget
    cases = targets_within_reach(judge)
    needed = max(CENT, judge.contract(cases).total)
    change = Change("budget", None, budget, needed)
    replanned = solve_model(Model(changed(model.scenario, [change]), model)).cases
    limited = np.zeros(len(cases), dtype=bool)
    for capacity in model.capacities:
        if capacity.overflows(model.asked):
            limited[capacity.row.columns[capacity.row.values > 0]] = True
    reachable = {line.code: int(cases[model.position[line.code]]) for line in model.scenario.lines}
    with exactly():
        extra = needed - budget
    return {
        "budget": json_value(needed),
        "extra": json_value(extra),
        "discharges": int(model.discharges(cases)),
        "short": [
            {"code": line.code, "target": line.target, "reachable": reachable[line.code]}
            for line in model.scenario.lines
            if reachable[line.code] < line.target
        ],
        "changes": [change.to_dict()],
        # Lines that share a full limit may be rounded another way.
        "confirmed": bool((replanned >= cases - limited).all()),
    }
