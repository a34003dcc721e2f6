"""A hospital keeps its wards, services, singled-out procedures, resources and past activity."""

from collections.abc import Iterable, Mapping
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission, Seat
from negotiation.actions import inputs
from negotiation.actions.messages.audit import record
from negotiation.errors import Conflict, Invalid, NotFound, Problem
from negotiation.models import (
    INPATIENT_KINDS,
    Audience,
    Hospital,
    Kind,
    Offer,
    PastActivity,
    Procedure,
    Resource,
    Service,
    User,
    Ward,
)
from negotiation.sheets.cells.labels import drg_code

Item = Ward | Service | Procedure | Resource | PastActivity
MAX_CODE = 60


@transaction.atomic
def add_item(
    *, actor: User, hospital: Hospital, model: type[Item], values: Mapping[str, Any], key: UUID | None = None
) -> Item:
    seat = take_hospital(actor, hospital)
    pk = inputs.id_for(actor, key, hospital.pk)
    if repeated := model.objects.filter(pk=pk).first():
        return repeated
    item = model(pk=pk, hospital=hospital, **values)
    item.code = inputs.line(item.code, "code", limit=MAX_CODE)
    twins = model.objects.filter(hospital=hospital, code=item.code)
    if isinstance(item, PastActivity):
        twins = PastActivity.objects.filter(hospital=hospital, code=item.code, year=inputs.year(item.year))
    if twins.exists():
        raise Invalid.at("code", "duplicate", _("This code is already in use."))
    return _save(seat, item)


@transaction.atomic
def change_item(*, actor: User, item: Item, values: Mapping[str, Any]) -> Item:
    """Codes never change: proposals, locks and prices refer to them."""
    seat, item = _take_item(actor, item)
    for name, value in values.items():
        if name not in ("code", "year"):
            setattr(item, name, value)
    return _save(seat, item)


@transaction.atomic
def remove_item(*, actor: User, item: Item) -> None:
    """A service that has been used is retired instead."""
    seat, item = _take_item(actor, item)
    if isinstance(item, Service) and is_used(item):
        _set_retired(seat, item, True)
        return
    if isinstance(item, Ward) and (services := item.services.filter(retired=False)):
        message = _("Move these services to another ward first: %(services)s.")
        raise Conflict("in_use", message % {"services": ", ".join(service.name for service in services)})
    _release(item)
    _record(seat, "data_removed", item)
    item.delete()


@transaction.atomic
def restore_service(*, actor: User, service: Service) -> None:
    seat, current = _take_item(actor, service)
    _set_retired(seat, current, False)


def is_used(service: Service) -> bool:
    """Only by what both sides see: a service retired for a private proposal's sake would betray it."""
    if service.past_activity.exists() or service.procedures.exists():
        return True
    offered = Offer.objects.filter(negotiation__hospital=service.hospital_id)
    return any(
        listed["code"] == service.code
        for services in offered.values_list("proposal__scenario__services", flat=True)
        for listed in services
    )


def take_hospital(actor: User, hospital: Hospital) -> Seat:
    """Changes to one hospital's data happen one after another."""
    seat = access.require(actor, Permission.KEEP_DATA, hospital)
    Hospital.objects.select_for_update(no_key=True).get(pk=hospital.pk)
    return seat


def _take_item(actor: User, item: Item) -> tuple[Seat, Any]:
    seat = take_hospital(actor, item.hospital)
    current = type(item).objects.filter(pk=item.pk).first()
    if current is None:
        raise NotFound()
    return seat, current


def _save(seat: Seat, item: Item) -> Item:
    item.name = inputs.title(item.name, "name") if item.name or not isinstance(item, PastActivity) else ""
    for link in ("ward", "service"):
        linked = getattr(item, link, None)
        if linked and not type(linked).objects.filter(pk=linked.pk, hospital=item.hospital_id).exists():
            raise Invalid.at(link, "unknown", _("This hospital has no such ward or service."))
    if isinstance(item, Resource):
        item.unit = inputs.text(item.unit, "unit", limit=30)
    if isinstance(item, Procedure):
        item.drgs = _own_drgs(item)
    if isinstance(item, PastActivity):
        _fit_to_kind(item)
    try:
        item.full_clean(validate_unique=False)
    except ValidationError as error:
        faults = error.message_dict.items()
        raise Invalid([Problem(name, "invalid", text) for name, texts in faults for text in texts]) from None
    item.save()
    _record(seat, "data_saved", item)
    return item


def drgs_of(procedure: Procedure) -> tuple[str, ...]:
    """As the readers spell them."""
    return tuple(filter(None, map(drg_code, procedure.drgs)))


def refuse_shared_drgs(drgs: Iterable[str], owners: Mapping[str, str], path: str) -> None:
    """`owners` gives the name of each DRG's procedure."""
    if shared := [drg for drg in drgs if drg in owners]:
        message = _("DRG %(drg)s already belongs to “%(name)s”.")
        raise Invalid.at(path, "duplicate", message % {"drg": shared[0], "name": owners[shared[0]]})


def _own_drgs(procedure: Procedure) -> list[str]:
    typed = {_drg_key(drg): drg for drg in (inputs.line(drg, "drgs", limit=20) for drg in procedure.drgs)}
    others = procedure.hospital.procedures.exclude(pk=procedure.pk)
    refuse_shared_drgs(typed, {_drg_key(drg): other.name for other in others for drg in other.drgs}, "drgs")
    # Returns match a DRG whatever its leading zeros, but not as "MS057" or "57.0".
    return [drg if drg.isdecimal() else key for key, drg in typed.items()]


def _drg_key(drg: str) -> str:
    return drg_code(drg) or drg


def _fit_to_kind(line: PastActivity) -> None:
    if line.kind in (Kind.MEDICAL, Kind.SURGICAL):
        if line.price is not None:
            raise Invalid.at(
                "price",
                "unexpected",
                _("Medical and surgical lines are paid by weight. Leave the price empty."),
            )
    elif line.price is None and not (
        line.kind == Kind.SINGULAR and line.hospital.procedures.filter(code=line.code).exists()
    ):
        raise Invalid.at("price", "required", _("A line of this kind needs a price per case."))
    if line.kind not in INPATIENT_KINDS and (line.weight or line.stays):
        raise Invalid.at(
            "weight" if line.weight else "stays",
            "unexpected",
            _("Only inpatient lines have weight and stays."),
        )
    if line.kind in INPATIENT_KINDS and line.cases and not line.weight:
        raise Invalid.at("weight", "required", _("An inpatient line needs its total weight."))
    if not set(line.uses) <= set(line.hospital.resources.values_list("code", flat=True)):
        raise Invalid.at("uses", "unknown", _("This hospital has no such resource."))


def _release(item: Item) -> None:
    """Leave nothing pointing at what is about to go."""
    lines = item.hospital.past_activity
    if isinstance(item, Ward):
        item.services.update(ward=None)
    elif isinstance(item, Procedure):
        lines.filter(code=item.code, kind=Kind.SINGULAR, price=None).update(price=item.price)
    elif isinstance(item, Resource):
        users = [line for line in lines.exclude(uses={}) if line.uses.pop(item.code, None) is not None]
        PastActivity.objects.bulk_update(users, ["uses"], batch_size=500)


def _set_retired(seat: Seat, service: Service, retired: bool) -> None:
    if service.retired != retired:
        service.retired = retired
        service.save(update_fields=["retired"])
        _record(seat, "service_retired" if retired else "service_restored", service)


def _record(seat: Seat, kind: str, item: Item) -> None:
    record(seat, kind, audience=Audience.HOSPITAL, hospital=item.hospital, name=item.name or item.code)
