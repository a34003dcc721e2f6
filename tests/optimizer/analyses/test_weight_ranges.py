import pytest

from optimizer import Scenario, weight_ranges
from tests.optimizer.scenarios import example, line, small, solved


def ranges(document):
    return {entry["goal"]: entry for entry in weight_ranges(Scenario.from_dict(document))["weights"]}


def plan_at(document, goal, share):
    others = {key: weight for key, weight in document["weights"].items() if key != goal}
    weights = {key: weight / sum(others.values()) * (1 - share) for key, weight in others.items()}
    return solved(document | {"weights": weights | {goal: share}})["stage2"]["cases"]


@pytest.mark.parametrize("name", ["district", "fair/stay-goal", "fair/cut"])
def test_the_plan_stays_within_each_range_and_moves_just_outside(name):
    document = example(name)
    same = pytest.approx(solved(document)["stage2"]["cases"], abs=1e-4)

    for goal, entry in ranges(document).items():
        least, most = entry["from"], entry["to"]
        assert least <= entry["share"] <= most
        assert all(plan_at(document, goal, share) == same for share in (least, (least + most) / 2, most))
        beyond = (round(least - 0.01, 2), round(most + 0.01, 2))
        assert all(plan_at(document, goal, share) != same for share in beyond if 0 <= share <= 1)


def test_the_range_ends_where_a_cut_stops_being_worth_it():
    # A case less closes 1/90 of the budget's gap and opens 1/100 of the line's.
    entry = ranges(small(line("A", 100, 0, 100), budget=90_000))["budget"]

    assert (entry["share"], entry["from"], entry["to"], entry["no_effect"]) == (0.9, 0.48, 1, None)


def test_a_weight_with_no_effect_says_why():
    document = example("fair/money-to-spare")
    document["goals"] |= {"mean_weight": 0, "mean_stay": 9}

    assert {goal: entry["no_effect"] for goal, entry in ranges(document).items()} == {
        "budget": "locked",
        "activity": "met",
        "service_weight": "met",
        "mean_weight": "no_goal",
        "mean_stay": "met",
    }


def test_a_lone_weight_and_one_that_the_bounds_outweigh():
    document = small(line("A", 10, 8, 8), budget=1000, weights={"budget": 1})

    assert [ranges(document)[goal]["no_effect"] for goal in ("budget", "activity")] == [
        "only_weight",
        "outweighed",
    ]


def test_an_infeasible_scenario_has_no_ranges():
    assert ranges(example("district-infeasible")) == {}
