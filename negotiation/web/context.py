from dataclasses import dataclass
from functools import partial
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission
from negotiation.web.guidance.guide import section_url
from negotiation.web.requests import page_name

# The menu's entries that stand for more than the pages under their own address.
_AREAS = {
    "home": ("guidance.home", "negotiating", "signing", "follow_up", "messages.thread"),
    "hospitals": ("hospitals",),
}


@dataclass(frozen=True)
class Link:
    name: str
    label: str
    url: str
    current: bool


def navigation(request: HttpRequest) -> dict[str, Any]:
    # Templates call it on use, so that fragments without a menu pay no query for it.
    return {"menu": partial(_menu, request), "guide_url": partial(section_url, request)}


def _menu(request: HttpRequest) -> list[Link]:
    held = access.seats(request.user)
    hospitals = _("Hospitals") if held.administration or len(held.hospitals) > 1 else _("Hospital")
    entries = [
        ("home", _("Negotiations"), True),
        ("inbox", _("Inbox"), True),
        ("overview", _("Overview"), held.can_somewhere(Permission.SEE_REGION)),
        ("hospitals", hospitals, bool(held.administration or held.hospitals)),
        ("people", _("People"), held.can_somewhere(Permission.SIGN)),
    ]
    return [
        Link(name, label, reverse(name), _is_current(request, name))
        for name, label, shown in entries
        if shown
    ]


def _is_current(request: HttpRequest, name: str) -> bool:
    if name in _AREAS:
        return page_name(request).startswith(_AREAS[name])
    return request.path.startswith(reverse(name))
