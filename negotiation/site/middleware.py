"""What every request passes through for the operator's sake, pages and API alike."""

import logging
import time
from collections.abc import Callable

from django.conf import settings
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.log import log_response
from django.utils.translation import gettext as _

from negotiation.operations import queue
from negotiation.site import outages
from negotiation.site.logs import describe, loggable_path
from negotiation.web.client_address import client_address

Handler = Callable[[HttpRequest], HttpResponse]
logger = logging.getLogger("negotiation.requests")

# A balancer asks about the database only: a stalled queue is no reason to stop serving pages.
HEALTH_PATHS = {"/health": ("database", "queue"), "/health/database": ("database",)}


def answer_health(get_response: Handler) -> Handler:
    """Not a view, because probes come by IP address and plain HTTP, which later middleware refuses."""

    def middleware(request: HttpRequest) -> HttpResponse:
        parts = HEALTH_PATHS.get(request.path_info.removesuffix("/"))
        if parts is None:
            return get_response(request)
        health = {part: state for part, state in _health().items() if part in parts}
        status = 200 if set(health.values()) == {"ok"} else 503
        response = JsonResponse(health, status=status, headers={"Cache-Control": "no-store"})
        if status != 200:
            response["Retry-After"] = outages.RETRY_AFTER
            # In place of Django's line for every 5xx, which would not say why.
            log_response("Not healthy: %s", health, response=response, logger=logger, level="warning")
        return response

    return middleware


def _health() -> dict[str, str]:
    try:
        return {"database": "ok", "queue": queue.state()}
    except DatabaseError as error:
        logger.error("The database does not answer: %s", describe(error))
        return {"database": "down", "queue": "unknown"}


def log_requests(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        start = time.monotonic()
        response = get_response(request)
        milliseconds = (time.monotonic() - start) * 1000
        what = f"{request.method} {loggable_path(request)}"
        logger.info("%s %s %d %.0f ms", client_address(request), what, response.status_code, milliseconds)
        return response

    return middleware


def limit_body(get_response: Handler) -> Handler:
    """Django limits a form's fields but spools files of any size to disk, before any view can object."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or ""
        size = int(length) if length.isdecimal() and len(length) < 100 else 0
        if size <= settings.MAX_ANONYMOUS_REQUEST_BYTES:
            return get_response(request)
        is_known = request.user.is_authenticated
        limit = settings.MAX_REQUEST_BYTES if is_known else settings.MAX_ANONYMOUS_REQUEST_BYTES
        return get_response(request) if size <= limit else _too_large(request, limit)

    return middleware


def _too_large(request: HttpRequest, limit: int) -> HttpResponse:
    message = _("What you sent is far too large: the server takes nothing over %(megabytes)d MB.")
    message %= {"megabytes": limit // 2**20}
    return HttpResponse(message, status=413, content_type="text/plain; charset=utf-8")
