"""Giving and taking a seat, once whoever must agree has agreed. The callers check that."""

from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation.access import Seat, accounts
from negotiation.actions.accounts.second_factor import delete_devices
from negotiation.actions.messages import mail
from negotiation.actions.messages.audit import record
from negotiation.errors import Conflict
from negotiation.models import Audience, Event, Hospital, Membership, User
from negotiation.models.accounts.consents import SeatChange
from negotiation.models.accounts.invitations import Invitation
from negotiation.models.messages.inbox import Mail, Notice


def hold_people() -> None:
    """Changes of membership take turns, since their rules span rows that may not exist yet.

    They are rare, so one lock serves for all: the oldest account's row, which is never deleted.
    """
    User.objects.select_for_update(no_key=True).order_by("pk").first()


def record_change(seat: Seat | None, kind: str, hospital: Hospital | None, **data: Any) -> Event:
    audience = Audience.BOTH if hospital else Audience.ADMINISTRATION
    return record(seat, kind, audience=audience, hospital=hospital, **data)


def record_everywhere(user: User, kind: str, **data: Any) -> None:
    """What happens to an account is the business of each place where it has a seat, or awaits one."""
    rows = [*user.memberships.select_related("hospital"), *user.seat_changes.select_related("hospital")]
    for hospital in dict.fromkeys(row.hospital for row in rows):  # type: ignore[attr-defined]
        record_change(None, kind, hospital, name=str(user), **data)


def tell(user: User, event: Event) -> None:
    """By e-mail and at their next log-in, whatever they may still read and whatever mail they asked for."""
    Notice.objects.create(user=user, event=event)
    if settings.MAIL_ENABLED and user.email:
        Mail.objects.filter(user=user, event=event).delete()
        mail.queue([Mail(kind=Mail.Kind.NOTICE, user=user, event=event)])


def admission(user: User, by: Sequence[Seat], proposer: User | None = None) -> dict[str, Any]:
    """With no seats, it was the server's operator."""
    return {
        "at": timezone.now().isoformat(),
        "name": str(user),
        "by": [{"name": str(seat.user), "role": seat.role} for seat in by],
        "proposer": str(proposer or ""),
    }


def check_joinable(user: User, hospital: Hospital | None) -> None:
    # By address too: a second account must not put one person on both sides or in two roles.
    held = Membership.objects.filter(Q(user=user) | Q(user__email__iexact=user.email))
    if held.filter(Q(hospital=hospital) | Q(hospital__isnull=hospital is not None)).exists():
        raise Conflict("cannot_join", _("Nobody can hold two roles in one place, or be on both sides."))


def give_seat(
    user: User, hospital: Hospital | None, role: str, office: str, admitted: dict[str, Any]
) -> None:
    Membership.objects.create(user=user, hospital=hospital, role=role, office=office, admission=admitted)
    _end_tokens_of_a_signer(user, role)


def give_role(
    seat: Seat | None, membership: Membership, role: str, admitted: dict[str, Any], *, kind: str
) -> None:
    former_role, membership.role, membership.admission = membership.role, role, admitted
    membership.save(update_fields=["role", "office", "admission"])
    user = membership.user
    _end_tokens_of_a_signer(user, role)
    facts = {"name": str(user), "role": role, "former_role": former_role}
    tell(user, record_change(seat, kind, membership.hospital, **facts))
    end_business_of(membership)
    lapse(user.seat_changes.filter(hospital=membership.hospital_id))


def _end_tokens_of_a_signer(user: User, role: str) -> None:
    """The role is for whoever holds the account now. An earlier holder may have kept a token."""
    if role in accounts.hospital_signers():
        user.tokens.all().delete()


def take_seat(seat: Seat, membership: Membership) -> None:
    user = membership.user
    end_business_of(membership)
    membership.delete()
    # The removal says all there is to say of what was pending about them.
    user.seat_changes.filter(hospital=membership.hospital_id).delete()
    event = record_change(seat, "member_removed", membership.hospital, name=str(user), role=membership.role)
    tell(user, event)
    close_if_placeless(user)


def end_business_of(membership: Membership) -> None:
    """Ends what rested on the seat as it was. For good: it must not revive if they get the role again."""
    user = membership.user
    here = Q(hospital=membership.hospital_id) if membership.hospital_id else Q()
    sent = Invitation.objects.filter(here, Q(invited_by=user) | Q(passed_on_by=user), closed_at=None)
    sent.update(closed_at=timezone.now())
    lapse(SeatChange.objects.filter(here, Q(proposed_by=user) | Q(passed_on_by=user) | Q(confirmed_by=user)))


def lapse(changes: QuerySet[SeatChange]) -> None:
    for change in changes.select_related("user", "hospital"):
        drop(None, "change_lapsed", change)


def drop(seat: Seat | None, kind: str, change: SeatChange) -> None:
    change.delete()
    event = record_change(seat, kind, change.hospital, name=str(change.user), role=change.role)
    if change.kind == SeatChange.Kind.ARRIVAL:
        tell(change.user, event)
        close_if_placeless(change.user)


def close_if_placeless(user: User) -> None:
    """The account's row stays, for the history. Its password serves once more, to read why it closed."""
    if user.memberships.exists() or user.seat_changes.exists():
        return
    user.is_active = False
    user.save(update_fields=["is_active"])
    user.tokens.all().delete()
    user.notifications.all().delete()
    delete_devices(user)
