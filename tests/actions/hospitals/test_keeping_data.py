from decimal import Decimal
from uuid import uuid4

import pytest

from negotiation.actions.hospitals import hospital_data
from negotiation.models import Event, Kind, PastActivity, Procedure, Service, Ward
from tests.cast import refused


def add(cast, model, key=None, **values):
    values = {"code": "A", "name": "Alfa"} | values
    return hospital_data.add_item(
        actor=cast.management, hospital=cast.hospital, model=model, values=values, key=key
    )


def add_line(cast, service, **values):
    usual = {"year": 2026, "kind": Kind.OUTPATIENT, "cases": 10, "price": Decimal(80)}
    return add(cast, PastActivity, service=service, **usual | values)


@pytest.fixture
def service(cast):
    return add(cast, Service)


def test_a_double_click_adds_one_item(cast):
    key = uuid4()
    assert add(cast, Ward, key, beds=20) == add(cast, Ward, key, beds=20) == cast.hospital.wards.get()
    assert Event.objects.filter(kind="data_saved").count() == 1


def test_changing_what_a_colleague_removed_does_not_bring_it_back(cast):
    ward = add(cast, Ward, beds=20)
    hospital_data.remove_item(actor=cast.direction, item=ward)
    with refused("not_found"):
        hospital_data.change_item(actor=cast.management, item=ward, values={"beds": 30})
    assert not cast.hospital.wards.exists()


def test_a_service_cannot_be_in_another_hospitals_ward(cast):
    foreign = Ward.objects.create(hospital=cast.other_hospital, code="W", name="Planta", beds=20)
    with refused("ward"):
        add(cast, Service, ward=foreign)
    assert not cast.hospital.services.exists()


def test_a_figure_that_cannot_be_stored_is_refused_at_its_field(cast):
    with refused("beds"):
        add(cast, Ward, beds=-1)
    assert not cast.hospital.wards.exists()


@pytest.mark.parametrize(
    ("path", "value", "code"),
    [
        ("weight", Decimal(3), "unexpected"),
        ("stays", Decimal(3), "unexpected"),
        ("uses", {"X": 1}, "unknown"),
    ],
)
def test_an_outpatient_line_has_no_weight_stays_or_unknown_resource(cast, service, path, value, code):
    with refused(path) as refusal:
        add_line(cast, service, **{path: value})
    assert [problem.code for problem in refusal.value.problems] == [code]
    assert not cast.hospital.past_activity.exists()


def test_a_removed_procedure_leaves_its_price_to_the_lines_that_relied_on_it(cast, service):
    procedure = add(cast, Procedure, code="HIP", service=service, price=Decimal(9460))
    for year, price in ((2025, Decimal(9000)), (2026, None)):
        add_line(cast, service, code="HIP", kind=Kind.SINGULAR, weight=Decimal(25), year=year, price=price)
    hospital_data.remove_item(actor=cast.management, item=procedure)
    assert not cast.hospital.procedures.exists()
    assert dict(cast.hospital.past_activity.values_list("year", "price")) == {2025: 9000, 2026: 9460}


def test_restoring_a_service_twice_is_recorded_once(cast, service):
    add_line(cast, service)
    hospital_data.remove_item(actor=cast.management, item=service)
    for _ in range(2):
        hospital_data.restore_service(actor=cast.management, service=service)
    assert not cast.hospital.services.get().retired
    assert Event.objects.filter(kind="service_restored").count() == 1


@pytest.mark.parametrize("spelled", ["57", "057", "57.0", "MS057", "GRD 57"])
def test_a_drg_belongs_to_one_procedure_however_it_is_spelled(cast, service, spelled):
    first = add(cast, Procedure, service=service, price=Decimal(900), drgs=[spelled])
    assert [drg.lstrip("0") for drg in first.drgs] == ["57"]
    with refused("drgs"):
        add(cast, Procedure, code="B", service=service, price=Decimal(900), drgs=["APR-057"])
