"""Checking a password, with django-axes counting the failures.

Failures count per name and address. Colleagues share an address, so one of them could still lock each of
the others out by name. A browser that has logged in to the account before therefore counts apart.
"""

import secrets
from typing import Any

from axes.backends import AxesStandaloneBackend
from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.hashers import make_password
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from negotiation.actions import limits
from negotiation.actions.accounts import logins
from negotiation.models import User
from negotiation.models.prepared import Prepared

BROWSER_COOKIE = "known_browser"
BROWSER_COOKIE_AGE = 180 * 24 * 3600
ACCOUNTS_PER_BROWSER = 20


class PasswordBackend(AxesStandaloneBackend, ModelBackend):
    def authenticate(
        self, request: Any, username: str | None = None, password: str | None = None, **kwargs: Any
    ) -> User | None:
        if not (settings.PASSWORDS and username) or password is None:
            return None
        if request is not None:
            super().authenticate(request, username, password)
            _count_attempt(request, username)
        accounts = list(logins.accounts_named(username))
        if not accounts:
            # As slow as a wrong password, so that the delay does not tell which names exist.
            make_password(password)
        return next((account for account in accounts if account.check_password(password)), None)

    def get_user(self, user_id: int) -> User | None:
        return Prepared(_open_account, User(pk=user_id)).first()


def _open_account(user: User) -> QuerySet[User]:
    return User.objects.filter(pk=user.pk, is_active=True)


def closed_account(request: HttpRequest, username: str, password: str) -> User | None:
    """After a failed log-in, which has been counted: the closed account whose password that was."""
    if getattr(request, "axes_locked_out", False):
        return None
    return next(
        (user for user in logins.closed_accounts_named(username) if user.check_password(password)), None
    )


def counter_name(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    name = (credentials or {}).get("username") or ""
    browser, known = _known_browser(request)
    accounts = {str(account.pk) for account in logins.accounts_named(name)} if known else set()
    return logins.counter_name(name, browser if accounts and accounts <= set(known) else "")


def forget_failures(request: HttpRequest, name: str) -> None:
    # Otherwise the owner of one account could go on guessing at another with the same e-mail address.
    if logins.accounts_named(name).count() == 1:
        logins.forget_failures(counter_name(request, {"username": name}))


def remember_browser(request: HttpRequest, response: HttpResponse, user: User) -> None:
    browser, known = _known_browser(request)
    accounts = list(dict.fromkeys([str(user.pk), *known]))[:ACCOUNTS_PER_BROWSER]
    response.set_signed_cookie(
        BROWSER_COOKIE,
        ".".join([browser or secrets.token_hex(16), *accounts]),
        max_age=BROWSER_COOKIE_AGE,
        path="/accounts/",
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def locked_out_response(request: HttpRequest, response: HttpResponse, credentials: Any) -> HttpResponse:
    """The log-in page has already said so, in the reader's language."""
    response.status_code = 429
    response["Retry-After"] = str(int(settings.AXES_COOLOFF_TIME.total_seconds()))
    return response


def _count_attempt(request: Any, name: str) -> None:
    try:
        logins.count_attempt(counter_name(request, {"username": name}))
    except limits.TooMany:
        request.axes_locked_out = True
        raise PermissionDenied from None


def _known_browser(request: HttpRequest) -> tuple[str, list[str]]:
    cookie = request.get_signed_cookie(BROWSER_COOKIE, default="", max_age=BROWSER_COOKIE_AGE) or ""
    browser, *accounts = cookie.split(".")
    return browser, accounts
