import pytest

from tests.optimizer.easing import verdicts
from tests.optimizer.generated import as_a_new_draft, awkward_scenario, fair_scenario
from tests.optimizer.scenarios import example, in_a_ward, line, lock, small, solved


def reasons(document):
    return {
        entry["code"]: entry["reason"]
        and {key: value for key, value in entry["reason"].items() if value is not None}
        for entry in solved(document)["sheet"]["lines"]
    }


def test_each_line_names_what_holds_it():
    lines = (
        line("MONEY", 100, 0, 200),
        line("BEDS", 100, 0, 200, mean_stay=1),
        line("HOURS", 100, 0, 200, mean_stay=0.01, uses={"THEATRE": 1}),
        line("CAPPED", 100, 0, 50),
        line("UNWANTED", 0, 5, 50),
        line("LOCKED", 100, 0, 200),
    )
    resources = [{"code": "THEATRE", "available": 60}]
    document = as_a_new_draft(small(*lines, budget=375_000, resources=resources, **in_a_ward(70.6)))
    document["locks"].append(lock("activity", 2, of="LOCKED"))

    assert reasons(document) == {
        "MONEY": {"kind": "budget", "goal": "budget", "lock": 0},
        "BEDS": {"kind": "ward", "of": "W"},
        "HOURS": {"kind": "resource", "of": "THEATRE"},
        "CAPPED": {"kind": "bound", "bound": "max"},
        "UNWANTED": {"kind": "bound", "bound": "min"},
        "LOCKED": None,
    }


def test_a_lock_that_raises_a_line_and_the_rounding_that_pays_for_it():
    services = [{"code": "S"}, {"code": "T", "weight_target": 25}]
    lines = (line("CHEAP", 100, 0, 200), line("DEAR", 2, 0, 9, service="T", mean_weight=10))
    locks = [lock("budget", sense="at_most"), lock("service_weight", 2, of="T")]

    assert reasons(small(*lines, budget=125_000, method="fair", services=services, locks=locks)) == {
        "CHEAP": {"kind": "rounding"},
        "DEAR": {"kind": "lock", "of": "T", "goal": "service_weight", "lock": 1},
    }


@pytest.mark.parametrize(
    "name",
    ["district-ward-full", "district-whole-activity", "district-three-locks", "temple"]
    + [f"fair/{name}" for name in ("cut", "must-spend", "stay-goal", "urology-protected")],
)
def test_easing_the_reason_brings_an_examples_line_nearer(name):
    found = list(verdicts(example(name)).values())

    assert set(found) <= {"eases", "suffices"}
    assert found.count("eases") > len(found) / 2


@pytest.mark.parametrize("seed", range(30))
def test_every_reason_of_a_new_draft_survives_easing(seed):
    assert set(verdicts(as_a_new_draft(fair_scenario(seed))).values()) <= {"eases", "suffices", "rounding"}


@pytest.mark.parametrize("make", [awkward_scenario, fair_scenario])
@pytest.mark.parametrize("seed", [17, 18, 21, 25, 32, 48, 56, 62, 64, 67, 82, 101])
def test_reasons_survive_easing_where_goals_and_locks_pull_against_each_other(make, seed):
    assert "WRONG" not in verdicts(make(seed)).values()


def with_shorter_stays(document, share):
    return document | {
        "lines": [one | {"mean_stay": one["mean_stay"] * (1 - share)} for one in document["lines"]]
    }


@pytest.mark.parametrize("beds", [40, 38])
def test_the_shorter_stays_spare_the_cuts_and_a_step_less_does_not(beds):
    document = example("fair/stay-goal")
    document["wards"][0]["beds"] = beds
    share = solved(document)["sheet"]["shorter_stays"]["share"]

    enough, too_little = (
        solved(with_shorter_stays(document, tried))["sheet"] for tried in (share, share - 0.001)
    )

    assert all(entry["reason"]["kind"] != "goal" for entry in enough["lines"] if entry["reason"])
    assert enough["shorter_stays"] is None
    assert too_little["shorter_stays"]["share"] == 0.001


def test_shorter_stays_are_given_in_days_too():
    lines = (line("SHORT", 100, 0, 100, mean_stay=2), line("LONG", 100, 0, 100, mean_stay=8))
    document = small(*lines, budget=200_000, method="fair", locks=[lock("mean_stay")])
    document["goals"]["mean_stay"] = 4

    assert solved(document)["sheet"]["shorter_stays"] == {"share": 0.2, "days": 1}
