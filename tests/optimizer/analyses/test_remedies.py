from decimal import Decimal

import pytest

from optimizer import InvalidScenario, Scenario, apply_changes, solve, what_it_would_take
from tests.optimizer.generated import awkward_scenario
from tests.optimizer.scenarios import example, in_a_ward, line, lock, locked_temple, small, squeezed_temple

STEPS = {"mean_weight": "0.001", "mean_stay": "0.001", "max_occupancy": "0.001", "weight_target": "0.01"}


def a_little_less(remedy):
    """Each way of falling one step short: of any one limit, or of the share that many lines move by."""
    changes = remedy["changes"]
    if remedy["share"]:
        steps = round(remedy["share"] * 10_000) - 1
        sign = 1 if remedy["kind"] == "maximums" else -1
        yield [
            change | {"to": change["from"] + sign * (change["from"] * steps // 10_000)} for change in changes
        ]
        return
    for short in changes:
        before, after = Decimal(str(short["from"])), Decimal(str(short["to"]))
        step = min(Decimal(STEPS.get(short["field"], 1)), abs(after - before)).copy_sign(after - before)
        yield [change | {"to": after - step} if change is short else change for change in changes]


def locks_met(scenario):
    result = solve(scenario).to_dict()
    return (
        {index for index, one in enumerate(result["sheet"]["locks"]) if one["met"]}
        if "sheet" in result
        else None
    )


def check_remedies(document):
    scenario = Scenario.from_dict(document)
    before, remedies = locks_met(scenario), what_it_would_take(scenario)["remedies"]

    def mends(changes, index):
        after = locks_met(apply_changes(scenario, {"changes": changes}))
        return after is not None and (before is None or after >= before | {index})

    for remedy in remedies:
        assert mends(remedy["changes"], remedy["lock"]), remedy
        assert not any(mends(changes, remedy["lock"]) for changes in a_little_less(remedy)), remedy
    return remedies


def single_changes(remedies):
    singles = (remedy["changes"][0] for remedy in remedies if len(remedy["changes"]) == 1)
    return [(change["field"], change["of"], change["to"]) for change in singles]


def overflowing(seed):
    document = awkward_scenario(seed)
    for ward in document["wards"]:
        ward["beds"] *= 0.8
    for resource in document["resources"]:
        resource["available"] *= 0.9
    return document


def test_an_infeasible_ward_needs_beds_or_lower_minimums():
    remedies = check_remedies(example("district-infeasible"))

    assert [remedy["kind"] for remedy in remedies] == ["capacity", "minimums", "minimums"]
    assert single_changes(remedies) == [("beds", "P1", 35), ("min", "MIR-M", 1654)]


def test_a_ward_held_below_its_beds_may_just_raise_its_occupancy():
    document = example("district")
    document["wards"][0]["max_occupancy"] = 0.85

    assert ("max_occupancy", "P1", 0.872) in single_changes(check_remedies(document))


def test_a_lock_squeezed_by_the_budget_needs_money_a_lower_target_or_lower_minimums():
    remedies = check_remedies(example("district-budget-first"))

    assert [(remedy["kind"], remedy["goal"]) for remedy in remedies] == [
        ("goal", "activity"),
        ("goal", "budget"),
        ("minimums", None),
    ]
    assert single_changes(remedies) == [("target", "MIR-M", 2001), ("budget", None, "18678411")]


def test_a_lock_squeezed_by_a_ward_needs_beds():
    document = example("district-ward-full") | {"locks": [lock("activity", of="MIR-M")]}

    assert ("beds", "P1", 43) in single_changes(check_remedies(document))


def test_a_lock_squeezed_by_theatre_hours_needs_hours():
    resources = [{"code": "THEATRE", "available": 100}]
    document = small(line("A", 90, 0, 99, uses={"THEATRE": 1.5}), budget=90_000, resources=resources)

    remedies = check_remedies(document | {"locks": [lock("activity", of="A")]})

    assert single_changes(remedies) == [("target", "A", 66), ("available", "THEATRE", 135)]


def test_a_locked_target_above_its_maximum_needs_that_maximum():
    remedies = check_remedies(small(line("A", 90, 0, 70), budget=90_000, locks=[lock("activity", of="A")]))

    assert single_changes(remedies) == [("target", "A", 70), ("max", "A", 90)]


def test_a_budget_too_large_to_spend_must_come_within_a_case_of_the_dearest_plan():
    remedies = check_remedies(small(line("A", 9, 0, 10), budget=15_000, locks=[lock("budget")]))

    assert single_changes(remedies) == [("budget", None, "10999"), ("max", "A", 15)]


def test_missed_means_have_remedies():
    document = example("district") | {"locks": [lock("budget"), lock("mean_stay", 2), lock("mean_weight", 3)]}
    document["goals"]["mean_stay"] = 3.8

    assert {remedy["lock"] for remedy in check_remedies(document)} == {1, 2}


def test_a_long_scenario_gets_a_budget_for_each_lock_within_the_limit_on_solves():
    answer = what_it_would_take(Scenario.from_dict(squeezed_temple()))

    budgets = {one["lock"]: one["changes"][0]["to"] for one in answer["remedies"] if one["goal"] == "budget"}
    assert budgets == {5: "96219322", 6: "96363305", 7: "96465914", 8: "96530256", 9: "96607446"}
    assert answer["omitted"] == 1


@pytest.mark.parametrize(
    ("document", "least"),
    [
        (
            locked_temple(lock("mean_weight"), mean_weight=2.02),
            {
                (1, "goal", "mean_weight"): 0.035,
                (1, "goal", "budget"): 4_289_333,
                (1, "minimums", None): 0.0371,
            },
        ),
        (
            locked_temple(lock("mean_stay"), lock("mean_weight"), mean_stay=5.2, mean_weight=2.2),
            {
                (1, "goal", "mean_stay"): 0.256,
                (1, "minimums", None): 0.2106,
                (1, "maximums", None): 0.4032,
                (2, "goal", "mean_weight"): 0.444,
            },
        ),
    ],
    ids=["one mean", "both means"],
)
def test_a_long_scenario_that_is_hard_to_round_keeps_every_remedy(document, least):
    scenario = Scenario.from_dict(document)

    answer = what_it_would_take(scenario)

    remedies = {(one["lock"], one["kind"], one["goal"]): one for one in answer["remedies"]}
    assert (remedies.keys(), answer["omitted"]) == (least.keys(), 0)
    for key, remedy in remedies.items():
        change = remedy["changes"][0]
        size = remedy["share"] or abs(float(change["to"]) - float(change["from"]))
        assert 0.9999 < size / least[key] < 1.02
        assert locks_met(apply_changes(scenario, remedy)) >= {0, remedy["lock"]}


@pytest.mark.parametrize("make", [awkward_scenario, overflowing])
def test_generated_scenarios_are_mended_by_each_answer_and_not_by_less(make):
    documents = (make(seed) for seed in range(2, 17))

    assert sum(len(check_remedies(one)) for one in documents if len(one["lines"]) < 10) > 5


def test_the_full_activity_budget_meets_every_target_and_a_cent_less_does_not():
    scenario = Scenario.from_dict(example("district"))
    targets = {one.code: one.target for one in scenario.lines}

    answer = what_it_would_take(scenario)["full_activity"]

    assert (answer["budget"], answer["extra"], answer["short"], answer["confirmed"]) == (
        "20106422",
        "954002",
        [],
        True,
    )
    assert solve(apply_changes(scenario, answer)).to_dict()["plan"]["cases"] == targets
    less = {"changes": [{"field": "budget", "to": "20106421.99"}]}
    assert solve(apply_changes(scenario, less)).to_dict()["plan"]["cases"] != targets


def test_full_activity_stops_where_capacity_does():
    lines = (line("A", 100, 0, 200, mean_stay=1), line("B", 50, 0, 200), line("C", 30, 0, 20))

    answer = what_it_would_take(Scenario.from_dict(small(*lines, budget=1000, **in_a_ward(80))))[
        "full_activity"
    ]

    assert answer["budget"] == "150000"
    assert [(short["code"], short["reachable"]) for short in answer["short"]] == [("A", 80), ("C", 20)]


def test_full_activity_is_not_confirmed_when_a_lock_keeps_the_plan_off_its_targets():
    assert not what_it_would_take(Scenario.from_dict(example("district-three-locks")))["full_activity"][
        "confirmed"
    ]


@pytest.mark.parametrize(
    "changes",
    [
        None,
        [7],
        [{"field": "name", "to": "x"}],
        [{"field": "beds", "of": ["P1"], "to": 1}],
        [{"field": "budget"}],
    ]
    + [[{"field": "beds", "of": "P1", "to": value}] for value in (-1, "many", {})],
)
def test_changes_that_do_not_fit_are_refused(changes):
    with pytest.raises(InvalidScenario):
        apply_changes(Scenario.from_dict(example("district")), {"changes": changes})
