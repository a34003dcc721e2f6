import json

import pytest

from optimizer import Scenario, trade_off_curve
from tests.optimizer.generated import awkward_scenario
from tests.optimizer.scenarios import example, in_a_ward, line, small, solved


def test_the_curve_spans_what_bounds_and_beds_allow():
    document = small(line("A", 100, 50, 200, mean_weight=2, mean_stay=1), budget=170_000, **in_a_ward(150))

    points = trade_off_curve(Scenario.from_dict(document))["points"]

    assert (points[0]["budget"], points[-1]["budget"]) == ("100000", "300000")
    assert [point["budget"] for point in points if point["current"]] == ["170000"]
    for point in points:
        cases = float(point["budget"]) / 2000
        figures = (point["discharges"], point["weight"], point["max_deviation"])
        assert figures == pytest.approx((cases, 2 * cases, abs(cases / 100 - 1)))


def test_an_infeasible_scenario_has_remedies_but_no_curve():
    result = solved(example("district-infeasible"), explain=True)

    assert result["curve"] == {"points": []}
    assert result["what_it_would_take"]["remedies"] == result["remedies"] != []


@pytest.mark.parametrize("seed", range(103, 107))
def test_every_budget_on_the_curve_is_spent(seed):
    result = solved(awkward_scenario(seed), explain=True)

    assert json.loads(json.dumps(result, allow_nan=False)) == result
    points = result["curve"]["points"]
    assert [point["funding"] for point in points] == pytest.approx(
        [float(one["budget"]) for one in points], abs=0.05
    )


def test_under_the_fair_method_the_curve_levels_off_at_the_one_price_of_the_targets():
    result = solved(example("fair/money-to-spare"), explain=True)

    *_, turn, own = result["curve"]["points"]

    assert turn["budget"] == result["what_it_would_take"]["full_activity"]["budget"] == "20106422"
    assert (own["current"], own["discharges"], own["max_deviation"]) == (True, turn["discharges"], 0)


def test_a_fair_budget_that_must_be_spent_still_raises_the_curve():
    points = trade_off_curve(Scenario.from_dict(example("fair/must-spend")))["points"]

    assert points[-1]["funding"] == pytest.approx(float(points[-1]["budget"]), abs=0.05)
    assert points[-1]["funding"] > 20_700_000
