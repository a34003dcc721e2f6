"""What follows from signing or declining a document, which only its own subject knows."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.conf import settings
from django.utils.module_loading import import_string

from negotiation.access import Seat
from negotiation.actions.messages.audit import record
from negotiation.errors import Conflict
from negotiation.models import Agreement, Audience, User


class Outcome(NamedTuple):
    """Each runs under the negotiation's lock. `declined` is also given the side that declined."""

    # Why events since it was agreed keep it from being signed, if they do. Pages ask it too.
    obstacle: Callable[[User, Agreement], Conflict | None] = lambda user, agreement: None
    signed: Callable[[Agreement], None] = lambda agreement: None
    declined: Callable[[Agreement, str], None] = lambda agreement, side: None


def outcome_of(agreement: Agreement) -> Outcome:
    path = settings.SIGNABLE_DOCUMENTS[agreement.kind].get("OUTCOME")
    return import_string(path) if path else Outcome()


def record_about(agreement: Agreement, seat: Seat | None, kind: str, **data: Any) -> None:
    """Other documents have events of their own, so that no client takes one for the contract."""
    if agreement.kind != Agreement.Kind.CONTRACT:
        kind = f"document_{kind.removeprefix('contract_')}"
        data |= {"document": [agreement.kind, agreement.amendment], "agreement_id": str(agreement.pk)}
    record(seat, kind, audience=Audience.BOTH, negotiation=agreement.negotiation, **data)
