from decimal import Decimal

import pytest

from negotiation.actions.hospitals.imports.placing import NewProcedure
from negotiation.actions.negotiating.from_activity import draft_from_activity
from negotiation.errors import Forbidden, Invalid, NotFound
from negotiation.models import PastActivity, Resource, Round, Ward
from tests.actions.hospitals.imports.support import import_activity
from tests.sheets.support import DRG_SUMMARY


@pytest.fixture
def draft(cast):
    ward = Ward.objects.create(hospital=cast.hospital, code="P1", name="Planta 1", beds=10)
    hip = NewProcedure("Cadera", ["301"], Decimal(9000))
    import_activity(cast, DRG_SUMMARY, wards={"MIR": ward}, new_procedures=[hip])

    def make(actor=cast.management, year=2026, **options):
        return draft_from_activity(actor=actor, negotiation=cast.negotiation, year=year, **options)

    return make


def volumes(proposal):
    return {line["code"]: (line["min"], line["target"], line["max"]) for line in proposal.scenario["lines"]}


def test_last_year_as_it_was_meets_every_suggested_goal(draft):
    proposal = draft()
    assert volumes(proposal) == {"MIR-M": (180, 200, 220), "CADERA": (36, 40, 44)}
    assert proposal.result["plan"]["cases"] == {"MIR-M": 200, "CADERA": 40}
    weighted = {goal: weight for goal, weight in proposal.scenario["weights"].items() if weight}
    assert (proposal.scenario["method"], weighted) == ("fair", {"budget": 0.6, "activity": 0.4})
    goals = proposal.scenario["goals"]
    assert Decimal(goals["budget"]) == proposal.total == 196 * 1830 + 40 * 9000
    assert (goals["mean_weight"], goals["mean_stay"]) == (1.2333, 6.4167)
    services = [(s["code"], s["ward"], s["weight_target"]) for s in proposal.scenario["services"]]
    assert services == [("MIR", "P1", 196), ("TRA", None, 100)]


def test_growth_band_and_waiting_list(draft):
    proposal = draft(growth=Decimal("0.025"), band=Decimal("0.05"), waiting_list={"CADERA": 19})
    assert volumes(proposal) == {"MIR-M": (194, 205, 216), "CADERA": (57, 60, 63)}
    assert proposal.result["plan"]["cases"] == {"MIR-M": 205, "CADERA": 60}


def test_the_budget_is_at_the_administrations_prices(cast, draft):
    Round.objects.update(line_prices={"CADERA": "8000.00"})
    proposal = draft(actor=cast.administration)
    assert Decimal(proposal.scenario["goals"]["budget"]) == proposal.total == 196 * 1830 + 40 * 8000


def test_lines_kept_by_hand_and_resources_come_along_but_retired_services_do_not(cast, draft):
    Resource.objects.create(hospital=cast.hospital, code="H", name="Horas", unit="h", available=95)
    service = cast.hospital.services.get(code="MIR")
    visits = {"code": "CEX", "kind": "outpatient", "cases": 200, "price": 50, "uses": {"H": 0.5}}
    PastActivity.objects.create(hospital=cast.hospital, year=2026, service=service, **visits)
    cast.hospital.services.filter(code="TRA").update(retired=True)
    cases = draft().result["plan"]["cases"]
    assert (set(cases), cases["CEX"]) == ({"MIR-M", "CEX"}, 190)


@pytest.mark.parametrize(
    ("options", "path"),
    [
        ({"year": 2020}, "year"),
        ({"growth": Decimal(-1)}, "growth"),
        ({"band": Decimal("NaN")}, "band"),
        ({"waiting_list": {"URO-Q": 5}}, "waiting_list.URO-Q"),
        ({"waiting_list": {"MIR-M": -5}}, "waiting_list.MIR-M"),
    ],
)
def test_faulty_figures(draft, options, path):
    with pytest.raises(Invalid) as raised:
        draft(**options)
    assert raised.value.problems[0].path == path


def test_who_may(cast, draft):
    with pytest.raises(Forbidden):
        draft(actor=cast.observer)
    with pytest.raises(NotFound):
        draft(actor=cast.other_management)
