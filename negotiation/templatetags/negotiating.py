"""The pieces of a negotiation that more than one page shows."""

from typing import Any

from django import template
from django.utils import timezone
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from negotiation import access
from negotiation.actions.messages.threads import MENTION
from negotiation.actions.negotiating.data_changes import data_changes
from negotiation.documents.negotiating.clauses import fill_in, reading_values
from negotiation.documents.negotiating.terms import preview_terms
from negotiation.models import Comment, Goal, Negotiation, Offer, Proposal
from negotiation.models.names import folded
from negotiation.web.negotiating import inputs
from negotiation.wording import verdicts
from negotiation.wording.goals import describe_lock
from negotiation.wording.plans import METHOD_NAMES

register = template.Library()

DAYS_OF_WARNING = 14


@register.inclusion_tag("negotiating/notices.html")
def proposal_notices(proposal: Proposal, offer: Offer | None = None) -> dict[str, Any]:
    """Says that it is outdated or misses the Administration's locks; with its offer, which were waived."""
    locks = proposal.result["sheet"]["locks"] if proposal.missed_locks else []
    reached = {lock["priority"]: lock for lock in locks}
    waivers = {waiver.priority: waiver for waiver in offer.waivers.all()} if offer else {}
    missed = [
        {
            "text": describe_lock(lock, proposal.scenario),
            "reached": verdicts.reached(reached[lock["priority"]]),
            "waiver": waivers.get(lock["priority"]),
        }
        for lock in proposal.missed_locks
    ]
    return {"proposal": proposal, "missed": missed}


@register.inclusion_tag("negotiating/data_notice.html")
def data_notice(draft: Proposal) -> dict[str, Any]:
    return {"draft": draft, "has_changed": bool(data_changes(draft).changes)}


@register.inclusion_tag("negotiating/inputs.html")
def proposal_inputs(proposal: Proposal) -> dict[str, Any]:
    return {
        "scenario": proposal.scenario,
        "levels": inputs.hospital_levels(proposal.scenario),
        "method": METHOD_NAMES[proposal.scenario["method"]],
        "weights": inputs.weight_shares(proposal.scenario),
        "locks": inputs.ranked_locks(proposal),
        "services": inputs.services_with_lines(proposal.scenario),
    }


@register.inclusion_tag("negotiating/clauses.html")
def proposal_clauses(proposal: Proposal) -> dict[str, Any]:
    if proposal.is_solved:
        clauses = preview_terms(proposal)["clauses"]
    else:
        clauses = fill_in(proposal.clauses, reading_values(proposal.round))
    return {"clauses": clauses, "language": proposal.round.language}


@register.inclusion_tag("negotiating/deadline_text.html")
def deadline(negotiation: Negotiation) -> dict[str, Any]:
    pending = negotiation.round.deadline and negotiation.round.is_under_way
    left = (
        (negotiation.round.deadline - timezone.localdate()).days
        if pending and negotiation.round.deadline
        else None
    )
    return {
        "date": negotiation.round.deadline,
        "left": left,
        "near": left is not None and left <= DAYS_OF_WARNING,
    }


@register.filter
def goal_label(goal: str) -> str:
    return str(Goal(goal).label)


@register.filter
def with_mentions(comment: Comment) -> SafeString:
    mentioned = {folded(user.username): user for user in comment.mentions.all()}
    # Splitting on a pattern with one group puts the usernames at the odd places.
    parts = MENTION.split(comment.text)
    for place, part in enumerate(parts):
        if place % 2 and folded(part) in mentioned:
            parts[place] = format_html('<span class="mention">@{}</span>', mentioned[folded(part)])
        else:
            parts[place] = escape(f"@{part}" if place % 2 else part)
    return mark_safe("".join(parts))


@register.inclusion_tag("negotiating/outdating.html", takes_context=True)
def outdating(context: template.Context, negotiation: Negotiation) -> dict[str, Any]:
    """What a change of conditions will do. It counts no proposals, since the other side's are secret."""
    return {"offer": access.offer_on_table(context["request"].user, negotiation)}
