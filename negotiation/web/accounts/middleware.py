import time
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, cast
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth import middleware
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.translation import gettext as _

from negotiation.access.roles import remembering_seats
from negotiation.actions.accounts.second_factor import has_second_factor
from negotiation.models import User

LAST_ACTIVE = "last_active"


class AccountMiddleware:
    """Speaks the user's chosen language, and ends a session that is idle or lacks its second factor."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if isinstance(request.user, User):
            # Out of its two lazy wrappers, through which every look-up would reach for it.
            request.user = user = cast(User, middleware.get_user(request))
            _speak(request, user.language)
            _check_session(request, user)
        with remembering_seats() if request.method in ("GET", "HEAD") else nullcontext():
            return self.get_response(request)


class LoginRequiredMiddleware(middleware.LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        if _from_script(request):
            # A script would follow a redirect and take the log-in page for its answer.
            return HttpResponse(status=401, headers={"WWW-Authenticate": "Session"})
        return redirect_to_login(_way_back(request))


def _speak(request: HttpRequest, language: str) -> None:
    if language:
        translation.activate(language)
        request.LANGUAGE_CODE = language


def _check_session(request: HttpRequest, user: Any) -> None:
    now, limit = time.time(), settings.IDLE_MINUTES * 60
    idle = now - request.session.get(LAST_ACTIVE, user.last_login.timestamp() if user.last_login else 0)
    if idle > limit:
        _end(request, _("Your session ended because it was idle. Log in again to go on."))
    elif not user.is_verified() and (settings.REQUIRE_SECOND_FACTOR or has_second_factor(user)):
        _end(request, _("Your account now needs a second factor. Log in again to go on."))
    # Noted coarsely, so that most requests write nothing.
    elif idle > limit / 30 and "X-Background" not in request.headers:
        request.session[LAST_ACTIVE] = now


def _end(request: HttpRequest, reason: str) -> None:
    auth.logout(request)
    messages.info(request, reason)


def _from_script(request: HttpRequest) -> bool:
    headers = request.headers
    return (
        any(name in headers for name in ("HX-Request", "X-Requested-With", "X-Background", "X-CSRFToken"))
        or headers.get("Sec-Fetch-Mode", "navigate") != "navigate"
        or headers.get("Accept", "").startswith("application/json")
    )


def _way_back(request: HttpRequest) -> str:
    """After a form, the page that held it: the form's own address may take nothing but a POST."""
    if request.method in ("GET", "HEAD"):
        return request.get_full_path()
    try:
        return urlsplit(request.headers.get("Referer", ""))._replace(scheme="", netloc="").geturl() or "/"
    except ValueError:
        return "/"
