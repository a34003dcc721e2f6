"""Filters over `negotiation.formatting`, and the small shared tags. A missing value shows as a dash."""

import datetime
import uuid
from collections.abc import Callable
from typing import Any

from django import template
from django.forms.utils import flatatt
from django.templatetags.static import static
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.formatting import Figure
from negotiation.wording.terms import TERMS

register = template.Library()


def _shown(write: Callable[..., str], value: Any, *arguments: Any, **options: Any) -> str:
    return "—" if value is None or value == "" else write(value, *arguments, **options)


@register.filter
def number(value: Figure | None, places: int = 0) -> str:
    return _shown(formatting.number, value, places)


@register.filter
def exact(value: Figure | None, least_places: int = 0) -> str:
    return _shown(formatting.exact, value, least_places)


@register.filter
def money(value: Figure | None, places: int = 2) -> str:
    return _shown(formatting.money, value, places)


@register.filter
def signed_money(value: Figure | None, places: int = 2) -> str:
    return _shown(formatting.money, value, places, signed=True)


@register.filter
def percent(value: Figure | None, places: int = 1) -> str:
    return _shown(formatting.percent, value, places)


@register.filter
def day(value: datetime.date | None, style: str = "long") -> str:
    return _shown(formatting.day, value, style)


@register.filter
def moment(value: datetime.datetime | None, style: str = "medium") -> str:
    return _shown(formatting.moment, value, style)


@register.simple_tag
def icon(name: str) -> str:
    sprite = static("site/icons.svg")
    return format_html('<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', sprite, name)


@register.simple_tag
def term(key: str) -> str:
    """A small button that explains the term of art before it."""
    button = '<button type="button" class="term" aria-label="{}" aria-expanded="false" title="{}"></button>'
    return format_html(button, _("What does it mean?"), TERMS[key])


@register.simple_tag(takes_context=True)
def tab(context: template.RequestContext, label: str, route: str, *arguments: Any) -> str:
    """A link for `nav.tabs`, marked when it is the page being shown."""
    url = reverse(route, args=arguments)
    current = "page" if context.request.path == url else None
    return format_html("<a{}>{}</a>", flatatt({"href": url, "aria-current": current}), label)


@register.simple_tag
def key_input() -> str:
    """`KeyedForm`'s field, for a form that is only a button."""
    return format_html('<input type="hidden" name="key" value="{}">', uuid.uuid4())
