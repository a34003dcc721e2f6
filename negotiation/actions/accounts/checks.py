"""Checks that the actions on accounts and people share."""

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _

from negotiation.actions import inputs
from negotiation.errors import Conflict, Forbidden, Invalid, Problem
from negotiation.models import User

MAX_PASSWORD_LENGTH = 256


def lock_account(user: User) -> User:
    """The account as it is now, held until the transaction ends, so that closing it cannot be overtaken."""
    account = User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if not account.is_active:
        raise Forbidden(_("This account is closed."))
    return account


def clean_email(text: str) -> str:
    address = inputs.line(text, "email", limit=254).lower()
    try:
        validate_email(address)
        # Valid, but a mail server would read these as some other address.
        if '"' in address or "=?" in address:
            raise ValidationError(validate_email.message)
    except ValidationError as error:
        raise Invalid.at("email", "invalid", error.messages[0]) from None
    return address


def require_passwords() -> None:
    if not settings.PASSWORDS:
        raise Conflict("no_passwords", _("This installation uses corporate accounts, not passwords."))


def check_new_password(password: str, user: User, *, path: str = "new_password") -> None:
    inputs.text(password, path, limit=MAX_PASSWORD_LENGTH)
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Invalid([Problem(path, "weak", message) for message in error.messages]) from None
