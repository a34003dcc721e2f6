"""What a planner may expect of a new draft: the fair method, default weights and the budget as a ceiling."""

import random
from fractions import Fraction

import pytest

from optimizer import InvalidScenario, Scenario
from tests.optimizer.arithmetic import Arithmetic
from tests.optimizer.generated import as_a_new_draft, fair_scenario
from tests.optimizer.properties import no_further_case_fits
from tests.optimizer.scenarios import example, line, lock, small, solved

DRAFTS = [*range(40), "temple"]


def draft(key):
    return as_a_new_draft(example(key) if key == "temple" else fair_scenario(key))


def with_budget(document, budget):
    return document | {"goals": document["goals"] | {"budget": f"{float(budget):.2f}"}}


def with_room(document):
    """No ward, resource or bound stands between a line and its target."""
    lines = [
        one | {"min": min(one["min"], one["target"]), "max": max(one["max"], one["target"]), "uses": {}}
        for one in document["lines"]
    ]
    services = [service | {"ward": None} for service in document["services"]]
    return document | {"lines": lines, "services": services}


def targets(document):
    return {one["code"]: one["target"] for one in document["lines"]}


@pytest.mark.parametrize("key", DRAFTS)
def test_no_line_is_above_what_was_asked_and_no_further_case_fits(key):
    document = draft(key)

    result = solved(document)

    for entry in result["sheet"]["lines"]:
        assert max(entry["stage1"], entry["stage2"], entry["plan"]) <= max(entry["target"], entry["min"])
    no_further_case_fits(document, result)


@pytest.mark.parametrize("key", DRAFTS)
def test_with_money_and_room_the_plan_is_the_targets(key):
    document = with_room(draft(key))
    price = Arithmetic(document).total(targets(document))

    for budget in (price + Fraction(1, 100), price * 2 + 1):
        assert solved(with_budget(document, budget))["plan"]["cases"] == targets(document)


@pytest.mark.parametrize("sense", [None, "exactly", "at_most", "at_least"])
@pytest.mark.parametrize("key", DRAFTS)
def test_a_budget_that_is_the_price_of_the_targets_buys_exactly_them(key, sense):
    document = with_room(draft(key)) | {"locks": [lock("budget", sense=sense)] if sense else []}

    result = solved(with_budget(document, Arithmetic(document).total(targets(document))))

    assert result["plan"]["cases"] == targets(document)
    assert all(entry["met"] for entry in result["locks"])


@pytest.mark.parametrize(
    ("weight", "budget", "sense"),
    [(1.004, 6000, "exactly"), (1.004, 6000, "at_most"), (1.005, 6010, "exactly"), (1.005, 6010, "at_least")],
)
def test_the_rounding_of_weight_units_moves_no_cheap_line(weight, budget, sense):
    lines = (
        line("A", 1, 1, 1, mean_weight=weight),
        line("VISITS", 5000, 0, 9000, kind="outpatient", price="1"),
    )

    result = solved(small(*lines, budget=budget, method="fair", locks=[lock("budget", sense=sense)]))

    assert abs(result["stage2"]["cases"]["VISITS"] - 5000) > 3
    assert result["plan"]["cases"] == {"A": 1, "VISITS": 5000}


@pytest.mark.parametrize("sense", ["exactly", "at_most", "at_least"])
@pytest.mark.parametrize(("weight", "budget"), [(1.004, 1050), (1.005, 1060)])
def test_the_price_of_the_targets_buys_them_where_bounds_leave_stage_2_short_of_it(weight, budget, sense):
    lines = (line("A", 1, 1, 1, mean_weight=weight), line("VISITS", 50, 48, 52, kind="outpatient", price="1"))

    result = solved(small(*lines, budget=budget, method="fair", locks=[lock("budget", sense=sense)]))

    assert (result["plan"]["cases"], result["locks"][0]["met"]) == ({"A": 1, "VISITS": 50}, True)


@pytest.mark.parametrize("key", DRAFTS)
def test_more_money_or_a_lower_target_elsewhere_lowers_no_line(key):
    document, draw = with_room(draft(key)), random.Random(key)
    document = with_budget(document, Arithmetic(document).total(targets(document)) * 0.96 + 1)
    before = solved(document)["stage2"]["cases"]
    lowered = draw.choice(document["lines"])
    lines = [
        one | {"target": -(-one["target"] * 7 // 10)} if one is lowered else one for one in document["lines"]
    ]

    richer = solved(with_budget(document, float(document["goals"]["budget"]) * draw.uniform(1, 1.06)))
    relieved = solved(document | {"lines": lines})

    for code, cases in before.items():
        assert richer["stage2"]["cases"][code] >= cases - 1e-6
        assert relieved["stage2"]["cases"][code] >= cases - 1e-6 or code == lowered["code"]


def test_idle_money_goes_to_the_deepest_cuts_by_importance_however_cheap_the_cases():
    visits = {"kind": "outpatient", "price": "0.01"}
    lines = (
        line("DEAR", 10, 0, 10, mean_weight=10),
        line("A", 10**7, 0, 10**7, **visits),
        line("B", 10**7, 0, 10**7, importance=3, **visits),
    )

    result = solved(as_a_new_draft(small(*lines, budget=286_000)))

    assert result["stage2"]["cases"]["DEAR"] == pytest.approx(9.4)
    assert result["plan"]["cases"] == {"DEAR": 9, "A": 9_700_000, "B": 9_900_000}


def test_idle_money_does_not_undo_a_goal_that_someone_weighted():
    result = solved(example("fair/stay-goal"))

    assert float(result["contract"]["total"]) < 18_800_000
    assert result["plan"]["mean_stay"] == pytest.approx(result["stage2"]["mean_stay"], abs=0.002)


def test_a_lock_raises_lines_only_as_far_as_it_must():
    services = [{"code": "S", "weight_target": 220}, {"code": "T"}]
    lines = (line("A", 100, 0, 200), line("B", 100, 0, 200), line("C", 100, 0, 200, service="T"))
    locks = [lock("service_weight", of="S")]

    result = solved(small(*lines, budget=900_000, method="fair", services=services, locks=locks))

    assert result["plan"]["cases"] == {"A": 110, "B": 110, "C": 100}


@pytest.mark.parametrize("method", ["standard", "fair", "paper"])
def test_a_line_of_importance_3_takes_a_third_of_the_cut(method):
    lines = (line("A", 100, 0, 200, importance=3), line("B", 100, 0, 200))

    result = solved(small(*lines, budget=188_000, method=method, locks=[lock("budget")]))

    assert result["plan"]["cases"] == {"A": 97, "B": 91}
    assert result["stage2"]["max_deviation"] == pytest.approx(0.09)


def test_importance_is_written_only_where_it_is_not_1():
    document = small(line("A", 9, 0, 9, importance=1), line("B", 9, 0, 9, importance=2.5), budget=1000)

    written = Scenario.from_dict(document).to_dict()["lines"]

    assert [one.get("importance") for one in written] == [None, 2.5]


@pytest.mark.parametrize(
    ("importance", "code"),
    [(0, "too_small"), (0.09, "too_small"), (101, "too_large"), ("high", "not_a_number")],
)
def test_an_importance_out_of_range_is_refused(importance, code):
    with pytest.raises(InvalidScenario) as refusal:
        Scenario.from_dict(small(line("A", 9, 0, 9, importance=importance), budget=1000))

    assert [(error.path, error.code) for error in refusal.value.errors] == [("lines[0].importance", code)]
