"""Changes of membership. Invitations, the only way in after the first user, are in `invitations`."""

from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission, Seat, accounts
from negotiation.actions import inputs
from negotiation.actions.accounts.checks import check_new_password, clean_email, lock_account
from negotiation.actions.accounts.second_factor import delete_devices
from negotiation.actions.messages.audit import record
from negotiation.errors import Conflict, Invalid
from negotiation.models import Audience, Hospital, Membership, Role, User
from negotiation.models.accounts.invitations import Invitation


def hold_people() -> None:
    """Changes of membership take turns, since their rules span rows that may not exist yet.

    They are rare, so one lock serves for all: the oldest account's row, which is never deleted.
    """
    User.objects.select_for_update(no_key=True).order_by("pk").first()


def managing_seat(actor: User, hospital_id: UUID | None) -> Seat:
    return accounts.seat_over(actor, hospital_id).require(Permission.INVITE)


def record_change(seat: Seat | None, kind: str, hospital: Hospital | None, **data: Any) -> None:
    record(
        seat, kind, audience=Audience.BOTH if hospital else Audience.ADMINISTRATION, hospital=hospital, **data
    )


def clean_post(hospital_id: UUID | None, role: str, office: str) -> tuple[str, str]:
    role = inputs.choice(str(role), "role", [role.value for role in accounts.roles_at(hospital_id)])
    return role, inputs.line(office, "office", limit=150, required=False)


def unsaved_account(*, username: str, name: str, email: str, password: str) -> User:
    user = User(username=username, name=inputs.line(name, "name", limit=150), email=email)
    try:
        User._meta.get_field("username").clean(username, user)
    except ValidationError as error:
        raise Invalid.at("username", "invalid", error.messages[0]) from None
    if User.objects.filter(username__iexact=username).exists():
        raise Invalid.at("username", "taken", _("This username is taken."))
    check_new_password(password, user, path="password")
    user.set_password(password)
    return user


@transaction.atomic
def create_first_administrator(
    *, username: str, name: str, password: str, email: str = "", office: str = ""
) -> User:
    hold_people()
    if accounts.administrators().exists():
        raise Conflict("already_set_up", _("The Administration already has a user, who can invite others."))
    role, office = clean_post(None, Role.ADMINISTRATION, office)
    email = clean_email(email) if email else ""
    user = unsaved_account(username=username, name=name, email=email, password=password)
    user.save()
    Membership.objects.create(user=user, role=role, office=office)
    record_change(accounts.seat_over(user, None), "first_administrator", None, name=user.name)
    return user


@transaction.atomic
def change_membership(*, actor: User, membership: Membership, role: str, office: str) -> Membership:
    seat, membership = _take(actor, membership)
    role, office = clean_post(membership.hospital_id, role, office)
    former_role, former_office = membership.role, membership.office
    # It would let one person endorse and sign for two roles, or leave the Administration with nobody.
    if role != former_role and membership.user_id == actor.pk:
        raise Invalid.at("role", "own_role", _("Nobody can change their own role."))
    membership.role, membership.office = role, office
    membership.save(update_fields=["role", "office"])
    hospital, name = membership.hospital, str(membership.user)
    if role != former_role:
        _close_invitations_of(membership)
        record_change(seat, "role_changed", hospital, name=name, role=role, former_role=former_role)
    if office != former_office:
        record_change(
            seat, "office_changed" if office else "office_cleared", hospital, name=name, office=office
        )
    return membership


@transaction.atomic
def remove_member(*, actor: User, membership: Membership) -> None:
    """With a person's last membership their account closes. Its row stays, for the history."""
    seat, membership = _take(actor, membership)
    if list(accounts.administrators()) == [membership]:
        raise Conflict(
            "last_administrator",
            _("The Administration needs someone with this role. Invite a successor first."),
        )
    user = lock_account(membership.user)
    membership.delete()
    _close_invitations_of(membership)
    if not user.memberships.exists():
        _close_account(user)
    record_change(seat, "member_removed", membership.hospital, name=str(user), role=membership.role)


def _take(actor: User, membership: Membership) -> tuple[Seat, Membership]:
    hold_people()
    membership = access.get_or_not_found(accounts.memberships(actor), membership.pk)
    return managing_seat(actor, membership.hospital_id), membership


def _close_invitations_of(membership: Membership) -> None:
    """For good: they must not come back to life if their inviter gets the role again."""
    if accounts.manages(membership.user, membership.hospital_id):
        return
    sent = Invitation.objects.filter(invited_by=membership.user, closed_at=None)
    if membership.hospital_id:
        sent = sent.filter(hospital=membership.hospital_id)
    sent.update(closed_at=timezone.now())


def _close_account(user: User) -> None:
    user.is_active = False
    # Sessions and reset links are tied to the password's hash, so this ends them too.
    user.set_unusable_password()
    user.save(update_fields=["is_active", "password"])
    user.tokens.all().delete()
    user.notifications.all().delete()
    delete_devices(user)
