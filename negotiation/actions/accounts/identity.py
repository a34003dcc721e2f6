"""Asking again who is at the keyboard, before an act that an unattended session must not allow."""

from django.utils.translation import gettext as _

from negotiation.actions import limits
from negotiation.actions.accounts.second_factor import check_code, has_second_factor
from negotiation.errors import Invalid
from negotiation.models import User

ATTEMPTS = 5
MINUTES = 15


def confirm_identity(*, user: User, password: str, code: str = "") -> None:
    """Call it before the act's transaction: a rollback would undo the count of failures."""
    key = f"identity:{user.pk}"
    try:
        limits.hit(key, limit=ATTEMPTS, seconds=MINUTES * 60)
    except limits.TooMany as error:
        raise Invalid.at("password", "too_many_attempts", error.message) from None
    # A lone surrogate cannot be hashed, and is in nobody's password.
    if not (user.is_active and user.check_password(password.encode(errors="replace").decode())):
        raise Invalid.at("password", "wrong", _("The password is wrong."))
    if has_second_factor(user):
        check_code(user=user, code=code)
    limits.forget(key)
