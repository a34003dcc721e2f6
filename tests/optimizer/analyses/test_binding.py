import pytest

from optimizer import Scenario, apply_changes, solve, why
from tests.optimizer.scenarios import example, line, lock, small


def test_each_effect_is_what_solving_again_gives():
    scenario = Scenario.from_dict(example("district-ward-full"))
    before = solve(scenario).to_dict()["stage2"]

    limits = why(scenario)["limits"]

    assert [(limit["kind"], limit["of"], limit["binds"]) for limit in limits] == [
        ("budget", None, True),
        ("ward", "P1", True),
    ]
    for limit in limits:
        after = solve(apply_changes(scenario, limit)).to_dict()["stage2"]
        for key in ("funding", "discharges", "weight", "max_deviation"):
            assert limit["effect"][key] == pytest.approx(after[key] - before[key], abs=1e-3)


def test_two_limits_that_stop_the_same_line_do_not_bind_one_at_a_time():
    resources = [{"code": code, "available": 50} for code in ("R1", "R2")]
    document = small(line("A", 90, 0, 99, uses={"R1": 1, "R2": 1}), budget=90_000, resources=resources)

    limits = why(Scenario.from_dict(document))["limits"]

    assert [(limit["of"], limit["binds"]) for limit in limits] == [
        (None, False),
        ("R1", False),
        ("R2", False),
    ]


def test_a_lock_binds_only_if_lifting_it_moves_the_plan():
    document = example("district") | {"locks": [lock("budget"), lock("activity", 2, of="CADERA")]}

    _, budget, hips = why(Scenario.from_dict(document))["limits"]

    assert (budget["lock"], budget["binds"], hips["lock"], hips["binds"]) == (0, False, 1, True)
    assert {"code": "CADERA", "change": pytest.approx(-4.27, abs=0.01)} in hips["lines"]


def test_lines_held_off_their_targets_by_a_bound_are_listed():
    document = small(line("A", 90, 0, 70), line("B", 10, 10, 10), line("C", 5, 8, 9), budget=88_000)

    assert why(Scenario.from_dict(document))["bounds"] == {"min": ["C"], "max": ["A"]}


def test_the_work_is_bounded_and_the_rest_is_counted():
    document = example("temple")
    document["locks"] = [lock("activity", of=one["code"]) for one in document["lines"][:30]]

    answer = why(Scenario.from_dict(document))

    assert (len(answer["limits"]), answer["omitted"]) == (16, 15)
