from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _
from rest_framework import authentication, exceptions
from rest_framework.request import Request

from negotiation.actions.accounts.tokens import user_for_token
from negotiation.models import User


class TokenAuthentication(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, None] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        # Any other scheme may be meant for a proxy in front of the server.
        if scheme.lower() != "bearer":
            return None
        user = user_for_token(secret.strip())
        if user is None:
            raise exceptions.AuthenticationFailed(_("This token is wrong or no longer valid."), "bad_token")
        if user.language:
            translation.activate(user.language)
        return user, None

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class SessionAuthentication(authentication.SessionAuthentication):
    def enforce_csrf(self, request: Any) -> None:
        try:
            # On Django's own request, so that looking for the token does not parse a JSON body yet.
            super().enforce_csrf(request._request)
        except exceptions.PermissionDenied:
            message = _("With a browser's session, send the CSRF cookie's value in the X-CSRFToken header.")
            raise exceptions.PermissionDenied(message, "csrf_failed") from None
