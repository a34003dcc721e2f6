"""The Administration keeps its own name, its budget and its list of hospitals."""

from decimal import Decimal
from uuid import UUID

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission
from negotiation.actions import inputs
from negotiation.actions.messages.audit import record
from negotiation.errors import Invalid
from negotiation.models import Administration, Audience, Hospital, RegionalBudget, User


@transaction.atomic
def name_administration(*, actor: User, name: str) -> None:
    seat = access.require(actor, Permission.RUN_REGION)
    name = inputs.title(name, "name")
    if not Administration.objects.filter(name=name).exists():
        Administration.objects.update_or_create(pk=1, defaults={"name": name})
        record(seat, "administration_named", audience=Audience.ADMINISTRATION, name=name)


@transaction.atomic
def set_regional_budget(*, actor: User, year: int, amount: Decimal) -> None:
    seat = access.require(actor, Permission.RUN_REGION)
    amount = inputs.amount(amount, "amount")
    if not RegionalBudget.objects.filter(year=inputs.year(year), amount=amount).exists():
        RegionalBudget.objects.update_or_create(year=year, defaults={"amount": amount})
        record(seat, "regional_budget_set", audience=Audience.ADMINISTRATION, year=year, total=str(amount))


@transaction.atomic
def add_hospital(*, actor: User, code: str, name: str, key: UUID | None = None) -> Hospital:
    seat = access.require(actor, Permission.RUN_REGION)
    pk = inputs.id_for(actor, key, "hospital")
    try:
        with transaction.atomic():
            hospital = Hospital.objects.create(
                pk=pk, code=inputs.line(code, "code", limit=20), name=inputs.title(name, "name")
            )
    except IntegrityError:
        if repeated := Hospital.objects.filter(pk=pk).first():
            return repeated
        raise _code_taken() from None
    record(seat, "hospital_added", audience=Audience.BOTH, hospital=hospital, name=hospital.name)
    return hospital


@transaction.atomic
def change_hospital(*, actor: User, hospital: Hospital, code: str, name: str) -> Hospital:
    seat = access.require(actor, Permission.RUN_REGION, hospital)
    details = {"code": inputs.line(code, "code", limit=20), "name": inputs.title(name, "name")}
    try:
        changed = Hospital.objects.filter(pk=hospital.pk).exclude(**details).update(**details)
    except IntegrityError:
        raise _code_taken() from None
    hospital.refresh_from_db()
    if changed:
        record(seat, "hospital_changed", audience=Audience.BOTH, hospital=hospital, name=hospital.name)
    return hospital


def _code_taken() -> Invalid:
    return Invalid.at("code", "duplicate", _("Another hospital has this code."))
