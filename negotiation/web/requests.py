from collections.abc import Sequence
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django_htmx.middleware import HtmxDetails

from negotiation.models.accounts.people import User


class Request(HttpRequest):
    """For annotations: what a view behind the log-in receives."""

    user: User
    htmx: HtmxDetails


def paginate(request: HttpRequest, rows: QuerySet[Any] | Sequence[Any], size: int = 50) -> Page[Any]:
    return Paginator(rows, size).get_page(request.GET.get("page"))
