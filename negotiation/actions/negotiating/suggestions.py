"""The hospital suggests other rules, objectives or words. The Administration takes or leaves each."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission, Seat
from negotiation.access.negotiating.suggestions import get_suggestion, is_overtaken, part_of
from negotiation.actions import inputs
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.messages.audit import record
from negotiation.actions.negotiating import transitions
from negotiation.actions.negotiating.negotiations import set_clauses
from negotiation.actions.negotiating.rules import changed_rules, set_rules
from negotiation.documents.negotiating.clauses import check_clauses
from negotiation.errors import Conflict, Invalid
from negotiation.models import Audience, Negotiation, Suggestion, User

MAX_OPEN = 50
State, Subject = Suggestion.State, Suggestion.Subject
Value = dict[str, Any]


@transaction.atomic
def suggest(
    *,
    actor: User,
    negotiation: Negotiation,
    subject: str,
    reason: str,
    changes: Mapping[str, Any] | None = None,
    clause: int | None = None,
    key: UUID | None = None,
) -> Suggestion:
    """`changes` are as `set_rules` takes them, or a title and text for the clause of number `clause`."""
    seat = access.require(actor, Permission.SUGGEST, negotiation.hospital_id)
    negotiation = lock_negotiation(negotiation.pk)
    pk = inputs.id_for(actor, key, ("suggestion", negotiation.pk))
    if repeated := negotiation.suggestions.filter(pk=pk).first():
        return repeated
    transitions.require_open(negotiation.round)
    if negotiation.suggestions.filter(state=State.OPEN).count() >= MAX_OPEN:
        message = _("%(limit)s suggestions await an answer. Withdraw one before you make another.")
        raise Conflict("too_many", message % {"limit": MAX_OPEN})
    if inputs.choice(subject, "subject", Subject.values) == Subject.CLAUSE:
        before, after = _clause_versions(negotiation, clause, changes or {})
    else:
        before, after = _rules_versions(negotiation, subject, changes or {})
    suggestion = negotiation.suggestions.create(
        pk=pk, subject=subject, before=before, after=after, reason=inputs.text(reason, "reason"), author=actor
    )
    _record(seat, "suggestion_made", suggestion, suggestion.reason)
    return suggestion


@transaction.atomic
def take(*, actor: User, suggestion: Suggestion, answer: str = "") -> Suggestion:
    """Sets what it suggests, which outdates the proposals as any such change does."""
    seat, suggestion = _lock(actor, suggestion, Permission.SET_CONDITIONS)
    negotiation = suggestion.negotiation
    if suggestion.is_open:
        if is_overtaken(suggestion, negotiation):
            message = _("What this would replace has changed since it was suggested, so it cannot be taken.")
            raise Conflict("overtaken", message)
        if suggestion.subject == Subject.CLAUSE:
            clauses = [
                suggestion.after if each == suggestion.before else each for each in negotiation.round.clauses
            ]
            set_clauses(actor=actor, negotiation=negotiation, clauses=clauses)
        else:
            set_rules(actor=actor, negotiation=negotiation, changes=suggestion.after)
    return _close(seat, suggestion, State.TAKEN, inputs.text(answer, "answer", required=False))


@transaction.atomic
def leave(*, actor: User, suggestion: Suggestion, answer: str) -> Suggestion:
    seat, suggestion = _lock(actor, suggestion, Permission.SET_CONDITIONS)
    return _close(seat, suggestion, State.LEFT, inputs.text(answer, "answer"))


@transaction.atomic
def withdraw(*, actor: User, suggestion: Suggestion) -> Suggestion:
    return _close(*_lock(actor, suggestion, Permission.SUGGEST), State.WITHDRAWN, "")


def _clause_versions(
    negotiation: Negotiation, number: int | None, changes: Mapping[str, Any]
) -> tuple[Value, Value]:
    if number is None or not 1 <= number <= len(negotiation.round.clauses):
        raise Invalid.at("clause", "unknown", _("The contract has no clause of that number."))
    clauses, index = list(negotiation.round.clauses), number - 1
    clauses[index] = clauses[index] | dict(changes)
    try:
        return negotiation.round.clauses[index], check_clauses(clauses)[index]
    except Invalid as error:
        paths = [replace(each, path=each.path.partition(".")[2]) for each in error.problems]
        raise Invalid(paths) from None


def _rules_versions(
    negotiation: Negotiation, subject: str, changes: Mapping[str, Any]
) -> tuple[Value, Value]:
    before = part_of(negotiation.round.settlement_rules, subject)
    if stray := sorted(changes.keys() - before.keys()):
        message = _("This field is not known here. These are: %(fields)s.") % {"fields": ", ".join(before)}
        raise Invalid.at(stray[0], "unknown_key", message)
    return before, part_of(changed_rules(negotiation, changes), subject)


def _lock(actor: User, suggestion: Suggestion, permission: Permission) -> tuple[Seat, Suggestion]:
    negotiation = lock_negotiation(suggestion.negotiation_id)
    return access.require(actor, permission, negotiation.hospital_id), get_suggestion(actor, suggestion.pk)


def _close(seat: Seat, suggestion: Suggestion, state: Suggestion.State, answer: str) -> Suggestion:
    if suggestion.state == state:
        return suggestion
    if not suggestion.is_open:
        message = _("This suggestion is already closed. Its state is: %(state)s.")
        raise Conflict("closed", message % {"state": suggestion.get_state_display()})
    suggestion.state, suggestion.answer = state, answer
    suggestion.closed_by, suggestion.closed_at = seat.user, timezone.now()
    suggestion.save()
    _record(seat, f"suggestion_{state.value}", suggestion, answer)
    return suggestion


def _record(seat: Seat, kind: str, suggestion: Suggestion, reason: str) -> None:
    record(
        seat,
        kind,
        audience=Audience.BOTH,
        negotiation=suggestion.negotiation,
        suggestion=str(suggestion.pk),
        suggestion_subject=suggestion.subject,
        reason=reason,
    )
