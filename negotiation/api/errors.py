"""One shape for every refusal: a stable code, a sentence, and the faulty fields by path."""

import logging
from collections.abc import Iterator, Sequence
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.http import UnreadablePostError
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.settings import api_settings

from negotiation.actions.limits import TooMany
from negotiation.errors import DomainError, Forbidden, Invalid, NotFound, Problem
from negotiation.site.outages import is_outage

logger = logging.getLogger(__name__)

MAX_PROBLEMS = 200
_LONGEST_TEXT = 1000
_STATUSES = {Invalid: 400, Forbidden: 403, NotFound: 404, TooMany: 429}


class TooLarge(exceptions.APIException):
    status_code = 413
    default_code = "too_large"


class LengthRequired(exceptions.APIException):
    status_code = 411
    default_code = "length_required"


def handle(error: Exception, context: dict[str, Any]) -> Response:
    if is_outage(error):
        raise error  # It is answered as those met before any view are.
    if isinstance(error, exceptions.ValidationError):
        error = Invalid(list(_problems(error.detail, "")))
        error.message = _summary(error.problems)
    elif isinstance(error, exceptions.NotFound):
        error = NotFound()
    elif isinstance(error, SuspiciousOperation | UnreadablePostError):
        error = exceptions.ParseError()
    if isinstance(error, DomainError):
        return _domain_refusal(error)
    if isinstance(error, exceptions.APIException):
        response = _refusal(error.status_code, str(error.get_codes()), str(error.detail))
        if challenge := getattr(error, "auth_header", None):
            response["WWW-Authenticate"] = challenge
        return response
    logger.error("Internal Server Error: %s", context["request"].resolver_match.view_name, exc_info=error)
    return _refusal(
        500, "server_error", _("The fault is ours, and it has been logged. Try again in a moment.")
    )


def _domain_refusal(error: DomainError) -> Response:
    status = next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 409)
    response = _refusal(status, error.code, error.message, getattr(error, "problems", ()))
    if isinstance(error, TooMany):
        response["Retry-After"] = str(error.retry_after)
    return response


def _refusal(status: int, code: str, message: str, problems: Sequence[Problem] = ()) -> Response:
    listed = [
        {"path": _fit(problem.path), "code": problem.code, "message": _fit(problem.message)}
        for problem in problems[:MAX_PROBLEMS]
    ]
    return Response({"code": code, "message": _fit(message), "problems": listed}, status)


def _fit(text: str) -> str:
    """A message may quote what was sent, which may be huge or not Unicode."""
    return text[:_LONGEST_TEXT].encode(errors="replace").decode()


def _summary(problems: list[Problem]) -> str:
    return " ".join(
        f"{fault.path}: {fault.message}" if fault.path else fault.message for fault in problems[:3]
    )


def _problems(detail: Any, path: str) -> Iterator[Problem]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _problems(inner, _step(path, key))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _problems(inner, path if isinstance(inner, str) else _step(path, index))
    else:
        yield Problem(path, detail.code, str(detail))


def _step(path: str, key: str | int) -> str:
    if isinstance(key, int):
        return f"{path}[{key}]"
    if key in (api_settings.NON_FIELD_ERRORS_KEY, ""):
        return path
    return f"{path}.{key}" if path else key
