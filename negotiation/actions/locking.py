"""Whatever changes a hospital's year takes its negotiation's row first, so that acts happen in turn."""

from uuid import UUID

from django.db import connection

from negotiation.models import Negotiation


def lock_negotiation(negotiation_id: UUID) -> Negotiation:
    """Lock and re-read, with the current round. On SQLite the transaction itself is the lock."""
    row = Negotiation.with_cancelled.filter(pk=negotiation_id).order_by()
    if connection.features.has_select_for_update:
        # On its own: after waiting for the lock, PostgreSQL reads that row again, but not those joined to it.
        row.select_for_update(no_key=True).values("pk").get()
    return row.select_related("hospital", "round").get()
