import pytest

from optimizer import InvalidScenario, occupancy_for_risk
from optimizer.plan.full_wards import full_risk
from tests.optimizer.scenarios import line, small, solved


def by_recursion(beds, load):
    risk = 1.0
    for bed in range(1, beds + 1):
        risk = load * risk / (bed + load * risk)
    return risk


@pytest.mark.parametrize(("beds", "load", "risk"), [(10, 5, 0.0184), (28, 25.2, 0.086), (100, 90, 0.027)])
def test_known_risks(beds, load, risk):
    assert full_risk(beds, load) == pytest.approx(risk, rel=0.005)


@pytest.mark.parametrize("beds", [0, 1, 7, 300, 20_000])
@pytest.mark.parametrize("occupancy", [0, 0.01, 0.9, 1, 1.3, 2.2])
def test_the_closed_form_agrees_with_erlangs_recursion(beds, occupancy):
    assert full_risk(beds + 0.9, beds * occupancy) == pytest.approx(
        by_recursion(beds, beds * occupancy), abs=1e-6
    )


@pytest.mark.parametrize("beds", [5, 28, 100.5])
def test_the_limit_for_a_risk_is_the_highest_within_it(beds):
    limit = occupancy_for_risk(beds, 0.02)

    assert full_risk(beds, beds * limit) <= 0.02 < full_risk(beds, beds * (limit + 0.001))


def test_the_limit_stays_between_0_and_1():
    assert (occupancy_for_risk(0, 0.5), occupancy_for_risk(10**9, 0.5)) == (0, 1)


@pytest.mark.parametrize(("beds", "risk"), [(-1, 0.1), (10, 1.5), (10, "low"), (float("nan"), 0.1)])
def test_a_bad_question_is_refused(beds, risk):
    with pytest.raises(InvalidScenario):
        occupancy_for_risk(beds, risk)


def ward(**figures):
    parts = {"wards": [{"code": "W", "beds": 10, **figures}], "services": [{"code": "S", "ward": "W"}]}
    return solved(small(line("A", 100, 0, 100, mean_stay=5), budget=100_000, **parts))["sheet"]["wards"][0]


def test_the_sheet_gives_the_risk_and_what_longer_stays_would_do():
    entry = ward(days=100, max_occupancy=0.525)

    assert entry["full_risk"] == pytest.approx(0.0184, abs=1e-4)
    assert [
        (one["longer"], one["used"], one["occupancy"], one["overflows"]) for one in entry["longer_stays"]
    ] == [
        (0.05, 525, 0.525, False),
        (0.1, 550, 0.55, True),
    ]
    assert entry["longer_stays"][1]["full_risk"] == pytest.approx(by_recursion(10, 5.5))


def test_a_ward_that_never_opens_has_no_risk():
    assert ward(days=0)["full_risk"] is None
