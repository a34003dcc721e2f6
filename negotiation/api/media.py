"""JSON in; JSON out, or the same answer as a page for a browser."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import IO, Any

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from rest_framework import negotiation, parsers, renderers
from rest_framework.exceptions import ParseError
from rest_framework.request import Request
from rest_framework.utils.json import strict_constant


class JSONParser(parsers.BaseParser):
    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            return json.loads(
                stream.read(), object_pairs_hook=_without_repeats, parse_constant=strict_constant
            )
        except json.JSONDecodeError as error:
            message = _("The body is not valid JSON: look at line %(line)s, column %(column)s.")
            raise ParseError(message % {"line": error.lineno, "column": error.colno}) from None
        except (ValueError, RecursionError):
            raise ParseError(
                _("The body must be JSON in UTF-8, with finite numbers and no key twice.")
            ) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    merged = dict(pairs)
    if len(merged) < len(pairs):
        raise ValueError
    return merged


class PageRenderer(renderers.BaseRenderer):
    """Shows what a program would get, and no more. It has no forms: their choices could list secrets."""

    media_type = "text/html"
    format = "html"

    def render(self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None) -> str:
        request, response = renderer_context["request"], renderer_context["response"]
        text = renderers.JSONRenderer().render(data, "application/json; indent=2").decode()
        context = {
            "response": response,
            "body": _linked(text, request.build_absolute_uri(reverse("api:root"))),
        }
        return render_to_string("api/browse.html", context, request._request)


def _linked(text: str, root: str) -> SafeString:
    address = re.compile(rf"(?<=&quot;)({re.escape(escape(root))}(?:[\w/?=%.+-]|&amp;)*)(?=&quot;)")
    return mark_safe(address.sub(r'<a href="\1">\1</a>', escape(text)))


class PageForBrowsers(negotiation.DefaultContentNegotiation):
    """Never answers 406: whoever asks for a PDF still has to be told, in JSON, that there is none."""

    def select_renderer(
        self, request: Request, renderers: Iterable[Any], format_suffix: str | None = None
    ) -> tuple[Any, str]:
        # Some HTTP libraries also list HTML first, but those send a token.
        is_browsing = request.method == "GET" and not _has_token(request.headers)
        wants_page = is_browsing and request.headers.get("Accept", "").startswith("text/html")
        renderer = PageRenderer() if wants_page else next(iter(renderers))
        return renderer, renderer.media_type


def _has_token(headers: Mapping[str, str]) -> bool:
    return headers.get("Authorization", "").lower().startswith("bearer ")
