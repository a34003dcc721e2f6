"""Who sees and manages whom. A place is a hospital or, as None, the Administration."""

from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils import timezone

from negotiation.access.messages import events
from negotiation.access.roles import GRANTS, Permission, Seat, Visitor, roles_that, seats
from negotiation.access.scope import within_reach
from negotiation.errors import NotFound
from negotiation.models import Membership, Role, Side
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


def manages(user: Visitor, hospital_id: UUID | None) -> bool:
    try:
        return seat_over(user, hospital_id).can(Permission.INVITE)
    except NotFound:
        return False


def roles_at(hospital_id: UUID | None) -> list[Role]:
    return [role for side, role in GRANTS if side == side_of(hospital_id)]


def signing_roles(hospital_id: UUID | None) -> list[Role]:
    return roles_that(Permission.SIGN, side_of(hospital_id))


def memberships(user: Visitor) -> QuerySet[Membership]:
    return Membership.objects.filter(within_reach(seats(user), "hospital")).select_related("user", "hospital")


def administrators() -> QuerySet[Membership]:
    """Those who can bring anyone else in."""
    roles = roles_that(Permission.INVITE, Side.ADMINISTRATION)
    return Membership.objects.filter(hospital=None, role__in=roles, user__is_active=True)


def invitations(user: Visitor) -> QuerySet[Invitation]:
    """Those neither accepted nor revoked, expired ones included."""
    reach = within_reach(seats(user), "hospital")
    return Invitation.objects.filter(reach, closed_at=None).select_related("hospital", "invited_by")


def usable_invitation(pk: UUID | None) -> Invitation | None:
    waiting = Invitation.objects.filter(Q(pk=pk), closed_at=None, expires_at__gt=timezone.now())
    invitation = waiting.select_related("hospital", "invited_by").first()
    return invitation if invitation and manages(invitation.invited_by, invitation.hospital_id) else None


def notifications(user: Visitor) -> QuerySet[Notification]:
    """Checked against what the reader may see now, not when it was announced."""
    return Notification.objects.filter(user=user.pk or 0, event__in=events(user))
