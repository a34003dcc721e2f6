"""Checks that the actions on accounts and people share."""

import unicodedata

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _

from negotiation.errors import Forbidden, Invalid, Problem
from negotiation.models import Language, User

MAX_PASSWORD_LENGTH = 256
# Control characters and lone surrogates cannot be stored; direction overrides would disguise a name.
_UNFIT_CATEGORIES = {"Cc", "Cs"}
_DIRECTION_OVERRIDES = set("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def lock_account(user: User) -> User:
    """The account as it is now, held until the transaction ends, so that closing it cannot be overtaken."""
    account = User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if not account.is_active:
        raise Forbidden(_("This account is closed."))
    return account


def clean_line(text: str, *, path: str, limit: int, required: bool = True) -> str:
    line = " ".join(text.split())
    if required and not line:
        raise Invalid.at(path, "required", _("This cannot be empty."))
    if len(line) > limit:
        raise Invalid.at(path, "too_long", _("Use at most %(limit)s characters.") % {"limit": limit})
    if any(unicodedata.category(c) in _UNFIT_CATEGORIES or c in _DIRECTION_OVERRIDES for c in line):
        raise Invalid.at(path, "bad_character", _("This has invisible characters. Type it again."))
    return line


def clean_email(text: str) -> str:
    address = clean_line(text, path="email", limit=254).lower()
    try:
        validate_email(address)
    except ValidationError as error:
        raise Invalid.at("email", "invalid", error.messages[0]) from None
    return address


def check_language(language: str) -> None:
    if language not in Language.values:
        raise Invalid.at("language", "invalid", _("Choose Spanish or English."))


def check_new_password(password: str, user: User) -> None:
    clean_line(password, path="new_password", limit=MAX_PASSWORD_LENGTH)
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Invalid([Problem("new_password", "weak", message) for message in error.messages]) from None
