"""The Administration opens or cancels a negotiation, and sets its deadline, prices and clauses."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission
from negotiation.actions import inputs
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.messages.audit import record
from negotiation.actions.negotiating import transitions
from negotiation.documents.negotiating.clauses import check_clauses, default_clauses
from negotiation.errors import Conflict, Invalid
from negotiation.models import Audience, Hospital, Language, Negotiation, Round, User

MAX_LINE_PRICES = 5000


@transaction.atomic
def open_negotiation(
    *,
    actor: User,
    hospital: Hospital,
    year: int,
    medical_price: Decimal | None = None,
    surgical_price: Decimal | None = None,
    deadline: datetime.date | None = None,
    language: str | None = None,
    key: UUID | None = None,
) -> Negotiation:
    """What is not given comes from the hospital's latest signed contract, as do clauses and line prices."""
    seat = access.require(actor, Permission.OPEN_NEGOTIATION, hospital)
    Hospital.objects.select_for_update(no_key=True).get(pk=hospital.pk)
    pk = inputs.id_for(actor, key, (hospital.pk, year))
    if repeated := Negotiation.with_cancelled.filter(pk=pk).first():
        return repeated
    if hospital.negotiations.filter(year=inputs.year(year)).exists():
        raise Invalid.at("year", "duplicate", _("This hospital already has a negotiation for that year."))
    previous = (
        Round.objects.filter(
            negotiation__hospital=hospital, negotiation__year__lt=year, state=Round.State.SIGNED
        )
        .order_by("negotiation__year", "number")
        .last()
    )
    round = Round(negotiation_id=pk, deadline=_deadline(deadline), **previous.conditions if previous else {})
    round.language = inputs.choice(language or round.language, "language", Language.values)
    round.medical_price = _price(medical_price, "medical_price", previous)
    round.surgical_price = _price(surgical_price, "surgical_price", previous)
    if not previous or previous.language != round.language:
        round.clauses = default_clauses(round.language)
    # Each points at the other, which the database checks at the commit.
    round.save(force_insert=True)
    negotiation = Negotiation.objects.create(pk=pk, hospital=hospital, year=year, round=round)
    record(seat, "negotiation_opened", audience=Audience.BOTH, negotiation=negotiation)
    return negotiation


@transaction.atomic
def cancel_negotiation(*, actor: User, negotiation: Negotiation, reason: str) -> Negotiation:
    """Until it is signed. Nothing is deleted or disclosed, and its year can be opened again."""
    seat = access.require(actor, Permission.OPEN_NEGOTIATION, negotiation.hospital_id)
    negotiation = lock_negotiation(negotiation.pk)
    if negotiation.state == Negotiation.State.SIGNED:
        raise Conflict("already_signed", _("The contract is signed. To change it, open an amendment."))
    if not negotiation.is_cancelled:
        reason = inputs.text(reason, "reason")
        transitions.abandon(seat, negotiation.round, reason)
        negotiation.is_cancelled = True
        negotiation.save(update_fields=["is_cancelled"])
        record(seat, "negotiation_cancelled", audience=Audience.BOTH, negotiation=negotiation, reason=reason)
    return negotiation


@transaction.atomic
def set_deadline(*, actor: User, negotiation: Negotiation, deadline: datetime.date | None) -> Negotiation:
    """A deadline reminds; it forbids nothing."""
    seat = access.require(actor, Permission.SET_CONDITIONS, negotiation.hospital_id)
    negotiation = lock_negotiation(negotiation.pk)
    if not negotiation.round.is_under_way:
        transitions.require_open(negotiation.round)
    if negotiation.round.deadline != deadline:
        negotiation.round.deadline = _deadline(deadline)
        negotiation.round.save(update_fields=["deadline"])
        kind = "deadline_set" if deadline else "deadline_removed"
        record(
            seat,
            kind,
            audience=Audience.BOTH,
            negotiation=negotiation,
            deadline=deadline and deadline.isoformat(),
        )
    return negotiation


@transaction.atomic
def set_prices(
    *,
    actor: User,
    negotiation: Negotiation,
    medical_price: Decimal,
    surgical_price: Decimal,
    line_prices: Mapping[str, Decimal] | None = None,
) -> Negotiation:
    """`line_prices` replaces all prices per case; None keeps them."""
    seat, negotiation = transitions.take_to_revise(actor, negotiation)
    round = negotiation.round
    prices = (
        _price(medical_price, "medical_price"),
        _price(surgical_price, "surgical_price"),
        round.line_prices if line_prices is None else _line_prices(line_prices),
    )
    if prices != (round.medical_price, round.surgical_price, round.line_prices):
        round.medical_price, round.surgical_price, round.line_prices = prices
        transitions.revise(negotiation)
        record(
            seat,
            "prices_set",
            audience=Audience.BOTH,
            negotiation=negotiation,
            medical_price=str(prices[0]),
            surgical_price=str(prices[1]),
            line_prices=prices[2],
        )
    return negotiation


@transaction.atomic
def set_clauses(
    *, actor: User, negotiation: Negotiation, clauses: list[dict[str, Any]], language: str | None = None
) -> Negotiation:
    """Outdates the proposals, as prices do: nobody may agree to words that they have not seen."""
    seat, negotiation = transitions.take_to_revise(actor, negotiation)
    wording = (
        check_clauses(clauses),
        inputs.choice(language or negotiation.round.language, "language", Language.values),
    )
    if wording != (negotiation.round.clauses, negotiation.round.language):
        negotiation.round.clauses, negotiation.round.language = wording
        transitions.revise(negotiation)
        record(seat, "clauses_set", audience=Audience.BOTH, negotiation=negotiation)
    return negotiation


def _deadline(deadline: datetime.date | None) -> datetime.date | None:
    if deadline:
        inputs.year(deadline.year, "deadline")
    return deadline


def _price(price: Decimal | None, name: str, previous: Round | None = None) -> Decimal:
    if price is not None:
        return inputs.amount(price, name, limit=inputs.MAX_PRICE)
    if previous is None:
        raise Invalid.at(name, "required", _("Give a price: there is no earlier contract to take it from."))
    return getattr(previous, name)


def _line_prices(prices: Mapping[str, Decimal]) -> dict[str, str]:
    if len(prices) > MAX_LINE_PRICES:
        raise Invalid.at(
            "line_prices", "too_many", _("There are more prices than a scenario can have lines.")
        )
    return {
        inputs.text(code, "line_prices", limit=100): str(_price(price, f"line_prices.{code}"))
        for code, price in prices.items()
    }
