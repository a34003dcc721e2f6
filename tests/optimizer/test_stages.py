import pytest

from optimizer import SolverError
from optimizer.plan import highs, solution, stages
from optimizer.plan.whole.plan import Plan
from tests.optimizer.scenarios import example, in_a_ward, line, lock, small, solved


def test_a_line_forced_far_from_its_target_leaves_the_others_even():
    lines = (line("FORCED", 100, 0, 50), line("A", 100, 0, 200), line("B", 300, 0, 600))

    result = solved(small(*lines, budget=410_000))

    assert result["stage2"]["max_deviation"] == 0.5
    assert result["stage2"]["cases"] == pytest.approx({"FORCED": 50, "A": 90, "B": 270})


def test_a_line_without_a_target_stays_at_its_minimum():
    result = solved(small(line("A", 10, 0, 10), line("NONE", 0, 2, 50), budget=99_000))

    assert result["plan"]["cases"] == {"A": 10, "NONE": 2}
    assert result["sheet"]["lines"][1]["deviation"] is None


def test_tied_locks_hold_their_sum_and_leave_stage_2_to_share_it():
    lines = (line("A", 100, 0, 200, mean_stay=1), line("B", 100, 0, 200, mean_stay=1))
    locks = [lock("activity", of="A"), lock("activity", of="B")]

    result = solved(small(*lines, budget=200_000, locks=locks, **in_a_ward(160)))

    assert result["locks"] == [{"priority": 1, "deviation": pytest.approx(0.4), "met": False}]
    assert result["plan"]["cases"] == {"A": 80, "B": 80}


def test_one_goal_may_be_locked_in_two_senses():
    locks = [lock("budget", 1, sense="at_most"), lock("budget", 2, sense="at_least")]

    result = solved(small(line("A", 10, 0, 20), budget=12_500, locks=locks))

    assert [(entry["met"], entry["miss"]) for entry in result["sheet"]["locks"]] == [
        (True, "0.00"),
        (False, "500.00"),
    ]


def test_a_plan_without_discharges_has_no_means():
    document = small(line("A", 10, 0, 0), budget=1000, method="paper", passes=5)
    document["goals"] |= {"mean_weight": 1, "mean_stay": 1}

    result = solved(document)

    assert (result["plan"]["mean_weight"], result["plan"]["mean_stay"]) == (None, None)
    assert result["passes"] == {"done": 1, "converged": False}


def test_passes_stop_once_the_discharges_settle():
    assert solved(example("district-paper-passes"))["passes"] == {"done": 2, "converged": True}


def test_the_result_names_its_versions():
    assert set(solved(example("district"))["versions"]) == {"optimizer", "scipy", "numpy"}


def test_a_failed_solve_is_an_error(monkeypatch):
    monkeypatch.setattr(highs._core._Highs, "run", lambda solver: None)

    with pytest.raises(SolverError, match="status 'Not Set'"):
        solved(example("district"))


@pytest.mark.parametrize(
    ("name", "spoil", "complaint"),
    [
        ("district", lambda model, x: x * 1.001, "loses stage 1's values"),
        ("district", lambda model, x: x * 2, "leaves a line's bounds"),
        ("district-ward-full", lambda model, x: model.target, "overflows"),
        ("district-three-locks", lambda model, x: x * 0.999, "does not hold a lock"),
    ],
)
def test_a_wrong_stage_2_is_an_error(monkeypatch, name, spoil, complaint):
    honest = stages.solve_stage2
    monkeypatch.setattr(stages, "solve_stage2", lambda model, *rest: spoil(model, honest(model, *rest)))

    with pytest.raises(SolverError, match=complaint):
        solved(example(name))


def test_a_plan_over_the_budget_is_an_error(monkeypatch):
    monkeypatch.setattr(solution, "whole_cases", lambda judge, x, rules, effort: Plan(x // 1 + 1, rules))

    with pytest.raises(SolverError, match="budget"):
        solved(example("district"))
