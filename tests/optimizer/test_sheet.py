import pytest

from tests.optimizer.scenarios import line, lock, small, solved


@pytest.fixture(scope="module")
def sheet():
    document = small(
        line("B", 100, 0, 80, mean_weight=2, mean_stay=5, uses={"THEATRE": 1.5}),
        line("A", 20, 0, 40, kind="outpatient", price="50"),
        budget=161_000,
        wards=[{"code": "W", "beds": 2, "days": 250, "max_occupancy": 0.9}],
        services=[{"code": "S", "ward": "W", "weight_target": 200}],
        resources=[{"code": "THEATRE", "unit": "h", "available": 121}],
        locks=[lock("activity", of="B")],
    )
    document["goals"]["mean_stay"] = 4
    return solved(document)["sheet"]


def part(entry, *keys):
    return tuple(entry[key] for key in keys)


def test_lines_keep_the_scenarios_order(sheet):
    assert [
        part(entry, "code", "plan", "deviation", "amount", "bound", "locked") for entry in sheet["lines"]
    ] == [
        ("B", 80, -0.2, "160000.00", "max", True),
        ("A", 20, 0, "1000.00", None, False),
    ]


def test_a_service_counts_only_inpatients_as_discharges(sheet):
    keys = ("discharges", "other_cases", "weight", "weight_gap", "stays", "funding")

    assert part(sheet["services"][0], *keys) == (80, 20, 160, -0.2, 400, "161000.00")


def test_wards_and_resources_show_their_use(sheet):
    assert part(sheet["wards"][0], "used", "available", "occupancy", "full") == (400, 450, 0.8, False)
    assert part(sheet["resources"][0], "used", "available", "full") == (120, 121, True)


def test_goals_show_wanted_and_reached(sheet):
    assert [
        part(goal, "goal", "of", "wanted", "reached", "gap", "met", "locked") for goal in sheet["goals"]
    ] == [
        ("budget", None, "161000", "161000.00", 0, True, False),
        ("mean_stay", None, 4, 5, 0.2, False, False),
        ("service_weight", "S", 200, 160, -0.2, False, False),
        ("activity", "B", 100, 80, -0.2, False, True),
        ("activity", "A", 20, 20, 0, True, False),
    ]


def test_a_missed_lock_gives_the_size_of_the_miss(sheet):
    assert part(sheet["locks"][0], "wanted", "reached", "miss", "deviation", "met") == (
        100,
        80,
        20,
        0.2,
        False,
    )


def test_a_verdict_comes_with_the_tolerance_that_decided_it():
    services = [{"code": "S", "weight_target": 21}]
    locks = [
        lock("budget"),
        lock("service_weight", of="S", sense="exactly"),
        lock("service_weight", 2, of="S"),
    ]

    sheet = solved(
        small(line("A", 10, 10, 10, mean_weight=2), budget=21_500, services=services, locks=locks)
    )["sheet"]

    assert [part(entry, "reached", "tolerance", "met") for entry in sheet["locks"]] == [
        ("20000.00", "2000.00", True),
        (20, 2, True),
        (20, 0, False),
    ]
    assert [part(goal, "tolerance", "weighted") for goal in sheet["goals"]] == [
        ("2000.00", True),
        (0, False),
        (0, True),
    ]
