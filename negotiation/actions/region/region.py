"""The Administration keeps its budget and its list of hospitals."""

from decimal import Decimal
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission
from negotiation.actions import inputs
from negotiation.actions.accounts.seats import hold_people
from negotiation.actions.messages.audit import record
from negotiation.errors import Invalid
from negotiation.models import Audience, Hospital, RegionalBudget, User
from negotiation.models.names import folded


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
    hold_people()
    if repeated := Hospital.objects.filter(pk=pk).first():
        return repeated
    hospital = Hospital.objects.create(pk=pk, **_unique_details(pk, code, name))
    record(seat, "hospital_added", audience=Audience.BOTH, hospital=hospital, name=hospital.name)
    return hospital


@transaction.atomic
def change_hospital(*, actor: User, hospital: Hospital, code: str, name: str) -> Hospital:
    seat = access.require(actor, Permission.RUN_REGION, hospital)
    hold_people()
    details = _unique_details(hospital.pk, code, name)
    changed = Hospital.objects.filter(pk=hospital.pk).exclude(**details).update(**details)
    hospital.refresh_from_db()
    if changed:
        record(seat, "hospital_changed", audience=Audience.BOTH, hospital=hospital, name=hospital.name)
    return hospital


def _unique_details(pk: UUID, code: str, name: str) -> dict[str, str]:
    """No constraint holds the names, since a database may have twins from before. They can keep theirs."""
    code, name = inputs.line(code, "code", limit=20), inputs.title(name, "name")
    others = Hospital.objects.exclude(pk=pk)
    if others.filter(code=code).exists():
        raise Invalid.at("code", "duplicate", _("Another hospital has this code."))
    is_taken = _letters(name) in map(_letters, others.values_list("name", flat=True))
    if is_taken and not Hospital.objects.filter(pk=pk, name=name).exists():
        raise Invalid.at("name", "duplicate", _("Another hospital has this name."))
    return {"code": code, "name": name}


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, folded(name)))
