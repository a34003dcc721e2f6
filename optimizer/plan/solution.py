"""A feasible scenario, solved from its locks to its price, and checked."""

from typing import NamedTuple

from optimizer.plan.checks import check_plan, check_stages
from optimizer.plan.model import Model
from optimizer.plan.pricing import Contract
from optimizer.plan.rows import Vector
from optimizer.plan.scenario import Lock
from optimizer.plan.stages import Stages, solve_stages
from optimizer.plan.whole.integer_program import Effort
from optimizer.plan.whole.plan import whole_cases
from optimizer.plan.whole.rules import Judge
from optimizer.plan.whole.top_up import topped_up


class Solution(NamedTuple):
    model: Model
    judge: Judge
    stages: Stages
    cases: Vector
    contract: Contract

    def meets(self, lock: Lock) -> bool:
        return self.judge.meets(lock, self.cases)


def checked_stages(model: Model) -> Stages:
    stages = solve_stages(model)
    check_stages(model, stages)
    return stages


def solve_model(model: Model) -> Solution:
    return rounded(Judge(model), checked_stages(model), Effort())


def rounded(judge: Judge, stages: Stages, effort: Effort) -> Solution:
    model = judge.model
    plan = whole_cases(judge, stages.stage2, judge.rules_after(stages.stage2), effort)
    if model.is_fair:
        plan = plan._replace(cases=topped_up(judge, stages, plan.kept, plan.cases))
    contract = judge.contract(plan.cases)
    check_plan(judge, stages.stage2, plan, contract)
    return Solution(model, judge, stages, plan.cases, contract)
