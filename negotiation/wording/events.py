"""Audit rows as sentences, for the history, the inbox, e-mail and the API."""

import datetime
from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from negotiation import formatting
from negotiation.models import Event, Role, Suggestion
from negotiation.wording import accounts, follow_up, hospitals, region, rules, settlement, signing
from negotiation.wording.goals import describe_lock

SENTENCES: dict[str, StrOrPromise] = {
    "negotiation_opened": _("%(actor)s opened the negotiation."),
    "negotiation_cancelled": _("%(actor)s cancelled the negotiation."),
    "amendment_opened": _("%(actor)s opened amendment %(amendment)s."),
    "amendment_abandoned": _("%(actor)s abandoned amendment %(amendment)s."),
    "amendment_turned_down": _("%(actor)s turned down amendment %(amendment)s."),
    "deadline_set": _("%(actor)s set the deadline to %(deadline)s."),
    "deadline_removed": _("%(actor)s removed the deadline."),
    "prices_set": _(
        "%(actor)s set the prices: %(medical_price)s for medical weight and %(surgical_price)s for "
        "surgical weight."
    ),
    "clauses_set": _("%(actor)s changed the clauses."),
    "lock_set": _("%(actor)s set a lock. %(lock)s."),
    "lock_lifted": _("%(actor)s lifted a lock. %(lock)s."),
    "locks_reordered": _("%(actor)s changed the priority of the locks."),
    "lock_waived": _("%(actor)s waived a lock for offer %(number)s. %(lock)s."),
    "draft_created": _("%(actor)s started the draft “%(title)s”."),
    "draft_discarded": _("%(actor)s discarded the draft “%(title)s”."),
    "shared": _("%(actor)s shared “%(title)s”, for %(total)s."),
    "endorsed": _("%(actor)s endorsed “%(title)s”."),
    "unendorsed": _("%(actor)s took back the endorsement of “%(title)s”."),
    "offered": _("%(actor)s made offer %(number)s, “%(title)s”, for %(total)s."),
    "withdrawn": _("Offer %(number)s was withdrawn."),
    "rejected": _("%(actor)s rejected offer %(number)s."),
    "accepted": _("%(actor)s accepted offer %(number)s."),
    "agreed": _("All three agree on offer %(number)s, for %(total)s. It is ready to sign."),
    "declined": _(
        "%(actor)s declined to go on with offer %(number)s. Its signatures are void and the talks reopen."
    ),
    "signed": _("%(actor)s signed the terms of offer %(number)s."),
    "fully_signed": _("All three have signed."),
    "commented": _("%(actor)s commented on “%(title)s”."),
    "comment_edited": _("%(actor)s edited a comment on “%(title)s”."),
    "thread_resolved": _("%(actor)s resolved a thread on “%(title)s”."),
    "thread_reopened": _("%(actor)s reopened a thread on “%(title)s”."),
    "hospital_added": _("%(actor)s added the hospital “%(name)s”."),
    "hospital_changed": _("%(actor)s changed the details of the hospital “%(name)s”."),
    "administration_named": _("%(actor)s named the Administration “%(name)s”."),
    "administration_described": _("%(actor)s changed the Administration's tax number, address or logo."),
    "hospital_described": _("%(actor)s changed the hospital's legal name, tax number or address."),
    "file_number_set": _("%(actor)s set the file number to “%(file_number)s”."),
    "file_number_removed": _("%(actor)s removed the file number."),
    "regional_budget_set": _("%(actor)s set the regional budget for %(year)s to %(total)s."),
    "data_saved": _("%(actor)s saved “%(name)s” in the hospital's data."),
    "data_removed": _("%(actor)s removed “%(name)s” from the hospital's data."),
    "service_retired": _("%(actor)s retired the service “%(name)s”."),
    "service_restored": _("%(actor)s brought back the service “%(name)s”."),
    **accounts.SENTENCES,
    **signing.SENTENCES,
    **hospitals.SENTENCES,
    **follow_up.SENTENCES,
    **rules.SENTENCES,
    **region.SENTENCES,
    **settlement.SENTENCES,
}

# How the values under these keys of an event's data are written. Any other is written as it is.
_WRITERS: dict[str, Callable[[Any], object]] = {
    "total": formatting.money,
    "medical_price": formatting.money,
    "surgical_price": formatting.money,
    "deadline": lambda day: formatting.day(datetime.date.fromisoformat(day)),
    "lock": describe_lock,
    "role": lambda role: Role(role).label,
    "former_role": lambda role: Role(role).label,
    "document": lambda document: signing.name_document(*document),
    "balance": settlement.verdict,
    "suggestion_subject": lambda subject: Suggestion.Subject(subject).label,
    "count": formatting.number,
    "months": follow_up.month_list,
}


def describe(event: Event) -> str:
    """Plain text, which may hold users' words: escape it like any other."""
    values = {
        key: _WRITERS[key](value) if key in _WRITERS and value not in (None, "") else value
        for key, value in event.data.items()
    }
    return str(SENTENCES[event.kind]) % {**values, "actor": event.actor_name or gettext("The installation")}


def remark(event: Event) -> str:
    """The reason or message that came with the move, if any."""
    return str(event.data.get("reason") or event.data.get("message") or "")
