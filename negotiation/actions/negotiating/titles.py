"""Titles for drafts that were given none.

A title travels with an offer, so these tell only what both sides know: never a private proposal's title,
nor who wrote it, when, or how many came before.
"""

from django.utils.translation import gettext as _

from negotiation import access
from negotiation.models import Negotiation, Offer, Proposal, Side, User


def suggested(actor: User, negotiation: Negotiation, source: Proposal | None = None) -> str:
    side = access.seat_at(actor, negotiation.hospital_id).side
    offer = source and (_offer_of(source) or _offer_of(source.offered_ancestor))
    if offer and offer.proposal.round_id == negotiation.round_id:
        wording = _("Revision of offer %(number)s") if offer.side == side else _("Answer to offer %(number)s")
        return wording % {"number": offer.number}
    facts = {"year": negotiation.year, "number": negotiation.round.number}
    if side == Side.HOSPITAL:
        contract = _("The hospital's proposal for %(year)s")
        amendment = _("The hospital's proposal for amendment %(number)s")
    else:
        contract = _("The Administration's proposal for %(year)s")
        amendment = _("The Administration's proposal for amendment %(number)s")
    return (amendment if negotiation.round.number else contract) % facts


def between(first: Proposal, second: Proposal) -> str:
    """Empty unless both were offered in one negotiation."""
    one, other = _offer_of(first), _offer_of(second)
    if not (one and other) or one.negotiation_id != other.negotiation_id:
        return ""
    return _("Between offers %(first)s and %(second)s") % {"first": one.number, "second": other.number}


def _offer_of(proposal: Proposal | None) -> Offer | None:
    return proposal.offers.last() if proposal else None
