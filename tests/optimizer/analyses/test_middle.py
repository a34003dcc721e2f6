import pytest

from optimizer import InvalidScenario, Scenario, middle_ground, solve
from tests.optimizer.scenarios import example, line, lock, small

A = Scenario.from_dict(
    small(
        line("BOTH", 100, 90, 110),
        line("OLD", 40, 30, 50, kind="singular", price="500"),
        budget=100_000,
        weights={"budget": 1},
        locks=[lock("activity", of="OLD")],
    )
)
B = Scenario.from_dict(
    small(
        line("NEW", 80, 0, 80, service="T"),
        line("BOTH", 200, 150, 250),
        budget=200_000,
        weights={"activity": 50},
        prices={"medical": "2000", "surgical": "2000"},
        services=[{"code": "S"}, {"code": "T", "weight_target": 80}],
        fixed_amounts=[{"name": "Teaching", "amount": "1000"}],
    )
)


def volumes(scenario):
    return {one.code: (one.target, one.min, one.max) for one in scenario.lines}


def test_a_quarter_of_the_way_with_differing_lines():
    middle = middle_ground(A, B, 0.25)

    assert middle.goals.budget == 125_000
    assert volumes(middle) == {"BOTH": (125, 105, 145), "OLD": (30, 22, 38), "NEW": (20, 0, 20)}
    assert middle.weights == (0.75, 0.25, 0, 0, 0)
    assert (middle.services[1].weight_target, middle.fixed_amounts[0].amount) == (20, 250)
    assert (middle.prices, middle.locks) == (A.prices, A.locks)
    assert solve(middle).status == "solved"


def test_the_ends_are_the_two_scenarios():
    assert middle_ground(A, B, 0) == A
    assert volumes(middle_ground(A, B, 1)) == volumes(B)


def test_a_lock_on_a_line_that_is_gone_is_dropped():
    assert middle_ground(A, B, 1).locks == ()


def test_terms_impose_their_prices_locks_and_locked_levels():
    terms = small(
        line("OLD", 33, 0, 99, kind="singular", price="650"),
        budget=111_000,
        prices={"medical": "1500", "surgical": "1600"},
        locks=[lock("budget"), lock("activity", 2, of="OLD")],
    )
    terms = Scenario.from_dict(terms)

    middle = middle_ground(A, B, 0.5, terms)

    assert (middle.prices, middle.locks, middle.goals.budget) == (terms.prices, terms.locks, 111_000)
    assert (middle.lines[1].target, middle.lines[1].price, middle.lines[0].target) == (33, 650, 150)


@pytest.mark.parametrize("fraction", [0, 0.001, 0.5, 0.999, 1])
def test_unrelated_scenarios_still_give_a_valid_one(fraction):
    a, b = (Scenario.from_dict(example(name)) for name in ("district-whole-activity", "plainview"))

    assert solve(middle_ground(a, b, fraction)).status == "solved"


@pytest.mark.parametrize("fraction", [-0.1, 1.1, float("nan"), "half", None])
def test_a_fraction_outside_0_to_1_is_refused(fraction):
    with pytest.raises(InvalidScenario, match="fraction"):
        middle_ground(A, B, fraction)


def test_importances_are_blended_and_the_method_is_the_nearer_ones():
    a, b = (Scenario.from_dict(example(name)) for name in ("district", "fair/urology-protected"))

    middle = middle_ground(a, b, 0.75)

    assert middle.method == "fair"
    assert {one.code: one.importance for one in middle.lines if one.importance != 1} == {
        "URO-M": 2.5,
        "URO-Q": 2.5,
    }
