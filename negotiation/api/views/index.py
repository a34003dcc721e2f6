"""What describes the API. It is the same for everyone, so it needs no log-in."""

import json
from functools import cache
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse
from rest_framework.views import APIView

from negotiation.errors import NotFound

_ENTRY_POINTS = {
    "me": "me",
    "administration": "administration",
    "hospitals": "hospital-list",
    "negotiations": "negotiation-list",
    "proposals": "proposal-list",
    "offers": "offer-list",
    "agreements": "agreement-list",
    "contracts": "contract-list",
    "threads": "thread-list",
    "history": "event-list",
    "awaiting": "awaiting-list",
    "notifications": "notification-list",
    "comparison": "comparison",
    "overview": "overview",
    "splits": "split-list",
    "solve": "solve",
    "openapi": "openapi",
    "docs": "docs",
}


class Public(APIView):
    http_method_names = ["get", "head"]
    permission_classes = ()
    schema = None


class Root(Public):
    def get(self, request: Request) -> Response:
        return Response({key: reverse(f"api:{name}", request=request) for key, name in _ENTRY_POINTS.items()})


def openapi_document() -> dict[str, Any]:
    with translation.override("en"):
        return SchemaGenerator().get_schema(request=None, public=True)


@cache
def _openapi_text() -> str:
    return json.dumps(openapi_document(), indent=1, ensure_ascii=False) + "\n"


class OpenAPI(Public):
    def get(self, request: Request) -> HttpResponse:
        return HttpResponse(_openapi_text(), "application/json")


class Viewer(Public):
    def get(self, request: Request) -> HttpResponse:
        return render(request._request, "api/viewer.html")


class Unknown(Public):
    def perform_authentication(self, request: Request) -> None:
        """The first step that every method takes, and whoever calls gets the same answer."""
        raise NotFound
