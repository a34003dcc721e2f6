"""Getting back into an account. No user can do it for another, or they could sign in that person's name."""

import contextlib
import re

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction

from negotiation.actions import limits
from negotiation.actions.accounts import directory, logins
from negotiation.actions.accounts.checks import check_new_password, lock_account, require_passwords
from negotiation.actions.accounts.seats import hold_people, record_everywhere
from negotiation.actions.accounts.second_factor import delete_devices, has_second_factor
from negotiation.actions.messages import links, mail
from negotiation.errors import NotFound
from negotiation.models import User
from negotiation.models.accounts.credentials import DirectoryAccount
from negotiation.models.messages.inbox import Mail

RESETS_PER_HOUR = 3
_KEY = re.compile(r"([0-9]{1,9})\.([0-9a-z-]{1,80})")


def request_reset(*, name: str) -> None:
    """Says nothing of whether the account exists, or of whether it has had its fill of e-mails."""
    if not settings.MAIL_ENABLED:
        return
    # A mailbox must not be a way round the directory.
    for user in filter(directory.has_password, logins.accounts_named(name).exclude(email="")):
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
    """Also unties the account from the directory, which makes it the way back in when that is lost."""
    require_passwords()
    user = _reclaim(key)
    check_new_password(new_password, user)
    user.set_password(new_password)
    user.save(update_fields=["password"])
    DirectoryAccount.objects.filter(user=user).delete()
    # Colleagues vouched for whoever held the account, and a link is how it would change hands.
    record_everywhere(user, "password_reset")


@transaction.atomic
def tie_to_directory(*, key: str, person: directory.Person) -> User:
    user = _reclaim(key)
    directory.tie(actor=user, person=person)
    return user


def _reclaim(key: str) -> User:
    """Ends tokens, as the new password will end sessions, in case someone else had got in."""
    # Read under the lock, so that the link works once.
    hold_people()
    user = lock_account(account_for(key))
    user.tokens.all().delete()
    logins.lift_lockout(user)
    return user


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
    for kind in kinds:
        record_everywhere(user, kind)
    return links.reset_link(user)
