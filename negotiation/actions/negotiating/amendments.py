"""Opening an amendment's round, and ending it unsigned. In between it is a round like the first."""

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
from negotiation.actions.signing import signatures
from negotiation.errors import Conflict, Invalid
from negotiation.models import Audience, Negotiation, Round, User

MAX_AMENDMENTS = 99


@transaction.atomic
def open_amendment(
    *, actor: User, negotiation: Negotiation, reason: str, effective_month: int, key: UUID | None = None
) -> Round:
    """It starts with the conditions in force, but with no locks and no deadline."""
    seat = access.require(actor, Permission.AMEND, negotiation.hospital_id)
    negotiation, pk = lock_negotiation(negotiation.pk), inputs.id_for(actor, key, ("round", negotiation.pk))
    if repeated := negotiation.rounds.filter(pk=pk).first():
        return repeated
    reason = inputs.text(reason, "reason")
    if not 1 <= effective_month <= 12:
        raise Invalid.at("effective_month", "out_of_range", _("The month must lie between 1 and 12."))
    last = negotiation.round
    _require_amendable(last)
    signatures.void_pending_settlement(seat, negotiation, _("An amendment was opened."))
    negotiation.round = Round.objects.create(
        pk=pk,
        negotiation=negotiation,
        number=last.number + 1,
        side=seat.side,
        turn=seat.side,
        reason=reason,
        effective_month=effective_month,
        **last.conditions,
    )
    negotiation.save(update_fields=["round"])
    _record(seat, "amendment_opened", negotiation.round, reason=reason, effective_month=effective_month)
    return negotiation.round


@transaction.atomic
def abandon_amendment(*, actor: User, amendment: Round, reason: str) -> Round:
    """The side that opened it abandons it, or the other turns it down. Its number is free again."""
    negotiation = lock_negotiation(amendment.negotiation_id)
    amendment = access.get_amendment(actor, amendment.pk)
    seat = access.seat_at(actor, negotiation.hospital_id)
    seat.require(access.permission_to_abandon(seat, amendment))
    if amendment.state == Round.State.ABANDONED:
        return amendment
    if not amendment.is_under_way:
        raise Conflict("already_signed", _("This amendment is signed. To undo it, open another."))
    reason = inputs.text(reason, "reason")
    transitions.abandon(seat, amendment, reason)
    negotiation.round = negotiation.rounds.get(number=amendment.number - 1, state=Round.State.SIGNED)
    negotiation.save(update_fields=["round"])
    kind = "amendment_abandoned" if amendment.side == seat.side else "amendment_turned_down"
    _record(seat, kind, amendment, reason=reason)
    return amendment


def _require_amendable(last: Round) -> None:
    if last.state != Round.State.SIGNED and not last.number:
        raise Conflict("not_signed", _("There is no signed contract to amend yet."))
    if last.is_under_way:
        raise Conflict("amendment_open", _("An amendment is already open. Only one can be open at a time."))
    if last.number >= MAX_AMENDMENTS:
        message = _("A contract can have at most %(limit)s amendments.") % {"limit": MAX_AMENDMENTS}
        raise Conflict("too_many_amendments", message)


def _record(seat: access.Seat, kind: str, amendment: Round, **data: Any) -> None:
    record(
        seat,
        kind,
        audience=Audience.BOTH,
        negotiation=amendment.negotiation,
        amendment=amendment.number,
        **data,
    )
