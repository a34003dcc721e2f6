"""Accounts that log in through the health service's directory, an OpenID provider.

An account is tied to an issuer and a subject by someone who already holds it, or its invitation. An address
that the provider reports counts for nothing. A tied account has no password, so the directory can shut it.
"""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation.actions.accounts import invitations, seats
from negotiation.actions.accounts.checks import lock_account
from negotiation.errors import Conflict
from negotiation.models import User
from negotiation.models.accounts.credentials import DirectoryAccount
from negotiation.models.messages.inbox import Mail

PROOF_MINUTES = 5


@dataclass(frozen=True)
class Person:
    """Whom the provider has authenticated."""

    issuer: str
    subject: str
    name: str = ""


def _tie_of(user: User) -> QuerySet[DirectoryAccount]:
    return DirectoryAccount.objects.filter(user=user, issuer=settings.OIDC_ISSUER)


def is_tied(user: User) -> bool:
    """To the provider that is in use now."""
    return bool(settings.OIDC_ISSUER) and _tie_of(user).exists()


def has_password(user: User) -> bool:
    return settings.PASSWORDS and not is_tied(user)


def account_of(person: Person) -> User | None:
    """It may be closed."""
    tie = DirectoryAccount.objects.filter(issuer=person.issuer, subject=person.subject).first()
    return tie.user if tie else None


@transaction.atomic
def tie(*, actor: User, person: Person) -> None:
    """Ends the password, and with it every session."""
    seats.hold_people()
    lock_account(actor)
    _tie(actor, person)
    seats.record_everywhere(actor, "directory_tied")


@transaction.atomic
def join(*, key: str, person: Person) -> User:
    name = person.name or invitations.invitation_for(key).email[:150]
    user = invitations.accept_as_newcomer(key=key, name=name, password=None)
    _tie(user, person)
    return user


def _tie(user: User, person: Person) -> None:
    others = DirectoryAccount.objects.filter(issuer=person.issuer, subject=person.subject).exclude(user=user)
    others.filter(user__is_active=False).delete()
    if others.exists():
        raise Conflict("subject_taken", _("This corporate account already belongs to another account here."))
    identity = {"issuer": person.issuer, "subject": person.subject, "proof_digest": ""}
    DirectoryAccount.objects.update_or_create(user=user, defaults=identity)
    user.set_unusable_password()
    user.save(update_fields=["password"])
    Mail.objects.filter(kind=Mail.Kind.PASSWORD_RESET, user=user).delete()


def issue_proof(*, actor: User, person: Person) -> str:
    """For someone whom the provider has just asked again: a password that serves once, for a few minutes."""
    proof = secrets.token_hex(16)
    own = _tie_of(actor).filter(issuer=person.issuer, subject=person.subject)
    if not own.update(proof_digest=_digest(proof), proved_at=timezone.now()):
        raise Conflict("other_subject", _("That is not the corporate account with which you logged in."))
    return proof


def is_proof(user: User, proof: str) -> bool:
    return _proved(user, proof).exists()


def spend_proof(user: User, proof: str) -> bool:
    # One statement tests and writes, so of two requests only one gets it.
    return bool(_proved(user, proof).update(proof_digest=""))


def _proved(user: User, proof: str) -> QuerySet[DirectoryAccount]:
    since = timezone.now() - timedelta(minutes=PROOF_MINUTES)
    return _tie_of(user).filter(proof_digest=_digest(proof), proved_at__gt=since)


def _digest(proof: str) -> str:
    return hashlib.sha256(proof.encode(errors="replace")).hexdigest()
