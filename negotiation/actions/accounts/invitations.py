"""Invitations and, from the Administration into a hospital that has had people, nominations.

Without e-mail someone holds the link and can open it. So a link never logs in to an account that exists,
and inviting, like opening the link, behaves alike whether or not the address has an account at a hospital.
"""

import re
import secrets
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from negotiation import access, formatting
from negotiation.access import Permission, Seat, accounts
from negotiation.actions import inputs
from negotiation.actions.accounts import consents, seats
from negotiation.actions.accounts.checks import clean_email, lock_account, require_passwords
from negotiation.actions.accounts.people import clean_post, unsaved_account
from negotiation.actions.messages import links, mail
from negotiation.errors import Conflict, Forbidden, Invalid, NotFound
from negotiation.models import Hospital, Language, Membership, User
from negotiation.models.accounts.consents import SeatChange
from negotiation.models.accounts.invitations import Invitation
from negotiation.models.accounts.people import Preferences
from negotiation.models.messages.inbox import Mail

LIFETIME = timedelta(days=7)
DOUBLE_CLICK = timedelta(seconds=30)
MAX_PER_DAY = 200
_PARTICLES = {"de", "del", "la", "las", "los", "y"}


@transaction.atomic
def invite(
    *,
    actor: User,
    hospital: Hospital | None,
    email: str,
    role: str,
    office: str = "",
    language: str = "",
    replaces: Membership | None = None,
) -> Invitation:
    """Takes the place of any earlier invitation of that address to that place."""
    seats.hold_people()
    hospital_id = hospital.pk if hospital else None
    seat = accounts.seat_over(actor, hospital_id).require(Permission.INVITE)
    email, language = clean_email(email), language or formatting.language()
    role, office = clean_post(hospital_id, role, office)
    inputs.choice(language, "language", Language.values)
    _check_invitable(actor, hospital, email)
    kind = _kind_of_invitation(seat, hospital_id, role)
    if replaces:
        if kind != "nominated":
            raise Forbidden()
        replaces = access.get_or_not_found(Membership.objects.filter(hospital=hospital), replaces.pk)
    terms = {"role": role, "office": office, "language": language, "invited_by": actor, "replaces": replaces}
    earlier = Invitation.objects.filter(hospital=hospital, email=email, closed_at=None)
    if repeated := earlier.filter(created_at__gt=timezone.now() - DOUBLE_CLICK, **terms).first():
        return repeated
    if any(not accounts.may_revoke(seat, sent) for sent in earlier.filter(expires_at__gt=timezone.now())):
        raise Invalid.at("email", "invited", _("The hospital has already invited this address."))
    invitation = issue(hospital, email, mailed=settings.MAIL_ENABLED, **terms)
    if replaces:
        seats.record_change(
            seat, "replacement_nominated", hospital, email=email, role=role, name=str(replaces.user)
        )
    else:
        seats.record_change(seat, kind, hospital, email=email, role=role)
    return invitation


@transaction.atomic
def pass_on(*, actor: User, invitation: Invitation) -> Invitation:
    """A hospital's signer takes the link of a nomination. It is a new one, that no outsider has seen."""
    seat, invitation = _take(actor, invitation)
    if not accounts.confirms(seat):
        raise Forbidden()
    if not accounts.awaits_passing_on(invitation) or invitation.expires_at <= timezone.now():
        raise Conflict("no_link_to_take", _("This invitation has no link for you to take."))
    terms = {
        name: getattr(invitation, name) for name in ("role", "office", "language", "invited_by", "replaces")
    }
    seats.record_change(seat, "link_taken", invitation.hospital, email=invitation.email)
    return issue(invitation.hospital, invitation.email, mailed=False, passed_on_by=actor, **terms)


def link_to_copy(viewer: User, invitation: Invitation) -> str:
    is_theirs = accounts.link_holder(invitation) == viewer
    return links.invitation_link(invitation) if is_theirs and invitation.expires_at > timezone.now() else ""


@transaction.atomic
def revoke_invitation(*, actor: User, invitation: Invitation) -> None:
    seat, invitation = _take(actor, invitation)
    if not accounts.may_revoke(seat, invitation):
        raise Forbidden()
    _close(invitation)
    refuses = accounts.confirms(seat) and accounts.is_nomination(invitation)
    kind = "nomination_refused" if refuses else "invitation_revoked"
    seats.record_change(seat, kind, invitation.hospital, email=invitation.email)


def invitation_for(key: str) -> Invitation:
    invitation = accounts.usable_invitation(links.invitation_id(key))
    if invitation is None:
        raise NotFound()
    return invitation


@transaction.atomic
def accept_as_newcomer(*, key: str, name: str, password: str | None, username: str = "") -> User:
    """Pages leave `username` out: a visitor told that one is taken would learn who has an account."""
    seats.hold_people()
    invitation = invitation_for(key)
    if password is not None:
        require_passwords()
    user = unsaved_account(
        username=username or _free_username(name), name=name, email=invitation.email, password=password
    )
    if invitation.mailed and User.objects.filter(is_active=True, email__iexact=invitation.email).exists():
        raise Conflict("has_account", _("You already have an account with this address. Log in to accept."))
    user.save()
    Preferences.objects.create(user=user, browser_language=formatting.language())
    _take_up(user, invitation)
    return user


@transaction.atomic
def accept(*, actor: User, key: str) -> None:
    seats.hold_people()
    invitation = invitation_for(key)
    if lock_account(actor).email.lower() != invitation.email:
        raise Conflict("other_address", _("This invitation is for another address. Log out to accept it."))
    _take_up(actor, invitation)


def _check_invitable(actor: User, hospital: Hospital | None, email: str) -> None:
    # Only among the people whom the inviter sees anyway. The rest is checked on accepting.
    known = accounts.memberships(actor).filter(user__email__iexact=email)
    if known.filter(hospital=hospital).exists():
        raise Invalid.at("email", "member", _("The person with this address is already here."))
    if known.filter(hospital__isnull=hospital is not None).exists():
        raise Invalid.at(
            "email", "other_side", _("Nobody can be both in the Administration and in a hospital.")
        )
    today = Invitation.objects.filter(invited_by=actor, created_at__gt=timezone.now() - timedelta(days=1))
    if today.count() >= MAX_PER_DAY:
        message = _("You can send at most %(limit)s invitations a day.") % {"limit": MAX_PER_DAY}
        raise Conflict("too_many_invitations", message)


def _kind_of_invitation(seat: Seat, hospital_id: UUID | None, role: str) -> str:
    if hospital_id is None or accounts.manages(seat, hospital_id):
        return "invited"
    if accounts.was_ever_staffed(hospital_id):
        return "nominated"
    if role != accounts.managing_role():
        raise Invalid.at(
            "role", "manager_first", _("Invite the hospital's management first. It invites the rest.")
        )
    return "invited"


def issue(hospital: Hospital | None, email: str, **terms: Any) -> Invitation:
    now = timezone.now()
    Invitation.objects.filter(hospital=hospital, email=email, closed_at=None).update(closed_at=now)
    invitation = Invitation.objects.create(hospital=hospital, email=email, expires_at=now + LIFETIME, **terms)
    if invitation.mailed:
        mail.queue([Mail(kind=Mail.Kind.INVITATION, invitation=invitation)])
    return invitation


def _take(actor: User, invitation: Invitation) -> tuple[Seat, Invitation]:
    seats.hold_people()
    invitation = access.get_or_not_found(accounts.invitations(actor), invitation.pk)
    return accounts.seat_over(actor, invitation.hospital_id), invitation


def _take_up(user: User, invitation: Invitation) -> None:
    seats.check_joinable(user, invitation.hospital)
    _close(invitation)
    if invitation.hospital and not accounts.admits_at_once(invitation):
        _await_consent(user, invitation, invitation.hospital)
    else:
        _join(user, invitation)


def _await_consent(user: User, invitation: Invitation, hospital: Hospital) -> None:
    nominated = accounts.is_nomination(invitation)
    mover = invitation.passed_on_by if nominated else invitation.invited_by
    terms = {
        "role": invitation.role,
        "office": invitation.office,
        "replaces": invitation.replaces,
        "proposed_by": invitation.invited_by,
        "passed_on_by": invitation.passed_on_by,
        "nominated": nominated,
        "mover_role": access.seat_at(mover, hospital).role if mover else "",
    }
    consents.propose(None, SeatChange.Kind.ARRIVAL, hospital, user, **terms)


def _join(user: User, invitation: Invitation) -> None:
    hospital, inviter = invitation.hospital, invitation.invited_by
    admitted = seats.admission(user, [accounts.seat_over(inviter, invitation.hospital_id)] if inviter else [])
    seats.give_seat(user, hospital, invitation.role, invitation.office, admitted)
    user.seat_changes.filter(hospital=invitation.hospital_id).delete()
    seat = accounts.seat_over(user, invitation.hospital_id)
    facts = {"email": invitation.email, "role": invitation.role}
    if inviter:
        seats.record_change(seat, "joined", hospital, inviter=str(inviter), **facts)
    else:
        seats.record_change(seat, "joined_by_operator", hospital, **facts)


def _close(invitation: Invitation) -> None:
    invitation.closed_at = timezone.now()
    invitation.save(update_fields=["closed_at"])


def _free_username(name: str) -> str:
    """Always with random digits: adding them only to a name in use would give that away."""
    words = [word for word in re.findall("[a-z]+", slugify(name[:150])) if word not in _PARTICLES]
    stem = ".".join(words[:2])[:30] or "user"
    while True:
        username = f"{stem}{1000 + secrets.randbelow(9000)}"
        if not User.objects.filter(username__folded=username).exists():
            return username
