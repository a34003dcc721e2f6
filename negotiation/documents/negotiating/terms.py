"""The terms: all that a contract prints but its signatures, in one document that is frozen and hashed.

They hold only what both sides may see. Fractions are decimal strings, so that no database or
JSON library can change the hash by writing a float its own way.
"""

import datetime
import hashlib
import json
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.documents.amounts import in_words
from negotiation.documents.negotiating.clauses import fill_in
from negotiation.models.negotiating.offers import Offer, Waiver
from negotiation.models.negotiating.proposals import Proposal
from negotiation.models.region import Administration

FORMAT = 1
Terms = dict[str, Any]


def build_terms(offer: Offer) -> Terms:
    """Call it once the offer's waivers are saved."""
    earlier = _offers(offer.negotiation.offers.filter(number__lte=offer.number))
    earlier[-1]["state"] = Offer.State.AGREED.value
    waivers = [_waiver(waiver) for waiver in offer.waivers.select_related("user")]
    return _terms(offer.proposal) | {"offer": offer.number, "offers": earlier, "waivers": waivers}


def preview_terms(proposal: Proposal) -> Terms:
    """With no waivers: until all agree, one would tell the hospital that the Administration has accepted."""
    offers = _offers(proposal.negotiation.offers.all())
    return _terms(proposal) | {"offer": None, "offers": offers, "waivers": []}


def terms_hash(terms: Terms) -> str:
    return hashlib.sha256(canonical(terms)).hexdigest()


def canonical(terms: Terms) -> bytes:
    return json.dumps(terms, sort_keys=True, separators=(",", ":"), allow_nan=False).encode("ascii")


def _terms(proposal: Proposal) -> Terms:
    negotiation = proposal.negotiation
    start, end = datetime.date(negotiation.year, 1, 1), datetime.date(negotiation.year, 12, 31)
    total = Decimal(proposal.result["contract"]["total"])
    with translation.override(negotiation.language):
        values = {
            "administration": Administration.current_name(),
            "hospital": negotiation.hospital.name,
            "year": str(negotiation.year),
            "start": formatting.day(start),
            "end": formatting.day(end),
            "total": formatting.money(total),
            "total_in_words": in_words(total, negotiation.language),
            "discharges": formatting.number(proposal.result["plan"]["discharges"]),
        }
        recitals = [recital % values for recital in _recitals()]
    return {
        "format": FORMAT,
        "language": str(negotiation.language),
        "administration": values["administration"],
        "hospital": {"code": negotiation.hospital.code, "name": negotiation.hospital.name},
        "year": negotiation.year,
        "term": {"start": start.isoformat(), "end": end.isoformat()},
        "title": proposal.title,
        "recitals": recitals,
        "clauses": fill_in(proposal.clauses, values),
        "total_in_words": values["total_in_words"],
        "scenario": _without_floats(proposal.scenario),
        "result": _without_floats(proposal.result),
        "locks": _without_floats(proposal.inherited_locks),
    }


def _recitals() -> list[str]:
    return [
        _(
            "That the Administration is responsible for planning, funding and assessing public health "
            "care in its territory."
        ),
        _(
            "That the Hospital has the staff and the means to provide specialised care to the population "
            "that it serves."
        ),
        _(
            "That the parties have negotiated the activity and funding for %(year)s through the offers "
            "listed in Annex V, and wish to set down their agreement in this programme contract."
        ),
    ]


def _offers(offers: Any) -> list[dict[str, Any]]:
    rows: Iterable[dict[str, Any]] = offers.order_by("number").values(
        "number", "side", "state", "created_at", "proposal__title", "proposal__total"
    )
    return [
        {
            "number": row["number"],
            "side": row["side"],
            "date": timezone.localdate(row["created_at"]).isoformat(),
            "title": row["proposal__title"],
            "total": f"{row['proposal__total']:.2f}",
            "state": row["state"],
        }
        for row in rows
    ]


def _waiver(waiver: Waiver) -> dict[str, Any]:
    return {
        "priority": waiver.priority,
        "reason": waiver.reason,
        "by": str(waiver.user),
        "date": timezone.localdate(waiver.created_at).isoformat(),
    }


def _without_floats(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_floats(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_floats(item) for item in value]
    return f"{Decimal(repr(value)):f}" if isinstance(value, float) else value
