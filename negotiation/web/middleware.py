"""What holds for every page: a strict content policy, no caching, and refusals as pages."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotAllowed
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import url_has_allowed_host_and_scheme

from negotiation.errors import DomainError, Forbidden, Invalid, NotFound

CONTENT_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


class PageMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, DomainError):
            return None
        status = status_of(error)
        context = {} if status == 404 else {"error": error, "back": _previous_page(request)}
        response = render(request, f"{status}.html", context, status=status)
        if retry_after := getattr(error, "retry_after", None):
            response["Retry-After"] = str(retry_after)
        return response

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        # Django's own is blank, and a bookmark of a button's address is enough to get it.
        if isinstance(response, HttpResponseNotAllowed) and not response.content:
            response.content = render_to_string("405.html", request=request)
        # Browsers show a PDF through a plug-in, which the policy would block.
        if response.get("Content-Type") != "application/pdf":
            response.setdefault("Content-Security-Policy", CONTENT_POLICY)
        response.setdefault("Cache-Control", "private, no-store")
        return response


def status_of(error: DomainError) -> int:
    if hasattr(error, "retry_after"):
        return 429
    statuses = {NotFound: 404, Forbidden: 403, Invalid: 400}
    return next((status for kind, status in statuses.items() if isinstance(error, kind)), 409)


def _previous_page(request: HttpRequest) -> str:
    address = request.headers.get("Referer", "")
    return address if url_has_allowed_host_and_scheme(address, {request.get_host()}) else ""
