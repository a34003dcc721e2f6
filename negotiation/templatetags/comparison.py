from typing import Any

from django import template

from negotiation import access, comparison
from negotiation.models import Proposal
from negotiation.web.negotiating.compare.views import tables

register = template.Library()

INPUTS_SHOWN = 8


@register.inclusion_tag("negotiating/compare/changes.html", takes_context=True)
def proposal_changes(context: template.Context, proposal: Proposal, parent: Proposal) -> dict[str, Any]:
    """What a counter-proposal changes. Both must come from the reader's look-ups."""
    negotiation = proposal.negotiation
    seat = access.seat_at(context["request"].user, negotiation.hospital_id)
    compared = comparison.compare([parent, proposal])
    return tables(seat, negotiation, [parent, proposal], compared, compared.inputs[:INPUTS_SHOWN]) | {
        "proposal": proposal,
        "parent": parent,
        "more": max(0, len(compared.inputs) - INPUTS_SHOWN),
    }
