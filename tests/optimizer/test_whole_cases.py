from decimal import Decimal

import pytest

from benchmarks.solve import scenario as invented_hospital
from tests.optimizer.arithmetic import Arithmetic
from tests.optimizer.generated import awkward_scenario
from tests.optimizer.scenarios import example, in_a_ward, line, lock, small, solved


def met(result):
    return [entry["met"] for entry in result["locks"]]


def test_ordinary_rounding_gives_way_to_an_unlocked_budget():
    result = solved(small(line("A", 10, 0, 20), line("B", 100, 0, 200), budget=105_900))

    assert result["stage2"]["cases"] == pytest.approx({"A": 9.63, "B": 96.27}, abs=0.01)
    assert result["plan"]["cases"] == {"A": 9, "B": 96}


def test_a_ward_holds_exactly_where_floats_would_say_it_overflows():
    result = solved(small(line("A", 3, 3, 5, mean_stay=0.1), budget=5000, **in_a_ward(0.3)))

    assert result["plan"]["cases"] == {"A": 3}
    assert result["sheet"]["wards"][0]["full"]


def test_a_ward_overflowed_by_a_hair_is_infeasible():
    result = solved(small(line("A", 3, 3, 5, mean_stay=0.1), budget=5000, **in_a_ward(0.299999999999)))

    assert result["status"] == "infeasible"


@pytest.mark.parametrize("maximum", [9, 5])
def test_rounded_weight_units_cannot_lift_the_total_over_the_budget(maximum):
    result = solved(small(line("A", 5, 0, maximum, mean_weight=1.001), budget=5005))

    assert result["stage2"]["cases"] == pytest.approx({"A": 5})
    assert result["plan"]["cases"] == {"A": 4}


def test_a_budget_that_only_rounding_breaks_at_the_minimums_is_reported_missed():
    result = solved(small(line("A", 5, 5, 9, mean_weight=1.001), budget=5005, locks=[lock("budget")]))

    assert result["locks"] == [{"priority": 1, "deviation": 0.0, "met": False}]
    assert result["sheet"]["locks"][0]["miss"] == "5.00"


def test_locks_may_push_a_line_beyond_floor_and_ceiling():
    services = [{"code": "S"}, {"code": "T", "weight_target": 25}]
    lines = (line("CHEAP", 100, 0, 200), line("DEAR", 2, 0, 9, service="T", mean_weight=10))
    locks = [lock("budget"), lock("service_weight", 2, of="T")]

    result = solved(small(*lines, budget=125_000, services=services, locks=locks))

    assert result["stage2"]["cases"] == pytest.approx({"CHEAP": 100, "DEAR": 2.5})
    assert result["plan"]["cases"] == {"CHEAP": 95, "DEAR": 3}
    assert met(result) == [True, True]


@pytest.mark.parametrize(("first", "cases"), [("S", {"A": 3, "B": 2}), ("T", {"A": 2, "B": 3})])
def test_the_last_priority_gives_way_when_no_whole_plan_keeps_both(first, cases):
    lines = (line("A", 3, 0, 9, mean_stay=1), line("B", 3, 0, 9, mean_stay=1, service="T"))
    services = [{"code": code, "ward": "W", "weight_target": 2.5} for code in "ST"]
    locks = [lock("service_weight", 1 if code == first else 2, of=code) for code in "ST"]

    result = solved(small(*lines, budget=9000, **in_a_ward(5) | {"services": services}, locks=locks))

    assert result["plan"]["cases"] == cases
    assert met(result) == [True, False]
    assert [entry["deviation"] for entry in result["locks"]] == [0, 0]


@pytest.mark.parametrize(("budget", "is_met"), [("10999.99", True), ("11000", False), ("9999.99", False)])
def test_an_exact_budget_is_met_when_short_by_less_than_the_dearest_case(budget, is_met):
    assert met(solved(small(line("A", 10, 10, 10), budget=budget, locks=[lock("budget")]))) == [is_met]


@pytest.mark.parametrize("name", ["district", "temple", "temple-by-drg"])
def test_a_floor_on_a_budget_that_stage_2_just_reaches_is_hit_to_the_cent(name):
    document = example(name) | {"locks": [lock("budget", sense="at_least")]}

    result = solved(document)

    assert Decimal(result["contract"]["total"]) == Decimal(document["goals"]["budget"])


@pytest.mark.parametrize("name", ["district", "temple", "temple-by-drg"])
def test_a_mean_locked_exactly_is_hit_exactly(name):
    document = example(name) | {"locks": [lock("budget"), lock("mean_weight", 2, sense="exactly")]}

    result = solved(document)

    assert Arithmetic(document).gap("mean_weight", None, result["plan"]["cases"]) == 0
    assert met(result) == [True, True]


def test_many_tight_service_locks_are_all_kept():
    document = invented_hospital(160, 3)
    document["locks"] += [lock("service_weight", 4, of=service["code"]) for service in document["services"]]
    figures, result = Arithmetic(document), solved(document)

    _, kept = figures.kept_by(result["stage2"]["cases"])

    assert len(kept) > 10
    assert all(figures.meets(one, result["plan"]["cases"]) for one in kept)


def test_plans_far_from_stage_2_are_found_without_a_word_on_standard_output(capfd):
    for seed in (188, 228, 504, 930):
        result = solved(awkward_scenario(seed))
        assert (
            max(abs(result["plan"]["cases"][code] - x) for code, x in result["stage2"]["cases"].items()) > 2
        )

    assert capfd.readouterr() == ("", "")
