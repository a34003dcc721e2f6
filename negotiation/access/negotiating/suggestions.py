"""Suggestions, which both sides read, and what each would replace."""

from typing import Any

from django.db.models import QuerySet

from negotiation.access.roles import Visitor, seats
from negotiation.access.scope import Id, get_or_not_found, within_reach
from negotiation.models import Negotiation, Suggestion
from optimizer.settlement.rules import Rules, in_full

_KEYS: dict[str, tuple[str, ...]] = {
    Suggestion.Subject.RULES: ("groups", "ceiling"),
    Suggestion.Subject.OBJECTIVES: ("quality",),
}


def suggestions(user: Visitor) -> QuerySet[Suggestion]:
    reach = within_reach(seats(user), "negotiation__hospital")
    return Suggestion.objects.filter(reach).select_related("negotiation__hospital", "author", "closed_by")


def get_suggestion(user: Visitor, pk: Id) -> Suggestion:
    return get_or_not_found(suggestions(user), pk)


def part_of(rules: Rules, subject: str) -> dict[str, Any]:
    """What a suggestion on the rules, or on the objectives, is about."""
    return {key: in_full(rules)[key] for key in _KEYS[subject]}


def is_overtaken(suggestion: Suggestion, negotiation: Negotiation) -> bool:
    """Whether what it would replace has changed since. Taking it then would undo that change unseen."""
    if suggestion.subject == Suggestion.Subject.CLAUSE:
        return suggestion.before not in negotiation.round.clauses
    return suggestion.before != part_of(negotiation.round.settlement_rules, suggestion.subject)
