"""While the database is away, the answer is 503, with what the person had typed."""

import logging
import re
import sys

from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.log import log_response
from django.utils.translation import gettext as _
from django.views import defaults
from rest_framework.authentication import CSRFCheck

from negotiation.site.logs import describe
from negotiation.site.outages import RETRY_AFTER, is_outage
from negotiation.web.middleware import CONTENT_POLICY

logger = logging.getLogger("negotiation.requests")

HEADERS = {"Retry-After": RETRY_AFTER, "Cache-Control": "no-store", "Content-Security-Policy": CONTENT_POLICY}
# Keys, ids, tokens and hashes.
NOT_TYPED = re.compile(r"[0-9a-f-]{36}|\w{32}|\w{64}")


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this for whatever a view or a middleware lets through. It must not use the database."""
    error = sys.exception()
    if error is None or not is_outage(error):
        return defaults.server_error(request)
    response: HttpResponse
    if request.path_info.startswith("/api/"):
        message = _("The database does not answer. Try again in a moment.")
        response = JsonResponse({"code": "unavailable", "message": message, "problems": []}, status=503)
    else:
        response = HttpResponse(render_to_string("503.html", _kept(request)), status=503)
    for name, value in HEADERS.items():
        response[name] = value
    # In place of a traceback for every request.
    log_response("The database does not answer: %s", describe(error), response=response, logger=logger)
    return response


def _kept(request: HttpRequest) -> dict[str, object]:
    if request.method != "POST":
        return {}
    fields = _form_fields(request)
    typed = [value for _name, value in fields if value.strip() and not NOT_TYPED.fullmatch(value)]
    return {"was_sent": True, "fields": fields, "typed": "\n\n".join(typed)}


def _form_fields(request: HttpRequest) -> list[tuple[str, str]]:
    """All but passwords. A form with files is not read: they may name patients, and would go to disk."""
    if request.content_type != "application/x-www-form-urlencoded":
        return []
    # Another site's form must not come back as one of ours.
    check = CSRFCheck(server_error)
    try:
        if check.process_view(request, server_error, (), {}):
            return []
    except SuspiciousOperation:
        return []
    return [
        (name, value) for name, values in request.POST.lists() for value in values if "password" not in name
    ]
