"""Links for e-mail and for copying.

They start from the configured address, never from a request's Host header. Secrets go in the query, which
is not logged.
"""

from urllib.parse import urlencode
from uuid import UUID

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core import signing
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from negotiation.models import Event, User
from negotiation.models.accounts.invitations import Invitation
from negotiation.wording import accounts


def absolute(path: str) -> str:
    return f"{settings.SITE_URL}{path}"


def people_path(hospital_id: UUID | None) -> str:
    return reverse("hospital_people", args=[hospital_id]) if hospital_id else reverse("people")


def event_path(event: Event) -> str:
    """The page where the event's readers see what it is about."""
    if event.kind in accounts.SENTENCES:
        return people_path(event.hospital_id)
    if "thread" in event.data:
        return reverse("thread", args=[event.data["thread"]])
    if "suggestion" in event.data:
        return reverse("suggestion", args=[event.data["suggestion"]])
    if "page" in event.data:
        return reverse(event.data["page"], args=[event.negotiation_id])
    if "contract_id" in event.data:
        return reverse("contract", args=[event.data["contract_id"]])
    if "agreement_id" in event.data:
        return reverse("sign", args=[event.data["agreement_id"]])
    if event.proposal_id:
        return reverse("proposal", args=[event.proposal_id])
    if event.negotiation_id:
        return reverse("negotiation", args=[event.negotiation_id])
    return reverse("hospital", args=[event.hospital_id]) if event.hospital_id else reverse("home")


def invitation_key(invitation: Invitation) -> str:
    return f"{invitation.pk.hex}.{_signature(invitation.pk.hex)}"


def invitation_id(key: str) -> UUID | None:
    digits, _dot, signature = key.partition(".")
    return UUID(digits) if key.isascii() and constant_time_compare(signature, _signature(digits)) else None


def _signature(digits: str) -> str:
    # Hexadecimal: mail readers leave a final dash or underscore out of a link.
    return salted_hmac("invitation", digits, algorithm="sha256").hexdigest()[:32]


def invitation_link(invitation: Invitation) -> str:
    return _keyed("invitation", invitation_key(invitation))


def reset_link(user: User) -> str:
    return _keyed("password_reset_confirm", f"{user.pk}.{default_token_generator.make_token(user)}")


def address_link(user: User, address: str) -> str:
    # In hexadecimal, for the reason above.
    return _keyed("address_confirm", _address_signer(user).sign(address).encode().hex())


def new_address(user: User, key: str) -> str | None:
    try:
        return _address_signer(user).unsign(bytes.fromhex(key).decode(), settings.PASSWORD_RESET_TIMEOUT)
    except (signing.BadSignature, ValueError):
        return None


def _address_signer(user: User) -> signing.TimestampSigner:
    """Its links die when the account's address or password changes."""
    return signing.TimestampSigner(salt=f"address:{user.pk}:{user.email}:{user.password}")


def _keyed(page: str, key: str) -> str:
    return absolute(f"{reverse(page)}?{urlencode({'key': key})}")
