import json
import random
from decimal import Decimal

import pytest
from django.core.management import call_command

from optimizer import InvalidScenario, Scenario, split
from optimizer.splitting.hospital import costs_of
from tests.optimizer.generated import awkward_scenario
from tests.optimizer.scenarios import EXAMPLES, example, line, lock, small

CENT = Decimal("0.01")
# From a separate implementation.
EXPECTED = {
    "guarantees": [171378947.37, 74000000.0, 19521052.63, 24600000.0],
    "rhode-island": [
        *(2988584.77, 3587462.94, 3477816.2, 2955501.19, 15658393.82, 2721532.42),
        *(8508074.47, 114810.3, 3689241.44, 10195902.43, 2302680.02),
    ],
}


def region(budget, *hospitals, **more):
    numbered = [{"code": f"H{number}", **hospital} for number, hospital in enumerate(hospitals)]
    return {"format": 1, "budget": str(budget), "hospitals": numbered, **more}


def amounts(document):
    return {hospital["code"]: Decimal(hospital["amount"]) for hospital in split(document)["hospitals"]}


def shares(document):
    return [(Decimal(hospital["amount"]), hospital["bound"]) for hospital in split(document)["hospitals"]]


@pytest.mark.parametrize("name", EXPECTED)
def test_the_examples_match_their_reference(name):
    result = split(json.loads((EXAMPLES / "split" / f"{name}.json").read_text()))

    assert (result["status"], result["unallocated"]) == ("solved", "0.00")
    assert [float(each["amount"]) for each in result["hospitals"]] == pytest.approx(EXPECTED[name], abs=0.011)


def drawn_region(draw):
    def hospital():
        claim = draw.choice([0, 7, 10**4, 10**4, draw.randrange(10**10)])
        bounds = {key: str(int(claim * draw.uniform(0.7, 1.2) + 3) * CENT) for key in ("floor", "ceiling")}
        chosen = {key: bound for key, bound in bounds.items() if draw.random() < 0.5}
        return {"claim": str(claim * CENT), "importance": draw.choice([1, 1, 0.3, 2, 7]), **chosen}

    hospitals = [hospital() for _ in range(draw.randrange(12))]
    floors = sum(Decimal(each.get("floor", 0)) for each in hospitals)
    claims = sum(Decimal(each["claim"]) for each in hospitals)
    money = max(floors, int(claims * draw.randrange(50, 140)) * CENT)
    return region(money + 5, *hospitals, reserve="5")


def test_amounts_add_up_keep_their_bounds_never_fall_with_more_money_and_ignore_order():
    for seed in range(400):
        draw = random.Random(seed)
        document = drawn_region(draw)
        budget, given = Decimal(document["budget"]), document["hospitals"]

        result, got = split(document), amounts(document)
        richer = amounts(document | {"budget": str(budget + draw.choice([CENT, 1, 10**7]))})
        shuffled = amounts(document | {"hospitals": draw.sample(given, len(given))})

        assert sum(got.values()) + Decimal(result["unallocated"]) + 5 == budget
        for hospital, share in zip(given, result["hospitals"], strict=True):
            code, floor = hospital["code"], Decimal(hospital.get("floor", 0))
            ceiling = max(floor, Decimal(hospital.get("ceiling", budget)))
            assert floor <= got[code] <= ceiling
            assert got[code] == {"floor": floor, "ceiling": ceiling, None: got[code]}[share["bound"]]
            assert share["bound"] or result["unallocated"] == "0.00"
            assert richer[code] >= got[code] - CENT
            assert abs(shuffled[code] - got[code]) <= CENT


@pytest.mark.parametrize("seed", range(12))
def test_every_plan_fits_its_amount(seed):
    drawn = (awkward_scenario(8 * seed + number) for number in range(8))
    costed = [(scenario, costs_of(Scenario.from_dict(scenario))) for scenario in drawn]
    feasible = [(scenario, costs) for scenario, costs in costed if costs]
    least, most = (sum(getattr(costs, end) for _, costs in feasible) for end in ("least", "most"))
    budget = least + int(max(most - least, 0) * (seed % 4) / 3)

    result = split(region(budget, *({"scenario": scenario} for scenario, _ in feasible)))

    assert result["hospitals"]
    assert all(Decimal(each["plan"]["total"]) <= Decimal(each["amount"]) for each in result["hospitals"])


def test_importance_halves_a_cut_and_doubles_a_rise():
    hospitals = {"claim": 100}, {"claim": 100, "importance": 2}

    assert shares(region(170, *hospitals)) == [(80, None), (90, None)]
    assert shares(region(230, *hospitals)) == [(110, None), (120, None)]


def test_a_floor_outranks_a_ceiling_and_what_no_one_can_take_is_left_over():
    document = region(500, {"claim": 100, "floor": 90, "ceiling": 50}, {"claim": 100, "ceiling": 110})

    assert shares(document) == [(90, "floor"), (110, "ceiling")]
    assert split(document)["unallocated"] == "300.00"


def test_no_money_goes_where_there_are_no_beds_for_it():
    scenario = example("district") | {
        "wards": [{"code": "W", "beds": 10, "days": 100}],
        "services": [{"code": "S", "ward": "W"}],
        "lines": [
            {"code": code, "service": "S", "kind": "medical", "target": 100, "min": 10, "max": 150}
            | {"mean_weight": 1, "mean_stay": stay}
            for code, stay in (("SHORT", 4), ("LONG", 8))
        ],
    }

    assert shares(region(10**6, {"scenario": scenario})) == [((150 + 50) * 1830, "ceiling")]
    assert shares(region(20 * 1830, {"scenario": scenario})) == [(20 * 1830, "floor")]


def test_the_amount_outranks_the_scenarios_own_locks_even_when_it_is_nothing():
    scenario = small(
        line("A", 100, 0, 100), budget=1, locks=[lock("activity", of="A"), lock("budget", sense="at_least")]
    )
    whole = costs_of(Scenario.from_dict(scenario)).targets

    plans = [
        split(region(budget, {"scenario": scenario}))["hospitals"][0]["plan"] for budget in (whole / 2, 0)
    ]

    assert [(plan["discharges"], plan["max_deviation"]) for plan in plans] == [(50, 0.5), (0, 1)]


@pytest.mark.parametrize(
    ("hospital", "more", "path", "code"),
    [
        ({}, {}, "hospitals[0].claim", "no_claim"),
        ({"claim": -1}, {}, "hospitals[0].claim", "negative"),
        ({"claim": 1, "importance": 0}, {}, "hospitals[0].importance", "too_small"),
        ({"claim": 1, "floor": "0.001"}, {}, "hospitals[0].floor", "too_precise"),
        ({"claim": 1}, {"reserve": 101}, "reserve", "reserve_above_budget"),
        ({"claim": 1}, {"hospitals": [{}] * 2001}, "hospitals", "too_many"),
        ({"scenario": 3}, {}, "hospitals[0].scenario", "not_a_scenario"),
        ({"scenario": example("district") | {"passes": 0}}, {}, "hospitals[0].scenario.passes", "too_small"),
        ({"scenario": example("district-infeasible")}, {}, "hospitals[0].scenario", "minimums_overflow"),
    ],
)
def test_a_fault_is_refused_by_its_path(hospital, more, path, code):
    with pytest.raises(InvalidScenario) as refusal:
        split(region(100, hospital, **more))

    assert [(error.path, error.code) for error in refusal.value.errors] == [(path, code)]
    assert str(refusal.value).startswith(path)


def test_the_command_prints_the_amounts(capsys):
    call_command("split", EXAMPLES / "split" / "guarantees.json")

    assert "SUR 75,000,000.00 74,000,000.00 -1.33% floor" in " ".join(capsys.readouterr().out.split())


def test_floors_above_the_money_say_by_how_much_and_exit_with_3(tmp_path, capsys):
    (tmp_path / "split.json").write_text(json.dumps(region(100, {"claim": 1, "floor": "95.50"}, reserve=10)))

    with pytest.raises(SystemExit) as stop:
        call_command("split", tmp_path / "split.json", "--json")

    assert stop.value.code == 3
    assert json.loads(capsys.readouterr().out) == {"status": "infeasible", "missing": "5.50"}
