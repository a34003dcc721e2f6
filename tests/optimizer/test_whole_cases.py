import ctypes
import os
import sys
from decimal import Decimal

import pytest

from benchmarks.solve import scenario as invented_hospital
from optimizer.plan.whole import integer_program
from tests.optimizer.arithmetic import Arithmetic
from tests.optimizer.scenarios import example, fault, in_a_ward, line, lock, small, solved


def met(result):
    return [entry["met"] for entry in result["locks"]]


def furthest_move(result):
    return max(abs(result["plan"]["cases"][code] - x) for code, x in result["stage2"]["cases"].items())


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
def test_a_budget_locked_from_both_sides_is_hit_to_the_cent(name):
    document = example(name) | {
        "locks": [lock("budget", sense="at_most"), lock("budget", 2, sense="at_least")]
    }

    result = solved(document)

    assert Decimal(result["contract"]["total"]) == Decimal(document["goals"]["budget"])


@pytest.mark.parametrize("name", ["district", "temple", "temple-by-drg"])
def test_a_floor_on_the_budget_outranks_its_cap_and_bends_no_line(name):
    document = example(name) | {"locks": [lock("budget", sense="at_least")]}

    result = solved(document)

    assert Decimal(result["contract"]["total"]) > Decimal(document["goals"]["budget"])
    assert furthest_move(result) < 1


@pytest.mark.parametrize("name", ["district", "temple", "temple-by-drg"])
def test_a_mean_locked_exactly_is_met_within_one_case_and_bends_no_line(name):
    document = example(name) | {"locks": [lock("budget"), lock("mean_weight", 2, sense="exactly")]}

    result = solved(document)

    mean = result["sheet"]["locks"][1]
    assert met(result) == [True, True]
    assert 0 < abs(mean["reached"] - mean["wanted"]) <= mean["tolerance"] < 0.001
    assert furthest_move(result) < 1


@pytest.mark.parametrize("name", ["district", "temple", "temple-by-drg"])
def test_a_mean_locked_from_both_sides_is_hit_exactly(name):
    pinned = [lock("mean_weight", 2, sense=sense) for sense in ("at_least", "at_most")]
    document = example(name) | {"locks": [lock("budget"), *pinned]}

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


def test_the_fair_method_raises_no_line_while_it_cuts_others():
    assert solved(fault("raised-while-cutting"))["plan"]["cases"]["BIRTH"] == 1051
    assert max(solved(fault("raised-while-cutting", method="fair"))["plan"]["cases"].values()) == 1000


def test_the_fair_method_spends_what_rounding_leaves_idle():
    assert solved(fault("money-unspent", method="fair"))["plan"]["cases"] == {"CHEAP": 100, "DEAR": 9}


@pytest.mark.parametrize("method", ["standard", "fair", "paper"])
def test_rounding_closes_no_rare_line(method):
    assert solved(fault("rare-line-closed", method=method))["plan"]["cases"] == {
        "COMMON": 979,
        "TRANSPLANT": 1,
    }


def test_a_rare_line_closes_when_the_budget_leaves_no_choice():
    lines = (line("COMMON", 100, 100, 100), line("RARE", 1, 0, 1, mean_weight=10))

    result = solved(small(*lines, budget=109_000, locks=[lock("budget", sense="at_most")]))

    assert (result["stage2"]["cases"]["RARE"], result["plan"]["cases"]["RARE"]) == (0.9, 0)


@pytest.mark.parametrize("name", ["budget-at-least-missed", "eleven-usual-locks"])
def test_every_lock_that_can_be_kept_is_kept(name):
    assert all(met(solved(fault(name))))


def test_a_faint_use_of_a_resource_that_the_minimums_fill_is_solved():
    assert solved(fault("solver-error-faint-use"))["plan"]["cases"] == {"L00": 3722, "L01": 1558, "L08": 2426}


@pytest.mark.skipif(sys.platform != "linux", reason="calls the C library")
def test_what_the_integer_solver_prints_goes_nowhere_and_python_still_prints(capfd, monkeypatch):
    library, honest = ctypes.CDLL(None), integer_program.milp

    def talkative(*args, **options):
        library.printf(b"from C\n")
        os.write(1, b"from Python\n")
        return honest(*args, **options)

    monkeypatch.setattr(integer_program, "milp", talkative)
    solved(fault("rare-line-closed"))
    library.printf(b"afterwards\n")
    library.fflush(None)

    assert set(capfd.readouterr().out.splitlines()) == {"from Python", "afterwards"}
