"""Figures of very different sizes in one scenario. Each named case once ended in a SolverError."""

import pytest

from tests.optimizer.generated import awkward_scenario, fair_scenario, lopsided_scenario
from tests.optimizer.properties import hard_limits_hold, the_contract_adds_up
from tests.optimizer.scenarios import solved

HUGE = {"target": 10**8, "max": 10**8}
VAST_BUDGET = {"budget": "1000000000000"}


def check(document):
    result = solved(document)
    hard_limits_hold(document, result)
    the_contract_adds_up(document, result)
    return result


def edited(seed, lines=None, **parts):
    document = awkward_scenario(seed)
    for index, values in (lines or {}).items():
        document["lines"][index] |= values
    return document | {key: document[key] | values for key, values in parts.items()}


def test_a_small_excess_beside_a_huge_one_still_counts_in_stage_2():
    check(edited(29, {4: HUGE}, goals=VAST_BUDGET))


def test_a_lock_is_held_when_one_price_is_a_cent():
    check(edited(67, prices={"surgical": "0.01"}))


def test_a_huge_lines_faint_coefficient_is_not_dropped_from_a_held_lock():
    check(edited(69, {0: HUGE}))


def test_a_vast_budget_tied_with_other_locks_overflows_no_ward():
    check(edited(602, goals=VAST_BUDGET))


def test_a_huge_price_that_no_line_uses_does_not_hide_the_budget():
    document = edited(831, prices={"medical": "1000000000"})

    assert check(document)["plan"]["funding"] <= float(document["goals"]["budget"])


def test_a_target_far_above_what_is_funded_still_finds_its_level():
    check(edited(1052, {10: HUGE}))


def test_stage_2_does_not_raise_the_largest_deviation_beside_a_huge_price():
    document = edited(1741, {1: {"price": "1000000000"}})
    document["services"][1]["weight_target"] = 0.001

    result = check(document)

    assert result["stage2"]["max_deviation"] <= result["stage1"]["max_deviation"]


def test_a_budget_of_one_cent_is_checked_in_cases_not_in_shares_of_itself():
    wide = {index: {"min": 0, "max": most} for index, most in enumerate((10**6, 99_999, 10**8, 10**8, 10**6))}

    check(edited(2211, wide, goals={"budget": "0.01"}))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(40))
def test_lopsided_scenarios_solve_without_warnings(seed):
    check(lopsided_scenario(seed))
    check(fair_scenario(seed, lopsided_scenario))
