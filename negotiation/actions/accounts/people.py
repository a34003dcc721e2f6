"""Changes of membership. Invitations, the only way in after the first user, are in `invitations`."""

from collections.abc import Callable
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Seat, accounts
from negotiation.actions import inputs
from negotiation.actions.accounts import consents, seats
from negotiation.actions.accounts.checks import check_new_password, clean_email, lock_account
from negotiation.errors import Conflict, Forbidden, Invalid
from negotiation.models import Hospital, Membership, Role, User
from negotiation.models.accounts.consents import SeatChange

Right = Callable[[Seat, UUID | None], bool]


def seat_that(right: Right, actor: User, hospital_id: UUID | None) -> Seat:
    seat = accounts.seat_over(actor, hospital_id)
    if not right(seat, hospital_id):
        raise Forbidden()
    return seat


def clean_post(hospital_id: UUID | None, role: str, office: str) -> tuple[str, str]:
    role = inputs.choice(str(role), "role", [role.value for role in accounts.roles_at(hospital_id)])
    return role, inputs.line(office, "office", limit=150, required=False)


def unsaved_account(*, username: str, name: str, email: str, password: str | None) -> User:
    """With no password, it is for someone who logs in through the directory."""
    username = User.normalize_username(username)
    user = User(username=username, name=inputs.line(name, "name", limit=150), email=email)
    try:
        User._meta.get_field("username").clean(username, user)
    except ValidationError as error:
        raise Invalid.at("username", "invalid", error.messages[0]) from None
    if User.objects.filter(username__folded=username).exists():
        raise Invalid.at("username", "taken", _("This username is taken."))
    if password is not None:
        check_new_password(password, user, path="password")
    user.set_password(password)
    return user


@transaction.atomic
def create_first_administrator(
    *, username: str, name: str, password: str, email: str = "", office: str = ""
) -> User:
    seats.hold_people()
    if accounts.administrators().exists():
        raise Conflict("already_set_up", _("The Administration already has a user, who can invite others."))
    role, office = clean_post(None, Role.ADMINISTRATION, office)
    email = clean_email(email) if email else ""
    user = unsaved_account(username=username, name=name, email=email, password=password)
    user.save()
    Membership.objects.create(user=user, role=role, office=office, admission=seats.admission(user, []))
    seats.record_change(accounts.seat_over(user, None), "first_administrator", None, name=user.name)
    return user


@transaction.atomic
def change_membership(*, actor: User, membership: Membership, role: str, office: str) -> SeatChange | None:
    """A move into one of a hospital's signing roles waits for consent, office and all, and is returned."""
    seat, membership = _take(accounts.manages, actor, membership)
    role, office = clean_post(membership.hospital_id, role, office)
    user, hospital = membership.user, membership.hospital
    if role != membership.role:
        # It would let one person endorse and sign for two roles, or leave the Administration with nobody.
        if user == actor:
            raise Invalid.at("role", "own_role", _("Nobody can change their own role."))
        if hospital and role in accounts.hospital_signers():
            terms = {"role": role, "office": office, "proposed_by": actor, "mover_role": seat.role}
            return consents.propose(seat, SeatChange.Kind.NEW_ROLE, hospital, user, nominated=False, **terms)
        seats.give_role(seat, membership, role, seats.admission(user, [seat]), kind="role_changed")
    if office != membership.office:
        membership.office = office
        membership.save(update_fields=["office"])
        kind = "office_changed" if office else "office_cleared"
        seats.record_change(seat, kind, hospital, name=str(user), office=office)
    return None


@transaction.atomic
def remove_member(*, actor: User, membership: Membership) -> None:
    """With a person's last membership their account closes."""
    seat, membership = _take(accounts.manages, actor, membership)
    if list(accounts.administrators()) == [membership]:
        raise Conflict(
            "last_administrator",
            _("The Administration needs someone with this role. Invite a successor first."),
        )
    lock_account(membership.user)
    seats.take_seat(seat, membership)


@transaction.atomic
def nominate_removal(*, actor: User, membership: Membership) -> SeatChange:
    seat, membership = _take(accounts.nominates, actor, membership)
    hospital = Hospital.objects.get(memberships=membership)
    terms = {"role": membership.role, "proposed_by": actor, "nominated": True}
    return consents.propose(seat, SeatChange.Kind.REMOVAL, hospital, membership.user, **terms)


@transaction.atomic
def nominate_successor(
    *, actor: User, membership: Membership, successor: Membership, office: str
) -> SeatChange:
    """A replacement by someone who is at the hospital already."""
    seat, membership = _take(accounts.nominates, actor, membership)
    hospital = Hospital.objects.get(memberships=membership)
    role, office = clean_post(hospital.pk, membership.role, office)
    successor = access.get_or_not_found(hospital.memberships.all(), successor.pk)
    if successor.role == role:
        raise Invalid.at(
            "email", "member", _("This person has that role already. Nominate a removal instead.")
        )
    mover_role = accounts.sole_admitter(successor)
    terms = {"role": role, "office": office, "replaces": membership, "mover_role": mover_role}
    return consents.propose(
        seat, SeatChange.Kind.NEW_ROLE, hospital, successor.user, proposed_by=actor, nominated=True, **terms
    )


@transaction.atomic
def suspend(*, actor: User, membership: Membership) -> None:
    seat, membership = _take(accounts.nominates, actor, membership)
    if not membership.suspended_at:
        membership.suspended_at = timezone.now()
        _save_suspension(seat, membership, "member_suspended")
        seats.end_business_of(membership)


@transaction.atomic
def lift_suspension(*, actor: User, membership: Membership) -> None:
    seat, membership = _take(accounts.nominates, actor, membership)
    if membership.suspended_at:
        membership.suspended_at = None
        _save_suspension(seat, membership, "suspension_lifted")


def _save_suspension(seat: Seat, membership: Membership, kind: str) -> None:
    membership.save(update_fields=["suspended_at"])
    user = membership.user
    seats.tell(
        user, seats.record_change(seat, kind, membership.hospital, name=str(user), role=membership.role)
    )


def _take(right: Right, actor: User, membership: Membership) -> tuple[Seat, Membership]:
    seats.hold_people()
    membership = access.get_or_not_found(accounts.memberships(actor), membership.pk)
    return seat_that(right, actor, membership.hospital_id), membership
