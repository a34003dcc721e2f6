"""The contract in force, and a proposal's difference from it."""

from typing import Any

from django import template

from negotiation import access
from negotiation.models import Negotiation, Proposal
from negotiation.web.negotiating import amendments

register = template.Library()


@register.inclusion_tag("negotiating/difference.html", takes_context=True)
def amendment_difference(context: template.Context, proposal: Proposal, tables: str = "") -> dict[str, Any]:
    """Nothing outside an amendment. `tables` adds the before and after, "folded" or "unfolded"."""
    found = amendments.difference_of(context["request"].user, proposal, with_tables=bool(tables))
    return found | {"unfolded": tables == "unfolded"}


@register.inclusion_tag("negotiating/in_force.html", takes_context=True)
def contract_in_force(context: template.Context, negotiation: Negotiation) -> dict[str, Any]:
    if negotiation.state != Negotiation.State.SIGNED:
        return {}
    user = context["request"].user
    in_force = access.contracts_in_force(user, [negotiation], whole=False)[negotiation.pk]
    earlier = [in_force.rounds[0], *in_force.rounds]
    return {
        "negotiation": negotiation,
        "in_force": in_force,
        "documents": [
            (each, each.total - last.total) for last, each in zip(earlier, in_force.rounds, strict=False)
        ],
        "may_amend": amendments.may_amend(context["seat"], negotiation),
    }
