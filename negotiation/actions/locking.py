"""Whatever changes a hospital's year takes its negotiation's row first, so that acts happen in turn."""

from negotiation.models import Negotiation


def lock_negotiation(negotiation_id: object) -> Negotiation:
    """Lock and re-read. On SQLite the transaction itself is the lock."""
    rows = Negotiation.objects.select_for_update(of=("self",), no_key=True).select_related("hospital")
    return rows.get(pk=str(negotiation_id))
