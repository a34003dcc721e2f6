"""What endpoints share. Each checks who calls, how often, what they may see and do, and then the body."""

import threading
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any, Literal, cast
from uuid import UUID

from django.conf import settings
from django.db.models import QuerySet
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import decorators, pagination, serializers, viewsets
from rest_framework.parsers import BaseParser
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.actions import limits
from negotiation.api.errors import LengthRequired, TooLarge
from negotiation.api.media import JSONParser
from negotiation.api.serializers.common import MAX_PAGE_SIZE, Input, PageQuery
from negotiation.errors import Invalid
from negotiation.models import Negotiation, User

SerializerClass = type[serializers.Serializer]
MAX_KEY = 255
_KEY = OpenApiParameter(
    "Idempotency-Key",
    {"type": "string", "maxLength": MAX_KEY},
    "header",
    description="Sent again to the same address, it gives the first call's object and makes no second one.",
)


class Pages(pagination.PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = MAX_PAGE_SIZE

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return []  # PageQuery states them, with their limits.

    def get_paginated_response_schema(self, schema: Any) -> dict[str, Any]:
        link = {"type": "string", "format": "uri", "nullable": True}
        parts = {"count": {"type": "integer"}, "next": link, "previous": link, "results": schema}
        return {"type": "object", "required": list(parts), "properties": parts}


class Endpoint(viewsets.GenericViewSet):
    http_method_names = ["get", "head", "post", "put", "patch", "delete"]
    lookup_value_converter = "uuid"
    pagination_class = Pages

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        limits.hit(f"api:{self.user.pk}", limit=settings.API_REQUESTS_PER_MINUTE, seconds=60)

    def count_as_heavy(self) -> None:
        """For whatever solves or makes a file."""
        limits.hit(f"api-heavy:{self.user.pk}", limit=settings.API_HEAVY_REQUESTS_PER_MINUTE, seconds=60)

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    @cached_property
    def seats(self) -> access.Seats:
        return access.seats(self.user)

    def negotiation(self, pk: UUID, permission: access.Permission) -> Negotiation:
        negotiation = access.get_negotiation(self.user, pk)
        self.seats.at(negotiation.hospital_id).require(permission)
        return negotiation

    def body(self, serializer: type[Input]) -> dict[str, Any]:
        length = self.request.headers.get("Content-Length", "")
        # Django would take a chunked body for an empty one.
        if not length and "Transfer-Encoding" in self.request.headers:
            raise LengthRequired(_("Send the body with a Content-Length header."))
        if length.isdecimal() and float(length) > settings.API_BODY_MEGABYTES * 2**20:
            message = _("A request's body may take up %(limit)s MB at most.")
            raise TooLarge(message % {"limit": settings.API_BODY_MEGABYTES})
        return serializer.clean(self.request.data)

    def query(self, serializer: type[Input]) -> dict[str, Any]:
        return serializer.clean_query(self.request.query_params)

    @property
    def key(self) -> UUID | None:
        """Mixed with a secret, since ids are made from it and a key such as "1" is easy to guess."""
        given = self.request.headers.get("Idempotency-Key")
        if not given:
            return None
        if len(given) > MAX_KEY:
            message = _("This is too long: the limit is %(limit)s characters.") % {"limit": MAX_KEY}
            raise Invalid.at("Idempotency-Key", "too_long", message)
        return UUID(bytes=salted_hmac("idempotency", f"{self.request.path} {given}").digest()[:16])

    def show(self, serializer: SerializerClass, thing: object, status: int = 200) -> Response:
        writer = _made(serializer, threading.get_ident())
        writer._context = self.get_serializer_context()
        try:
            return Response(writer.to_representation(thing), status)
        finally:
            writer._context = {}

    def show_page(self, serializer: SerializerClass, rows: QuerySet[Any] | Sequence[Any]) -> Response:
        page = self.paginate_queryset(rows)
        return self.get_paginated_response(
            serializer(page, many=True, context=self.get_serializer_context()).data
        )

    def show_filtered(
        self, serializer: SerializerClass, rows: QuerySet[Any], query: type[PageQuery]
    ) -> Response:
        """Each parameter of `query` is named for, or has as its source, a look-up on the rows."""
        return self.show_page(serializer, rows.filter(**query.without_paging(self.query(query))))


@lru_cache(maxsize=1000)
def _made(serializer: SerializerClass, thread: int) -> Any:
    """One for each thread: making a serializer copies all its fields, which takes longer than using them."""
    return serializer()


def documented(
    summary: str,
    *,
    gives: Any,
    takes: SerializerClass | None = None,
    query: type[Input] | None = None,
    status: int = 200,
    keyed: bool = False,
) -> Callable[[Any], Any]:
    """`gives` is a serializer (a page of them, with a PageQuery), a file's media type, or None."""
    if query and issubclass(query, PageQuery):
        gives = gives(many=True)
    responses = {(status, gives): bytes} if isinstance(gives, str) else {status if gives else 204: gives}
    parameters: list[Any] = [*([query] if query else []), *([_KEY] if keyed else [])]
    return extend_schema(summary=summary, request=takes, responses=responses, parameters=parameters)


def route(
    method: Literal["get", "post", "put"],
    summary: str,
    *,
    detail: bool = True,
    parser: type[BaseParser] = JSONParser,
    **schema: Any,
) -> Callable[[Any], Any]:
    """One more address under a resource, named for the function."""

    def decorate(view: Any) -> Any:
        path = view.__name__.replace("_", "-")
        action = decorators.action(methods=[method], detail=detail, url_path=path, parser_classes=[parser])
        return documented(summary, **schema)(action(view))

    return decorate
