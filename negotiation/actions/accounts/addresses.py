"""Changing one's own e-mail address: confirmed at the new one, and announced at the old."""

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from negotiation.actions import limits
from negotiation.actions.accounts import seats
from negotiation.actions.accounts.checks import clean_email, lock_account
from negotiation.actions.messages import links, mail
from negotiation.errors import Conflict, Invalid, NotFound
from negotiation.models import User
from negotiation.models.messages.inbox import Mail

REQUESTS_PER_HOUR = 3


def request_change(*, actor: User, email: str) -> None:
    """Says nothing of whether another account has the address: only its mailbox may learn that."""
    if not settings.MAIL_ENABLED:
        raise Conflict("no_mail", _("This installation sends no e-mail, so it cannot confirm a new address."))
    email = clean_email(email)
    if email == actor.email.lower():
        raise Invalid.at("email", "unchanged", _("This is your address already."))
    try:
        limits.hit(f"address:{actor.pk}", limit=REQUESTS_PER_HOUR, seconds=3600)
    except limits.TooMany as error:
        raise Invalid.at("email", "too_many", error.message) from None
    with transaction.atomic():
        mail.queue([Mail(kind=Mail.Kind.NEW_ADDRESS, user=actor, address=email)])


def address_for(user: User, key: str) -> str:
    address = links.new_address(user, key)
    if address is None:
        raise NotFound()
    return address


@transaction.atomic
def confirm_change(*, actor: User, key: str) -> None:
    seats.hold_people()
    account = lock_account(actor)
    address = address_for(account, key)
    if User.objects.filter(is_active=True, email__iexact=address).exists():
        raise Conflict("address_taken", _("Another account has this address."))
    if account.email and settings.MAIL_ENABLED:
        mail.queue([Mail(kind=Mail.Kind.FORMER_ADDRESS, user=actor, address=account.email)])
    actor.email = address
    actor.save(update_fields=["email"])
    seats.record_everywhere(actor, "address_changed", email=address)
