"""What describes the API. It is the same for everyone, so it needs no log-in."""

from functools import cache
from typing import Any

from django.http import HttpResponse, JsonResponse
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


@cache
def openapi_document() -> dict[str, Any]:
    with translation.override("en"):
        return SchemaGenerator().get_schema(request=None, public=True)


class OpenAPI(Public):
    def get(self, request: Request) -> HttpResponse:
        return JsonResponse(openapi_document(), json_dumps_params={"indent": 1, "ensure_ascii": False})


class Viewer(Public):
    def get(self, request: Request) -> HttpResponse:
        return render(request._request, "api/viewer.html")


class Unknown(Public):
    authentication_classes = ()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        raise NotFound
