"""Who sees and manages whom. A place is a hospital or, as None, the Administration."""

from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from negotiation.access.messages import events
from negotiation.access.roles import GRANTS, Permission, Seat, Visitor, roles_that, seats
from negotiation.access.scope import prepared, within_reach
from negotiation.errors import NotFound
from negotiation.models import Event, Membership, Role, Side, User
from negotiation.models.accounts.consents import SeatChange
from negotiation.models.accounts.invitations import Invitation
from negotiation.models.messages.inbox import Notification


def side_of(hospital_id: UUID | None) -> Side:
    return Side.HOSPITAL if hospital_id else Side.ADMINISTRATION


def seat_over(user: Visitor, hospital_id: UUID | None) -> Seat:
    held = seats(user)
    if hospital_id:
        return held.at(hospital_id)
    if held.administration is None:
        raise NotFound()
    return held.administration


def _can(user: Visitor, permission: Permission, hospital_id: UUID | None) -> bool:
    try:
        return seat_over(user, hospital_id).can(permission)
    except NotFound:
        return False


def manages(seat: Seat, hospital_id: UUID | None) -> bool:
    """Invites, changes and removes the people of their own place."""
    return seat.can(Permission.INVITE) and seat.side == side_of(hospital_id)


def nominates(seat: Seat, hospital_id: UUID | None) -> bool:
    """Proposes changes to a hospital's people from outside it, and may suspend them."""
    return seat.can(Permission.INVITE) and seat.side != side_of(hospital_id)


def confirms(seat: Seat) -> bool:
    """Answers nominations for their hospital."""
    return seat.role in hospital_signers()


def roles_at(hospital_id: UUID | None) -> list[Role]:
    return [role for side, role in GRANTS if side == side_of(hospital_id)]


def signing_roles(hospital_id: UUID | None) -> list[Role]:
    return roles_that(Permission.SIGN, side_of(hospital_id))


def hospital_signers() -> list[Role]:
    return roles_that(Permission.SIGN, Side.HOSPITAL)


def managing_role() -> Role:
    """The one that a hospital starts with, since it can bring in the rest."""
    return roles_that(Permission.INVITE, Side.HOSPITAL)[0]


def memberships(user: Visitor) -> QuerySet[Membership]:
    """Suspended ones included."""
    return Membership.objects.filter(within_reach(seats(user), "hospital")).select_related("user", "hospital")


def administrators() -> QuerySet[Membership]:
    """Those who can bring anyone else in."""
    roles = roles_that(Permission.INVITE, Side.ADMINISTRATION)
    return Membership.objects.filter(hospital=None, role__in=roles, user__is_active=True)


def was_ever_staffed(hospital_id: UUID) -> bool:
    return (
        Membership.objects.filter(hospital=hospital_id).exists()
        or Event.objects.filter(hospital=hospital_id, kind="member_removed").exists()
    )


def doorkeepers(hospital_id: UUID) -> QuerySet[Membership]:
    """The hospital's signers who can act, and so consent."""
    return Membership.objects.filter(hospital=hospital_id, role__in=hospital_signers(), suspended_at=None)


def has_doorkeeper(hospital_id: UUID) -> bool:
    return doorkeepers(hospital_id).exists()


def own_suspensions(user: User) -> QuerySet[Membership]:
    return user.memberships.exclude(suspended_at=None).select_related("hospital")


def own_arrivals(user: User) -> QuerySet[SeatChange]:
    """Those that await consent."""
    return user.seat_changes.filter(kind="arrival").select_related("hospital")


def invitations(user: Visitor) -> QuerySet[Invitation]:
    """Those neither accepted nor revoked, expired ones included."""
    waiting = Invitation.objects.filter(within_reach(seats(user), "hospital"), closed_at=None)
    return waiting.select_related("hospital", "invited_by", "passed_on_by", "replaces__user")


def usable_invitation(pk: UUID | None) -> Invitation | None:
    waiting = Invitation.objects.filter(Q(pk=pk), closed_at=None, expires_at__gt=timezone.now())
    invitation = waiting.select_related("hospital", "invited_by").first()
    if invitation is None or invitation.invited_by is None:
        return invitation
    stands = _can(invitation.invited_by, Permission.INVITE, invitation.hospital_id)
    return invitation if stands and not awaits_passing_on(invitation) else None


def is_nomination(invitation: Invitation) -> bool:
    """Into a hospital, from the Administration or the server's operator."""
    inviter = invitation.invited_by
    return bool(invitation.hospital_id) and (inviter is None or seats(inviter).side != Side.HOSPITAL)


def admits_at_once(invitation: Invitation) -> bool:
    """Asked when the link is used, since the hospital may have got people after it was made."""
    hospital_id = invitation.hospital_id
    if hospital_id is None:
        return True
    if invitation.invited_by is None:
        return not has_doorkeeper(hospital_id)
    if is_nomination(invitation):
        return invitation.role == managing_role() and not was_ever_staffed(hospital_id)
    return invitation.role not in hospital_signers()


def awaits_passing_on(invitation: Invitation) -> bool:
    """With no mail server, a nomination has no link until one of the hospital's signers takes it."""
    if invitation.mailed or invitation.passed_on_by_id or invitation.invited_by is None:
        return False
    return is_nomination(invitation) and not admits_at_once(invitation)


def link_holder(invitation: Invitation) -> User | None:
    """The one person who is shown the link: whoever else read it could join under the invited address."""
    if invitation.mailed or awaits_passing_on(invitation):
        return None
    return invitation.passed_on_by or invitation.invited_by


def may_revoke(seat: Seat, invitation: Invitation) -> bool:
    if manages(seat, invitation.hospital_id):
        return True
    return seat.can(Permission.SIGN) and is_nomination(invitation)


def seat_changes(user: Visitor) -> QuerySet[SeatChange]:
    waiting = SeatChange.objects.filter(within_reach(seats(user), "hospital"))
    return waiting.select_related("hospital", "user", "proposed_by", "confirmed_by", "replaces__user")


def needs_voucher(change: SeatChange) -> bool:
    """Whether a signer outside the mover's role must answer for who holds the account."""
    return bool(change.mover_role) and change.role in hospital_signers()


def sole_admitter(membership: Membership) -> str:
    """The role that let an observer in with nobody's consent, and might hold that account itself."""
    if membership.role in hospital_signers():
        return ""
    admitters = [seat["role"] for seat in membership.admission.get("by", [])]
    return next((role for role in admitters if role in hospital_signers()), managing_role())


def consenting_roles(change: SeatChange) -> list[Role]:
    """Any one of these may consent now."""
    signers = hospital_signers()
    if not needs_voucher(change):
        return signers
    others = [role for role in signers if role != change.mover_role]
    # Suspended holders count: suspending a signer must not hand their say to the Administration.
    holders = Membership.objects.filter(hospital=change.hospital_id, role__in=others)
    if any(holder.pk != change.replaces_id for holder in holders):
        return others
    if change.nominated and not change.confirmed_by_id:
        return signers
    return signing_roles(None)


def departure_behind(user: Visitor, change: SeatChange) -> Event | None:
    """How the role that would have been asked last lost someone: the mover may have seen to that."""
    others = [role for role in hospital_signers() if role != change.mover_role]
    left = Q(kind="member_removed", data__role__in=others) | Q(data__former_role__in=others)
    return events(user).filter(left, hospital=change.hospital_id).first()


def may_refuse(seat: Seat, change: SeatChange) -> bool:
    """Whoever may consent, and whoever is behind it."""
    if change.nominated:
        return seat.can(Permission.SIGN)
    return seat.role in [change.mover_role, *consenting_roles(change)]


def awaiting_consent(user: Visitor) -> list[SeatChange]:
    held = seats(user)
    return [
        change
        for change in prepared(seat_changes, user)
        if held.at(change.hospital_id).role in consenting_roles(change)
    ]


def awaiting_passing_on(user: Visitor) -> list[Invitation]:
    kept = [pk for pk, seat in seats(user).hospitals.items() if confirms(seat)]
    copied = prepared(invitations, user).filter(hospital__in=kept, mailed=False)
    return [each for each in copied if each.expires_at > timezone.now() and awaits_passing_on(each)]


def notifications(user: Visitor) -> QuerySet[Notification]:
    """Checked against what the reader may see now, not when it was announced."""
    return Notification.objects.filter(Exists(events(user).filter(pk=OuterRef("event"))), user=user.pk or 0)
