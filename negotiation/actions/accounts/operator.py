"""The way into a hospital that has nobody left to consent. Only the server's operator can take it."""

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from negotiation.access import accounts
from negotiation.actions import inputs
from negotiation.actions.accounts import invitations, seats
from negotiation.actions.accounts.checks import clean_email
from negotiation.actions.accounts.people import clean_post
from negotiation.actions.messages import links
from negotiation.errors import Conflict, Invalid
from negotiation.models import Hospital, User


@transaction.atomic
def invite(*, hospital: Hospital, email: str, role: str, office: str = "") -> str:
    """Returns the link, which is not mailed: the operator answers for who gets it."""
    role, office = _take_post(hospital, role, office)
    email = clean_email(email)
    if hospital.memberships.filter(user__email__iexact=email).exists():
        raise Invalid.at("email", "member", _("The person with this address is already here."))
    terms = {"role": role, "office": office, "language": settings.LANGUAGE_CODE}
    invitation = invitations.issue(hospital, email, mailed=False, invited_by=None, **terms)
    seats.record_change(None, "operator_invited", hospital, email=email, role=role)
    return links.invitation_link(invitation)


@transaction.atomic
def promote(*, hospital: Hospital, username: str, role: str, office: str = "") -> User:
    role, office = _take_post(hospital, role, office)
    username = inputs.line(username, "username", limit=150)
    membership = hospital.memberships.filter(user__username__folded=username, suspended_at=None).first()
    if membership is None:
        raise Invalid.at("username", "unknown", _("Nobody with access to this hospital has this username."))
    membership.office = office
    seats.give_role(None, membership, role, seats.admission(membership.user, []), kind="operator_promoted")
    return membership.user


def _take_post(hospital: Hospital, role: str, office: str) -> tuple[str, str]:
    seats.hold_people()
    if accounts.has_doorkeeper(hospital.pk):
        raise Conflict("has_signers", _("This hospital has a signer who can confirm a nomination."))
    inputs.choice(role, "role", [signer.value for signer in accounts.hospital_signers()])
    return clean_post(hospital.pk, role, office)
