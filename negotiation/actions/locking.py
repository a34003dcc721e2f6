"""Whatever changes a hospital's year takes its negotiation's row first, so that acts happen in turn."""

from uuid import UUID

from django.db import connection
from django.db.models import QuerySet

from negotiation.models import Negotiation
from negotiation.models.prepared import Prepared


def lock_negotiation(negotiation_id: UUID) -> Negotiation:
    """Lock and re-read, with the current round. On SQLite the transaction itself is the lock."""
    if connection.features.has_select_for_update:
        # On its own: after waiting for the lock, PostgreSQL reads that row again, but not those joined to it.
        _row(negotiation_id).select_for_update(no_key=True).values("pk").get()
    (negotiation,) = Prepared(_row, negotiation_id).then("select_related", "hospital", "round")
    return negotiation


def _row(negotiation_id: UUID) -> QuerySet[Negotiation]:
    return Negotiation.with_cancelled.filter(pk=negotiation_id).order_by()
