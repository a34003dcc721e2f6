from decimal import Decimal

import pytest

import optimizer
from negotiation.actions.hospitals.hospital_data import add_item
from negotiation.actions.negotiating import negotiations, offers
from negotiation.actions.region import scenarios
from negotiation.actions.region.allocation import allocate
from negotiation.models import PastActivity, Service, Ward
from tests.amending import amend
from tests.cast import example
from tests.returns import PAST, send_months, signed_year
from tests.splits import PRICES, by_hospital, edit, newcomer, rows, shares, sign_last_year, start

CENT = Decimal("0.01")


@pytest.fixture
def last_year(cast):
    return sign_last_year(cast, cast.hospital, 19_000_000), sign_last_year(
        cast, cast.other_hospital, 20_000_000
    )


def ask(cast, budget, negotiation=None, **fields):
    return cast.offer(scenario=example(budget=budget) | fields, negotiation=negotiation)


def test_all_move_alike_on_last_year_and_importance_spares_one(cast, last_year):
    split = start(cast, round(sum(last_year) * Decimal("0.97")) + 500_000, reserve=500_000)

    assert split.measure == "last_year"
    assert [round(row.change, 6) for row in rows(cast, split).values()] == [Decimal("-0.03")] * 2

    edit(cast, split, hospitals=by_hospital(COM={"importance": 2}))
    spared, other = rows(cast, split).values()
    assert round(other.change / spared.change, 5) == 2
    assert spared.amount + other.amount == split.budget - 500_000


def test_guarantees_hold_on_last_year_whatever_the_measure(cast, last_year):
    figures = by_hospital(COM={"figure": 90_000}, UNI={"figure": 10_000})
    split = start(cast, 60_000_000, measure="own", rate=400, hospitals=figures, most_rise="0.02")

    assert [bound for _, bound in shares(cast, split).values()] == ["most_rise"] * 2
    assert allocate(cast.auditor, split).unallocated == pytest.approx(
        60_000_000 - sum(last_year) * Decimal("1.02"), abs=2 * CENT
    )

    edit(cast, split, budget=sum(last_year), most_fall="0.01")
    amount, bound = shares(cast, split)["UNI"]
    assert bound == "most_fall"
    assert 0 <= amount - last_year[1] * Decimal("0.99") < CENT


def test_nobody_gets_more_than_it_asked_and_no_guarantee_lifts_it_above(cast, last_year):
    asked = ask(cast, 18_500_000).proposal.total
    split = start(
        cast, 60_000_000, measure="asked", most_fall=0, hospitals=by_hospital(UNI={"figure": 20_500_000})
    )

    assert shares(cast, split) == {"COM": (asked, "asked"), "UNI": (20_500_000, "asked")}

    edit(cast, split, measure="last_year", budget=asked + last_year[1])
    assert shares(cast, split) == {"COM": (asked, "asked"), "UNI": (last_year[1], "most_fall")}


def test_a_fixed_amount_outranks_guarantees_and_minimums_and_a_contract_outranks_it(cast, last_year):
    signed = cast.signed(ask(cast, 19_500_000)).offer.proposal
    fixed = by_hospital(COM={"fixed": 1}, UNI={"fixed": 5_000_000})
    split = start(cast, 50_000_000, most_fall=0, hospitals=fixed)

    found = rows(cast, split, plan_seconds=60)

    assert shares(cast, split) == {"COM": (signed.total, "signed"), "UNI": (5_000_000, "fixed")}
    assert found["COM"].plan.discharges == signed.result["plan"]["discharges"]
    assert (found["UNI"].is_below_minimums, found["UNI"].plan, found["UNI"].is_pending) == (True, None, False)


def test_amendments_count_and_the_cases_done_last_year_are_no_minimum(cast):
    talks = signed_year(cast)
    send_months(cast, talks, range(1, 13))
    in_force = amend(cast, talks, CATARATAS=200).offer.proposal

    assert shares(cast, start(cast, year=PAST, hospitals=by_hospital(UNI={"fixed": 0})))["COM"] == (
        in_force.total,
        "signed",
    )
    row = rows(cast, start(cast, year=PAST + 1))["COM"]
    assert row.claim == in_force.total
    assert row.costs.least < in_force.total * Decimal("0.91")


def test_a_hospital_with_nothing_to_be_measured_against_needs_a_figure(cast, last_year):
    newcomer()
    split = start(cast, 40_000_000)

    assert allocate(cast.auditor, split).status == "incomplete"
    assert [code for code, row in rows(cast, split).items() if row.needs_figure] == ["NEW"]

    split = edit(cast, split, hospitals=by_hospital(NEW={"figure": 1_000_000}))
    assert allocate(cast.auditor, split).allocated == 40_000_000


def test_each_remedy_for_floors_above_the_money_is_just_enough(cast, last_year):
    newcomer()
    choices = {"reserve": 900_000, "most_fall": "0.01", "hospitals": by_hospital(NEW={"fixed": 800_000})}
    split = start(cast, sum(last_year) + 900_000, **choices)

    allocation = allocate(cast.auditor, split)
    remedies = allocation.remedies

    assert allocation.status == "infeasible"
    assert allocation.missing == pytest.approx(800_000 - sum(last_year) / 100, abs=2 * CENT)
    assert sum(allocation.floors.values()) == allocation.money + allocation.missing
    for enough, too_little in [
        ({"most_fall": remedies.most_fall}, {"most_fall": remedies.most_fall - Decimal("0.0001")}),
        ({"reserve": remedies.reserve}, {"reserve": remedies.reserve + CENT}),
        ({"budget": remedies.budget}, {"budget": remedies.budget - CENT}),
        tuple({"hospitals": by_hospital(NEW={"fixed": remedies.fixed + more})} for more in (0, CENT)),
    ]:
        statuses = [
            allocate(cast.auditor, edit(cast, split, **split.choices | it)).status
            for it in (enough, too_little)
        ]
        assert statuses == ["solved", "infeasible"]

    remedies = allocate(cast.auditor, edit(cast, split, budget=10_000_000)).remedies
    assert remedies[:3] == (None, None, None)


def test_what_an_amount_buys_is_what_the_optimizer_gives(cast):
    scenario = ask(cast, 19_900_000).proposal.scenario
    ask(cast, 19_900_000, cast.other_negotiation)
    split = start(cast, 38_000_000)

    assert allocate(cast.auditor, split, plan_seconds=0).pending == 2
    allocation = allocate(cast.auditor, split, plan_seconds=60)

    document = {"format": 1, "budget": "19000000", "hospitals": [{"code": "A", "scenario": scenario}]}
    expected, plan = optimizer.split(document)["hospitals"][0]["plan"], allocation.rows[0].plan
    assert split.measure == "asked"
    assert (str(plan.total), plan.discharges) == (expected["total"], expected["discharges"])
    assert plan.cut == pytest.approx(expected["max_deviation"])
    assert plan.fullest_ward.startswith("Planta")
    assert 0.5 < plan.occupancy <= 1
    hips = next(total for total in allocation.procedures if "817" in total.drgs)
    assert (hips.hospitals, hips.target) == (2, 180)
    assert hips.cases < 180
    assert allocate(cast.auditor, split, plan_seconds=0).pending == 0
    assert allocate(cast.auditor, edit(cast, split, budget=38_100_000), plan_seconds=1e-9).pending == 1


def test_plans_follow_the_negotiations_prices_and_other_locks(cast, last_year):
    split = start(cast, hospitals=by_hospital(COM={"fixed": 18_800_000}))

    def plan():
        return rows(cast, split, plan_seconds=60)["COM"].plan

    before = plan()
    negotiations.set_prices(actor=cast.administration, negotiation=cast.negotiation, **PRICES)
    assert plan().discharges < before.discharges

    cast.lock("budget", 30_000_000, "exactly")
    cast.lock("activity", 88, "exactly", of="CADERA")
    assert {one.code: one.cases for one in plan().procedures}["CADERA"] == 88
    assert plan().total <= 18_800_000


def test_the_scenario_is_the_best_that_the_administration_may_see(cast, last_year):
    split = start(cast)

    def origin():
        return rows(cast, split)["COM"].stake.source.origin

    cast.shared()
    assert origin() == "last_year"
    cast.offer(cast.administration)
    assert origin() == "our_offer"
    theirs = ask(cast, 19_700_000)
    assert origin() == "its_offer"
    offers.withdraw(actor=cast.management, offer=theirs)
    assert (origin(), rows(cast, split)["COM"].stake.asked) == ("our_offer", None)
    total = cast.agreement().offer.proposal.total
    assert (origin(), shares(cast, split)["COM"]) == ("agreed", (total, "agreed"))


def test_its_own_data_bounds_a_hospital_once_there_are_prices(cast):
    def add(model, **values):
        values |= {"code": "A", "name": "A"}
        return add_item(actor=cast.management, hospital=cast.hospital, model=model, values=values)

    ward = add(Ward, beds=10, days=100)
    split = start(cast, 10**7, year=2028, hospitals=by_hospital(COM={"figure": 1}, UNI={"fixed": 0}))
    assert shares(cast, split)["COM"] == (10**7, None)

    add(
        PastActivity,
        year=2026,
        service=add(Service, ward=ward),
        kind="medical",
        cases=100,
        weight=100,
        stays=1000,
    )
    assert shares(cast, split)["COM"] == (10**7, None)

    edit(cast, split, **PRICES)
    assert shares(cast, split)["COM"] == (100 * 1900, "capacity")

    Ward.objects.update(beds=20)
    assert shares(cast, split)["COM"] == (110 * 1900, "capacity")

    edit(cast, split, budget=90 * 1900)
    assert shares(cast, split)["COM"] == (90 * 1900, "minimums")

    PastActivity.objects.update(cases=0)
    assert rows(cast, split)["COM"].costs is None


def test_a_hospital_that_cannot_be_solved_does_not_stop_the_others(cast, last_year, monkeypatch):
    def fail(*arguments):
        raise optimizer.SolverError("The solver ended with status 4.")

    monkeypatch.setattr(scenarios, "solve_within", fail)
    allocation = allocate(cast.auditor, start(cast), plan_seconds=60)
    assert ([row.plan for row in allocation.rows], allocation.pending) == ([None, None], 0)

    monkeypatch.setattr(scenarios, "costs_of", fail)
    assert allocate(cast.auditor, start(cast)).allocated == 38_000_000
