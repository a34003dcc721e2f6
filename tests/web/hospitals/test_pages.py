import uuid
from decimal import Decimal

import pytest
from django.urls import reverse

from negotiation.models import Hospital, PastActivity, Service


@pytest.fixture
def post(cast, client):
    client.force_login(cast.direction)

    def send(route, *arguments, **fields):
        return client.post(
            reverse(route, args=[cast.hospital.pk, *arguments]), {"key": uuid.uuid4()} | fields
        )

    return send


@pytest.fixture
def service(cast, post):
    post("data_add", "wards", code="P1", name="Planta 1", beds="40", days="365", max_occupancy="87,5")
    post("data_add", "services", code="MIR", name="Medicina Interna", ward=cast.hospital.wards.get().pk)
    return Service.objects.get()


def past_line(service, **fields):
    return {
        "year": 2026,
        "code": "MIR-M",
        "service": service.pk,
        "kind": "medical",
        "cases": "2.140",
        "weight": "3.188,60",
        "stays": "13910",
    } | fields


def test_figures_are_read_as_typed_and_survive_being_saved_again(cast, client, post, service):
    post("data_add", "resources", code="Q", name="Quirófano", unit="h", available="4.300")
    use = f"use_{cast.hospital.resources.get().pk.hex}"
    post("data_add", "activity", **past_line(service, **{use: "1,4"}))
    line = PastActivity.objects.get()
    form = client.get(reverse("data_change", args=[cast.hospital.pk, "activity", line.pk])).context["form"]
    assert (
        post(
            "data_change", "activity", line.pk, **{field.name: field.value() or "" for field in form}
        ).status_code
        == 302
    )
    line.refresh_from_db()
    assert (line.cases, line.weight, line.stays, line.uses) == (2140, Decimal("3188.6"), 13910, {"Q": 1.4})
    assert service.ward.max_occupancy == Decimal("0.875")
    post("data_remove", "resources", cast.hospital.resources.get().pk)
    assert PastActivity.objects.get().uses == {}


@pytest.mark.parametrize(
    ("fields", "faulty"),
    [
        ({"cases": "-1"}, "cases"),
        ({"weight": ""}, "weight"),
        ({"price": "10"}, "price"),
        ({"kind": "emergency", "weight": "", "stays": ""}, "price"),
        ({"code": "a\x01"}, "code"),
        ({"service": "none"}, "service"),
    ],
)
def test_a_fault_is_named_and_what_was_typed_stays(post, service, fields, faulty):
    response = post("data_add", "activity", **past_line(service, name="Typed") | fields)
    assert list(response.context["form"].errors) == [faulty]
    assert 'value="Typed"' in response.text
    assert not PastActivity.objects.exists()


def test_a_code_is_used_once_and_never_changes(post, service):
    assert list(post("data_add", "services", code="MIR", name="Again").context["form"].errors) == ["code"]
    post("data_change", "services", service.pk, code="NEW", name="Interna")
    assert Service.objects.values_list("code", "name").get() == ("MIR", "Interna")


def test_another_hospitals_service_cannot_be_used(cast, post):
    theirs = Service.objects.create(hospital=cast.other_hospital, code="X", name="X")
    assert list(post("data_add", "activity", **past_line(theirs)).context["form"].errors) == ["service"]
    assert post("data_remove", "services", theirs.pk).status_code == 404


def test_a_drg_belongs_to_one_procedure(post, service):
    fields = {"name": "Cadera", "service": service.pk, "price": "9.460"}
    post("data_add", "procedures", code="A", drgs="057, 817", **fields)
    assert list(post("data_add", "procedures", code="B", drgs="57", **fields).context["form"].errors) == [
        "drgs"
    ]


@pytest.mark.parametrize("use", ["activity", "offer"])
def test_a_used_service_is_retired_and_can_come_back(cast, post, service, use):
    cast.offer() if use == "offer" else post("data_add", "activity", **past_line(service))
    post("data_remove", "services", service.pk)
    assert Service.objects.get().retired
    post("service_restore", service.pk)
    assert not Service.objects.get().retired


def test_a_ward_goes_only_after_its_services(cast, post, service):
    assert "Medicina Interna" in str(post("data_remove", "wards", service.ward_id).context["form"].errors)
    cast.shared(cast.administration)
    post("data_remove", "services", service.pk)
    post("data_remove", "wards", service.ward_id)
    assert (cast.hospital.services.count(), cast.hospital.wards.count()) == (0, 0)


def test_the_administration_adds_a_hospital_once(cast, client):
    client.force_login(cast.administration)
    fields = {"code": "NEW", "name": "Nuevo", "key": uuid.uuid4()}
    assert len({client.post(reverse("hospital_add"), fields).url for _ in range(2)}) == 1
    again = client.post(reverse("hospital_add"), fields | {"key": uuid.uuid4()})
    renamed = client.post(reverse("hospital_change", args=[cast.hospital.pk]), fields)
    assert list(again.context["form"].errors) == list(renamed.context["form"].errors) == ["code"]
    assert Hospital.objects.count() == 3
