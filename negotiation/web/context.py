from dataclasses import dataclass
from functools import partial
from typing import Any

from django.http import HttpRequest
from django.urls import NoReverseMatch, reverse
from django.utils.translation import gettext as _


@dataclass(frozen=True)
class Link:
    name: str
    label: str
    url: str
    current: bool


def navigation(request: HttpRequest) -> dict[str, Any]:
    # Templates call it on use, so that fragments without a menu pay no query for it.
    return {"menu": partial(_menu, request)}


def _menu(request: HttpRequest) -> list[Link]:
    entries = [
        ("home", _("Negotiations"), {"talks", "workbench", "compare", "contracts"}),
        ("inbox", _("Inbox"), {"inbox"}),
        ("overview", _("Overview"), {"overview"}),
        ("hospitals", _("Hospitals"), {"hospitals", "imports"}),
        ("people", _("People"), set()),
    ]
    links = []
    for name, label, areas in entries:
        try:
            url = reverse(name)
        except NoReverseMatch:
            continue
        current = _area(request) in areas or (not areas and request.path.startswith(url))
        links.append(Link(name, label, url, current))
    return links


def _area(request: HttpRequest) -> str:
    module = request.resolver_match.func.__module__ if request.resolver_match else ""
    return module.removeprefix("negotiation.web.").partition(".")[0]
