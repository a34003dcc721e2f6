"""The settlement rules and the suggestions, wherever a page shows them."""

from typing import Any

from django import template

from negotiation.access.negotiating.suggestions import suggestions
from negotiation.documents.negotiating.clauses import filled_in, reading_values
from negotiation.models import Negotiation, Proposal
from negotiation.web.negotiating.rules.presenting import rules_context

register = template.Library()


@register.inclusion_tag("negotiating/rules/of_proposal.html", takes_context=True)
def proposal_rules(context: template.Context, proposal: Proposal, brief: bool = False) -> dict[str, Any]:
    """`brief` gives only what the rules are worth."""
    shown = rules_context(context["request"].user, proposal.negotiation, proposal.settlement_rules, proposal)
    return shown | {"proposal": proposal, "brief": brief}


@register.inclusion_tag("negotiating/rules/suggestions.html", takes_context=True)
def suggestion_list(context: template.Context, negotiation: Negotiation, *subjects: str) -> dict[str, Any]:
    made = suggestions(context["request"].user).filter(negotiation=negotiation, subject__in=subjects)
    rows, values = made.select_related(None).select_related("author"), reading_values(negotiation.round)
    return {
        "suggestions": [(row, filled_in(row.before.get("title", ""), values)) for row in rows.defer("after")]
    }
