from typing import Any

from django import template

from negotiation.models import Proposal
from negotiation.web.negotiating.results import section
from negotiation.web.negotiating.results.plan import Plan, version_of

register = template.Library()


@register.inclusion_tag("negotiating/results/section.html")
def proposal_results(proposal: Proposal, editing: bool = False) -> dict[str, Any]:
    """With `editing`, the workbench's own script takes charge of the section."""
    plan = Plan.of(proposal)
    return {
        "proposal_id": proposal.pk,
        "version": str(version_of(proposal)),
        "budget": str(plan.budget),
        "is_solved": plan.is_solved,
        "slots": section.slots(plan),
        "budget_steps": section.budget_steps(),
        "editing": editing,
    }
