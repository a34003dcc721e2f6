"""Months, the year's outlook and its events, in words."""

from collections.abc import Iterable
from itertools import groupby

from babel.dates import get_month_names
from babel.lists import format_list
from django.utils.text import slugify
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from negotiation import formatting
from negotiation.models import Negotiation

SENTENCES = {
    "returns_sent": _("%(actor)s sent the return for %(months)s."),
    "returns_corrected": _("%(actor)s corrected the return for %(months)s."),
    "returns_due": _("The return for %(months)s is due."),
    "return_commented": _("%(actor)s commented on the return for %(months)s."),
    "return_comment_edited": _("%(actor)s edited a comment on the return for %(months)s."),
    "return_thread_resolved": _("%(actor)s resolved a thread on the return for %(months)s."),
    "return_thread_reopened": _("%(actor)s reopened a thread on the return for %(months)s."),
}


def month_name(month: int, *, short: bool = False) -> str:
    """As inside a sentence."""
    return get_month_names("abbreviated" if short else "wide", locale=formatting.language())[month]


def month_list(months: Iterable[int]) -> str:
    """As in "January to March, May and June"."""
    parts = []
    for _offset, run in groupby(enumerate(sorted(months)), lambda pair: pair[1] - pair[0]):
        names = [month_name(month) for _index, month in run]
        span = gettext("%(first)s to %(last)s") % {"first": names[0], "last": names[-1]}
        parts += [span] if len(names) > 2 else names
    return format_list(parts, locale="es" if formatting.language() == "es" else "en_GB")


def report_title(negotiation: Negotiation, month: int) -> str:
    names = {"month": month_name(month), "year": negotiation.year}
    return gettext("Follow-up report to %(month)s %(year)s") % names


def report_name(negotiation: Negotiation, month: int) -> str:
    return slugify(f"{negotiation.hospital.code} {gettext('Follow-up')} {negotiation.year}-{month:02}")
