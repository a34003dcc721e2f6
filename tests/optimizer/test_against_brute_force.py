"""On tiny scenarios every whole plan can be tried, and the rules for whole cases applied to the letter."""

import math
from itertools import product

import pytest

from tests.optimizer.arithmetic import Arithmetic, sense_of
from tests.optimizer.generated import fair_scenario, tiny_scenario
from tests.optimizer.scenarios import solved


def distance(plan, stage2):
    """Cases beyond floor and ceiling, then cases from stage 2."""
    beyond = sum(
        max(0, plan[code] - math.ceil(volume - 1e-6), math.floor(volume + 1e-6) - plan[code])
        for code, volume in stage2.items()
    )
    return beyond, sum(abs(plan[code] - volume) for code, volume in stage2.items())


def allowed_plans(figures, stage2):
    """The plans that keep the hard limits, and then each rule in order of rank that can still be kept."""
    codes = [line["code"] for line in figures.lines]
    every_plan = (
        dict(zip(codes, cases, strict=True)) for cases in product(*map(figures.range_of, figures.lines))
    )
    most = figures.most_cases(stage2)
    plans = [
        plan
        for plan in every_plan
        if figures.within_limits(plan) and all(plan[code] <= most[code] for code in codes)
    ]
    capped, locks = figures.kept_by(stage2)
    if capped:
        plans = [plan for plan in plans if figures.total(plan) <= figures.budget] or plans
    locks.sort(key=lambda lock: (lock["priority"], lock["goal"], lock.get("of", ""), sense_of(lock)))
    for lock in locks:
        plans = [plan for plan in plans if figures.meets(lock, plan)] or plans
    for code in sorted(codes, key=lambda code: (-stage2[code], code)):
        plans = [plan for plan in plans if plan[code] or stage2[code] < 0.499999] or plans
    return plans


def compare_with_brute_force(document):
    result = solved(document)
    plan, stage2 = result["plan"]["cases"], result["stage2"]["cases"]

    plans = allowed_plans(Arithmetic(document), stage2)

    assert plan in plans
    # The fair method goes on to spend what the nearest plan leaves idle.
    if document["method"] != "fair":
        assert distance(plan, stage2) == pytest.approx(
            min(distance(other, stage2) for other in plans), abs=1e-5
        )


def is_quick(document):
    return math.prod(line["max"] - line["min"] + 1 for line in document["lines"]) <= 400


QUICK_SEEDS = [seed for seed in range(120) if is_quick(tiny_scenario(seed))]


@pytest.mark.parametrize("seed", QUICK_SEEDS)
def test_the_plan_is_the_nearest_that_the_rules_allow(seed):
    compare_with_brute_force(tiny_scenario(seed))


@pytest.mark.parametrize("seed", QUICK_SEEDS[:30])
def test_a_fair_plan_keeps_every_rule_that_can_be_kept(seed):
    compare_with_brute_force(fair_scenario(seed, tiny_scenario))
