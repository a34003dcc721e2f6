from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest
from django_htmx.middleware import HtmxDetails

from negotiation.models.accounts.people import User
from negotiation.models.prepared import Prepared


class Request(HttpRequest):
    """For annotations: what a view behind the log-in receives."""

    user: User
    htmx: HtmxDetails
    # Set by a view that serves another subject too, and stands for its name.
    subject: str


def page_name(request: HttpRequest) -> str:
    """The view's dotted name after `negotiation.web.`, which places a page in the menu and in the guide."""
    view = request.resolver_match.func if request.resolver_match else None
    name = f"{view.__module__}.{view.__name__}".removeprefix("negotiation.web.") if view else ""
    return getattr(request, "subject", name)


def paginate(request: HttpRequest, rows: Any, size: int = 50) -> Page[Any]:
    return Paginator(rows, size).get_page(request.GET.get("page"))


def page_number(request: HttpRequest, name: str) -> int:
    asked = request.GET.get(name, "")
    return max(int(asked), 1) if asked.isdecimal() and len(asked) < 7 else 1


def paginate_uncounted(request: HttpRequest, rows: Prepared[Any], size: int) -> Page[Any]:
    """For a list that only grows: it looks just far enough to tell whether there is a next page."""
    number = page_number(request, "page")
    paginator: Any = Paginator(rows, size)  # type: ignore[arg-type]
    paginator.count, paginator.is_uncounted = rows.count_up_to(number * size + 1), True
    return paginator.get_page(number)
