"""Asking again who is at the keyboard, before an act that an unattended session must not allow."""

from django.conf import settings
from django.utils.translation import gettext as _

from negotiation.actions import limits
from negotiation.actions.accounts import directory
from negotiation.actions.accounts.checks import require_passwords
from negotiation.actions.accounts.second_factor import check_code, has_second_factor
from negotiation.errors import Invalid
from negotiation.models import User

ATTEMPTS = 5
MINUTES = 15


def confirm_identity(*, user: User, password: str, code: str = "") -> dict[str, object]:
    """Returns how they proved it. For an account tied to the directory, `password` is its one-time one.

    Call it before the act's transaction: a rollback would undo the count of failures.
    """
    key = f"identity:{user.pk}"
    try:
        limits.hit(key, limit=ATTEMPTS, seconds=MINUTES * 60)
    except limits.TooMany as error:
        raise Invalid.at("password", "too_many_attempts", error.message) from None
    is_tied, needs_code = directory.is_tied(user), has_second_factor(user)
    if not (user.is_active and (directory.is_proof if is_tied else _is_password)(user, password)):
        raise _wrong(is_tied)
    if needs_code:
        check_code(user=user, code=code)
    # Only now, so that a mistyped code does not cost another visit to the directory.
    if is_tied and not directory.spend_proof(user, password):
        raise _wrong(is_tied)
    limits.forget(key)
    return {"issuer": settings.OIDC_ISSUER if is_tied else "", "second_factor": needs_code}


def _is_password(user: User, password: str) -> bool:
    require_passwords()
    # A lone surrogate cannot be hashed, and is in nobody's password.
    return user.check_password(password.encode(errors="replace").decode())


def _wrong(is_tied: bool) -> Invalid:
    if is_tied:
        message = _(
            "You log in with a corporate account. Get a one-time password on the page of your API tokens."
        )
        return Invalid.at("password", "wrong", message)
    return Invalid.at("password", "wrong", _("The password is wrong."))
