"""The terms of a contract or an amendment, from the agreed offer or, as a preview, from any proposal."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.documents.amounts import in_words
from negotiation.documents.negotiating.amendment_terms import amendment_terms
from negotiation.documents.negotiating.clauses import default_rule, fill_in, has_placeholder, year_values
from negotiation.documents.negotiating.rules import clause_wording
from negotiation.documents.signing.particulars import parties_terms
from negotiation.documents.signing.terms import Terms, without_floats
from negotiation.models.negotiating.offers import Offer, Waiver
from negotiation.models.negotiating.proposals import Proposal
from negotiation.wording.goals import names_in

FORMAT = 1


def build_terms(offer: Offer) -> Terms:
    """Call it once the offer's waivers are saved."""
    earlier = _offers(Offer.objects.filter(proposal__round=offer.proposal.round_id, number__lte=offer.number))
    earlier[-1]["state"] = Offer.State.AGREED.value
    waivers = [_waiver(waiver) for waiver in offer.waivers.select_related("user")]
    return _terms(offer.proposal) | {"offer": offer.number, "offers": earlier, "waivers": waivers}


def preview_terms(proposal: Proposal) -> Terms:
    """With no waivers: until all agree, one would tell the hospital that the Administration has accepted."""
    offers = _offers(Offer.objects.filter(proposal__round=proposal.round_id))
    return _terms(proposal) | {"offer": None, "offers": offers, "waivers": []}


def _terms(proposal: Proposal) -> Terms:
    total = Decimal(proposal.result["contract"]["total"])
    with translation.override(proposal.round.language):
        parties = parties_terms(proposal.negotiation)
        values = year_values(proposal.negotiation) | {
            "total": formatting.money(total),
            "total_in_words": in_words(total, proposal.round.language),
            "discharges": formatting.number(proposal.result["plan"]["discharges"]),
            "settlement_rules": clause_wording(
                proposal.settlement_rules,
                names_in(proposal.scenario, "lines"),
                default_rule(proposal.round.language),
            ),
        }
        recitals = [recital % values for recital in _recitals()]
    clauses = fill_in(proposal.clauses, values)
    return {
        "format": FORMAT,
        "language": str(proposal.round.language),
        **parties,
        "term": {"start": f"{parties['year']}-01-01", "end": f"{parties['year']}-12-31"},
        "title": proposal.title,
        "recitals": recitals,
        "clauses": clauses,
        "total_in_words": values["total_in_words"],
        "scenario": without_floats(proposal.scenario),
        "result": without_floats(proposal.result),
        "locks": without_floats(proposal.inherited_locks),
        **_rules(proposal, values["settlement_rules"]),
        **(amendment_terms(proposal, clauses) if proposal.round.number else {}),
    }


def _rules(proposal: Proposal, wording: str) -> Terms:
    """Rules that no clause words are printed by themselves, since the settlement will follow them."""
    if not proposal.settlement_rules:
        return {}
    paragraphs = [] if has_placeholder(proposal.clauses, "settlement_rules") else wording.split("\n\n")
    return {"settlement_rules": proposal.settlement_rules, "rules_in_words": paragraphs}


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
