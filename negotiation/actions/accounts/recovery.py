"""Getting back into an account. No user can do it for another, or they could sign in that person's name."""

import contextlib
import logging
import re

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction

from negotiation.actions import limits
from negotiation.actions.accounts import logins
from negotiation.actions.accounts.checks import check_new_password, lock_account
from negotiation.actions.accounts.people import record_change
from negotiation.actions.accounts.second_factor import delete_devices, has_second_factor
from negotiation.actions.messages import links, mail
from negotiation.errors import NotFound
from negotiation.models import User
from negotiation.models.messages.inbox import Mail

logger = logging.getLogger(__name__)

RESETS_PER_HOUR = 3
_KEY = re.compile(r"([0-9]{1,9})\.([0-9a-z-]{1,80})")


def request_reset(*, name: str) -> None:
    """Says nothing of whether the account exists, or of whether it has had its fill of e-mails."""
    if not settings.MAIL_ENABLED:
        return
    for user in logins.accounts_named(name).exclude(email=""):
        with contextlib.suppress(limits.TooMany):
            limits.hit(f"reset:{user.pk}", limit=RESETS_PER_HOUR, seconds=3600)
            _queue_reset(user)


@transaction.atomic
def _queue_reset(user: User) -> None:
    if not Mail.objects.filter(kind=Mail.Kind.PASSWORD_RESET, user=user).exists():
        mail.queue([Mail(kind=Mail.Kind.PASSWORD_RESET, user=user)])


def account_for(key: str) -> User:
    parts = _KEY.fullmatch(key)
    user = User.objects.filter(pk=int(parts[1]), is_active=True).first() if parts else None
    if not (parts and user and default_token_generator.check_token(user, parts[2])):
        raise NotFound()
    return user


@transaction.atomic
def reset_password(*, key: str, new_password: str) -> None:
    """Ends sessions and tokens, in case someone else had got in. The second factor stays."""
    lock_account(account_for(key))
    # Again under the lock, so that the link works once.
    user = account_for(key)
    check_new_password(new_password, user)
    user.set_password(new_password)
    user.save(update_fields=["password"])
    user.tokens.all().delete()
    logins.lift_lockout(user)
    logger.info("User %s reset their password", user.pk)


@transaction.atomic
def recover_account(*, user: User, remove_second_factor: bool) -> str:
    """For the server's operator. Returns a reset link, and tells the person's colleagues that it was made."""
    user = lock_account(user)
    kinds = ["account_recovered"]
    if remove_second_factor and has_second_factor(user):
        delete_devices(user)
        # Whoever has the lost phone may have a session or the password too.
        user.set_unusable_password()
        user.save(update_fields=["password"])
        user.tokens.all().delete()
        kinds.append("second_factor_removed")
    logins.lift_lockout(user)
    for membership in user.memberships.select_related("hospital"):
        for kind in kinds:
            record_change(None, kind, membership.hospital, name=str(user))
    return links.reset_link(user)
