"""Changes to a hospital's people that no party may make alone."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Seat, accounts
from negotiation.actions.accounts import seats
from negotiation.actions.accounts.checks import lock_account
from negotiation.errors import Forbidden
from negotiation.models import Hospital, User
from negotiation.models.accounts.consents import SeatChange

Kind = SeatChange.Kind


def propose(seat: Seat | None, kind: str, hospital: Hospital, user: User, **terms: Any) -> SeatChange:
    """Takes the place of any like it, under a new id: consent is to the terms that the page showed."""
    alike = SeatChange.objects.filter(kind=kind, hospital=hospital, user=user)
    if repeated := alike.filter(**terms).first():
        return repeated
    alike.delete()
    change = SeatChange.objects.create(kind=kind, hospital=hospital, user=user, **terms)
    about = {"name": str(user), "email": user.email, "role": change.role}
    if kind == Kind.NEW_ROLE and change.replaces:
        seats.record_change(seat, "successor_proposed", hospital, replaced=str(change.replaces.user), **about)
    else:
        seats.record_change(seat, f"{kind}_proposed", hospital, **about)
    return change


@transaction.atomic
def consent(*, actor: User, change: SeatChange) -> bool:
    """Returns whether that settled it. If not, the Administration has yet to vouch for the account."""
    seat, change = _take(actor, change)
    if seat.role not in accounts.consenting_roles(change):
        raise Forbidden(_("This needs the consent of another role."))
    if accounts.needs_voucher(change) and seat.role == change.mover_role:
        change.confirmed_by = actor
        change.save(update_fields=["confirmed_by"])
        seats.record_change(
            seat, "nomination_confirmed", change.hospital, name=str(change.user), role=change.role
        )
        return False
    _carry_out(seat, change)
    return True


@transaction.atomic
def refuse(*, actor: User, change: SeatChange) -> None:
    """Refuses it or, from the party behind it, withdraws it."""
    seat, change = _take(actor, change)
    if not accounts.may_refuse(seat, change):
        raise Forbidden()
    seats.drop(seat, f"{change.kind}_refused", change)


def _take(actor: User, change: SeatChange) -> tuple[Seat, SeatChange]:
    seats.hold_people()
    change = access.get_or_not_found(accounts.seat_changes(actor), change.pk)
    return access.seat_at(actor, change.hospital_id), change


def _carry_out(seat: Seat, change: SeatChange) -> None:
    user, hospital = lock_account(change.user), change.hospital
    change.delete()
    if change.kind == Kind.REMOVAL:
        seats.record_change(seat, "removal_confirmed", hospital, name=str(user))
        seats.take_seat(seat, user.memberships.get(hospital=hospital))
        return
    consenting = [access.seat_at(change.confirmed_by, hospital), seat] if change.confirmed_by else [seat]
    admitted = seats.admission(user, consenting, change.proposed_by)
    if change.kind == Kind.ARRIVAL:
        _admit(seat, change, admitted)
    else:
        _move(seat, change, admitted)
    if change.replaces:
        # In the name of the hospital's signer, even if the Administration spoke last.
        seats.take_seat(consenting[0], change.replaces)


def _admit(seat: Seat, change: SeatChange, admitted: dict[str, Any]) -> None:
    user, hospital = change.user, change.hospital
    seats.check_joinable(user, hospital)
    seats.give_seat(user, hospital, change.role, change.office, admitted)
    seats.tell(user, seats.record_change(seat, "admitted", hospital, name=str(user), role=change.role))


def _move(seat: Seat, change: SeatChange, admitted: dict[str, Any]) -> None:
    membership = change.user.memberships.get(hospital=change.hospital)
    membership.office = change.office
    seats.give_role(seat, membership, change.role, admitted, kind="role_consented")
