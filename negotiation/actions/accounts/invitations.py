"""Invitations.

Without e-mail the inviter holds the link and can open it. So a link never logs in to an account that exists,
and inviting, like opening the link, behaves alike whether or not the address has an account at a hospital.
"""

import re
import secrets
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from negotiation import access, formatting
from negotiation.access import accounts
from negotiation.actions import inputs
from negotiation.actions.accounts.checks import clean_email, lock_account
from negotiation.actions.accounts.people import (
    clean_post,
    hold_people,
    managing_seat,
    record_change,
    unsaved_account,
)
from negotiation.actions.messages import links, mail
from negotiation.errors import Conflict, Invalid, NotFound
from negotiation.models import Hospital, Language, Membership, User
from negotiation.models.accounts.invitations import Invitation, Preferences
from negotiation.models.messages.inbox import Mail

LIFETIME = timedelta(days=7)
DOUBLE_CLICK = timedelta(seconds=30)
MAX_PER_DAY = 200
_PARTICLES = {"de", "del", "la", "las", "los", "y"}


@transaction.atomic
def invite(
    *, actor: User, hospital: Hospital | None, email: str, role: str, office: str = "", language: str = ""
) -> Invitation:
    """Replaces any earlier invitation of that address to that place."""
    hold_people()
    hospital_id = hospital.pk if hospital else None
    seat = managing_seat(actor, hospital_id)
    email, language = clean_email(email), language or formatting.language()
    role, office = clean_post(hospital_id, role, office)
    inputs.choice(language, "language", Language.values)
    _check_invitable(actor, hospital, email)
    now = timezone.now()
    terms = {"role": role, "office": office, "language": language, "invited_by": actor}
    earlier = Invitation.objects.filter(hospital=hospital, email=email, closed_at=None)
    if repeated := earlier.filter(created_at__gt=now - DOUBLE_CLICK, **terms).first():
        return repeated
    earlier.update(closed_at=now)
    invitation = Invitation.objects.create(
        hospital=hospital, email=email, mailed=settings.MAIL_ENABLED, expires_at=now + LIFETIME, **terms
    )
    if invitation.mailed:
        mail.queue([Mail(kind=Mail.Kind.INVITATION, invitation=invitation)])
    record_change(seat, "invited", hospital, email=email, role=role)
    return invitation


def link_to_copy(viewer: User, invitation: Invitation) -> str:
    """Only its inviter's: whoever else read the link could join under the invited address."""
    is_theirs = invitation.invited_by_id == viewer.pk and not invitation.mailed
    return links.invitation_link(invitation) if is_theirs and invitation.expires_at > timezone.now() else ""


@transaction.atomic
def revoke_invitation(*, actor: User, invitation: Invitation) -> None:
    hold_people()
    invitation = access.get_or_not_found(accounts.invitations(actor), invitation.pk)
    seat = managing_seat(actor, invitation.hospital_id)
    _close(invitation)
    record_change(seat, "invitation_revoked", invitation.hospital, email=invitation.email)


def invitation_for(key: str) -> Invitation:
    invitation = accounts.usable_invitation(links.invitation_id(key))
    if invitation is None:
        raise NotFound()
    return invitation


@transaction.atomic
def accept_as_newcomer(*, key: str, name: str, password: str, username: str = "") -> User:
    """Pages leave `username` out: a visitor told that one is taken would learn who has an account."""
    hold_people()
    invitation = invitation_for(key)
    user = unsaved_account(
        username=username or _free_username(name), name=name, email=invitation.email, password=password
    )
    if invitation.mailed and User.objects.filter(is_active=True, email__iexact=invitation.email).exists():
        raise Conflict("has_account", _("You already have an account with this address. Log in to accept."))
    user.save()
    Preferences.objects.create(user=user, browser_language=formatting.language())
    _join(user, invitation)
    return user


@transaction.atomic
def accept(*, actor: User, key: str) -> None:
    hold_people()
    invitation = invitation_for(key)
    if lock_account(actor).email.lower() != invitation.email:
        raise Conflict("other_address", _("This invitation is for another address. Log out to accept it."))
    _join(actor, invitation)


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


def _join(user: User, invitation: Invitation) -> None:
    hospital = invitation.hospital
    # By address, not by account: a second account must not put one person on both sides or in two roles.
    held = Membership.objects.filter(user__email__iexact=invitation.email)
    if held.filter(hospital=hospital).exists() or held.filter(hospital__isnull=hospital is not None).exists():
        raise Conflict(
            "cannot_join",
            _("Nobody can hold two roles in one place, or be on both sides."),
        )
    Membership.objects.create(user=user, hospital=hospital, role=invitation.role, office=invitation.office)
    _close(invitation)
    seat = accounts.seat_over(user, invitation.hospital_id)
    inviter = str(invitation.invited_by)
    record_change(seat, "joined", hospital, email=invitation.email, role=invitation.role, inviter=inviter)


def _close(invitation: Invitation) -> None:
    invitation.closed_at = timezone.now()
    invitation.save(update_fields=["closed_at"])


def _free_username(name: str) -> str:
    """Always with random digits: adding them only to a name in use would give that away."""
    words = [word for word in re.findall("[a-z]+", slugify(name[:150])) if word not in _PARTICLES]
    stem = ".".join(words[:2])[:30] or "user"
    while True:
        username = f"{stem}{1000 + secrets.randbelow(9000)}"
        if not User.objects.filter(username__iexact=username).exists():
            return username
