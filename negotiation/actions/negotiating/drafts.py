"""A proposal's life until it is shared. Solving always happens before the transaction, never inside it."""

import logging
from collections.abc import Mapping
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

import optimizer
from negotiation import access, formatting
from negotiation.access import Permission, Seat
from negotiation.actions import inputs
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.messages.audit import record
from negotiation.actions.negotiating import titles, transitions
from negotiation.actions.negotiating.amendment_scenarios import Baseline, carried_over
from negotiation.actions.negotiating.basis import keep_basis
from negotiation.actions.negotiating.conditions import Conditions, Imposed, impose, parse
from negotiation.errors import Conflict, Invalid, Problem
from negotiation.models import Negotiation, Proposal, User
from negotiation.models.negotiating.proposals import DraftBasis
from negotiation.wording.scenario_problems import conflict_sentences, problems_of

logger = logging.getLogger(__name__)


def create_draft(
    *,
    actor: User,
    negotiation: Negotiation,
    title: str,
    scenario: object,
    key: UUID | None = None,
    basis: DraftBasis | None = None,
) -> Proposal:
    """The Administration's prices and locks replace the scenario's: `overridden` tells which."""
    return _new_draft(actor, negotiation, title, scenario, key, basis=basis)


def overridden(*, actor: User, negotiation: Negotiation, scenario: object) -> list[Problem]:
    """The figures of a scenario that a draft made from it would not keep."""
    access.seat_at(actor, negotiation.hospital_id)
    return impose(scenario, Conditions.of(negotiation)).overridden


def counter(
    *, actor: User, proposal: Proposal, title: str = "", scenario: object = None, key: UUID | None = None
) -> Proposal:
    """A new draft that answers a proposal, starting from its scenario or from the one given."""
    source = _source(actor, proposal)
    transitions.require_shared(source)
    title = title or titles.suggested(actor, source.negotiation, source)
    return _new_draft(
        actor, source.negotiation, title, scenario or source.scenario, key, source, parent=source
    )


def duplicate(*, actor: User, proposal: Proposal, title: str = "", key: UUID | None = None) -> Proposal:
    """A new draft beside the proposal: it answers whatever that one answered."""
    source = _source(actor, proposal)
    parent_id = access.disclose(access.seat_at(actor, source.negotiation.hospital_id), source).parent_id
    parent = access.get_proposal(actor, parent_id) if parent_id else None
    title = title or titles.suggested(actor, source.negotiation, source)
    return _new_draft(actor, source.negotiation, title, source.scenario, key, source, parent)


def redo(*, actor: User, proposal: Proposal, key: UUID | None = None) -> Proposal:
    """Put it under the current locks, prices and clauses: a draft in place, any other as a new draft."""
    source = _source(actor, proposal)
    if source.is_draft:
        return save_draft(actor=actor, draft=source, version=source.version)
    if not source.is_outdated:
        raise Conflict(
            "not_outdated", _("This proposal already follows the current locks, prices and clauses.")
        )
    return _new_draft(actor, source.negotiation, source.title, source.scenario, key, source, parent=source)


def draft_from_contract(
    *, actor: User, negotiation: Negotiation, title: str = "", key: UUID | None = None
) -> Proposal:
    """The last contract's cases become the targets, and its total the budget. Its locks stay behind."""
    access.require(actor, Permission.DRAFT, negotiation.hospital_id)
    if access.get_negotiation(actor, negotiation.pk).round.number:
        return draft_from_in_force(actor=actor, negotiation=negotiation, title=title, key=key)
    contracted = access.last_contracted(actor, negotiation)
    if contracted is None:
        raise Conflict("no_contract", _("This hospital has no earlier signed contract."))
    scenario = carried_over(contracted)
    scenario["goals"]["budget"] = str(contracted.total)
    for line in scenario["lines"]:
        line["target"] = contracted.result["plan"]["cases"][line["code"]]
    title = title or _("From the %(year)s contract") % {"year": contracted.negotiation.year}
    return _new_draft(actor, negotiation, title, scenario, key)


def draft_from_in_force(
    *,
    actor: User,
    negotiation: Negotiation,
    targets: Mapping[str, int] | None = None,
    title: str = "",
    key: UUID | None = None,
) -> Proposal:
    """A draft of the open amendment: the contract in force exactly, but for any `targets` given by line."""
    round = access.get_negotiation(actor, negotiation.pk).round
    baseline = Baseline.of(actor, round)
    if baseline is None:
        raise Conflict("no_amendment", _("No amendment is open."))
    title = title or _("Amendment %(number)s") % {"number": round.number}
    return _new_draft(actor, negotiation, title, baseline.scenario(targets), key)


def middle_ground(
    *,
    actor: User,
    first: Proposal,
    second: Proposal,
    fraction: float = 0.5,
    title: str = "",
    key: UUID | None = None,
) -> Proposal:
    """A draft `fraction` of the way from the first to the second, in the later one's negotiation."""
    first, second = _source(actor, first), _source(actor, second)
    if first.negotiation.hospital_id != second.negotiation.hospital_id:
        raise Invalid.at("second", "other_hospital", _("Both proposals must be of the same hospital."))
    if not 0 <= fraction <= 1:
        raise Invalid.at("fraction", "out_of_range", _("The fraction must lie between 0 and 1."))
    later = max(second, first, key=lambda proposal: proposal.negotiation.year)
    # The sides' own locks are what they disagree on, so neither side's survives.
    start, end = (parse(proposal.scenario | {"locks": []}) for proposal in (first, second))
    try:
        between = optimizer.middle_ground(start, end, fraction)
    except optimizer.InvalidScenario as error:
        raise Invalid(problems_of(error)) from None
    parent = None if later.is_draft else later
    title = title or titles.between(first, second) or titles.suggested(actor, later.negotiation, later)
    return _new_draft(actor, later.negotiation, title, between.to_dict(), key, parent=parent)


def save_draft(
    *, actor: User, draft: Proposal, version: int, scenario: object = None, title: str | None = None
) -> Proposal:
    """Store an edit made on top of `version`. Saving also brings an outdated draft up to date."""
    current = access.get_proposal_to_edit(actor, draft.pk)
    transitions.require_open(current.round)
    _require_draft(current)
    title = current.title if title is None else inputs.title(title)
    conditions = Conditions.for_saving(current)
    imposed = _under_conditions(
        actor, current.scenario if scenario is None else scenario, conditions, current
    )
    up_to_date = not current.is_outdated
    if up_to_date and imposed.overridden and version == current.version:
        raise Invalid(imposed.overridden)
    if up_to_date and (imposed.document, title) == (current.scenario, current.title):
        return current  # Nothing new, as when a request is sent again because its answer was lost.
    if version != current.version:
        raise _stale(current)
    changes = _solved(imposed, conditions) | {
        "title": title,
        "version": version + 1,
        "saved_at": timezone.now(),
        "saved_by": actor,
    }
    loaded = vars(current)
    changes = {name: value for name, value in changes.items() if name not in loaded or loaded[name] != value}
    # One conditional statement: of two saves on one version, or a save and a share, the second finds no row.
    if not Proposal.objects.filter(pk=current.pk, state=Proposal.State.DRAFT, version=version).update(
        **changes
    ):
        current = access.get_proposal(actor, draft.pk)
        _require_draft(current)
        if (current.scenario, current.title) == (imposed.document, title):
            return current
        raise _stale(current)
    for name, value in changes.items():
        setattr(current, name, value)
    return current


@transaction.atomic
def discard(*, actor: User, draft: Proposal) -> None:
    seat, draft = _take_proposal(actor, draft)
    _require_draft(draft)
    record(seat, "draft_discarded", audience=seat.side, proposal=draft)
    draft.delete()


@transaction.atomic
def share(*, actor: User, draft: Proposal, version: int | None = None) -> Proposal:
    """Show the draft to its side, and freeze it. With `version`, only if it is still what the actor saw."""
    seat, draft = _take_proposal(actor, draft)
    if version not in (None, draft.version):
        raise _stale(draft)
    if not draft.is_draft:
        return draft
    transitions.require_open(draft.round)
    transitions.require_current(draft)
    if not draft.is_solved:
        reasons = " ".join(conflict_sentences(draft.scenario, draft.result))
        raise Conflict(
            "infeasible",
            _("A scenario with no possible plan cannot be shared. %(reasons)s") % {"reasons": reasons},
        )
    draft.state, draft.shared_at = Proposal.State.SHARED, timezone.now()
    draft.save(update_fields=["state", "shared_at"])
    record(seat, "shared", audience=seat.side, proposal=draft, total=str(draft.total))
    return draft


def _source(actor: User, proposal: Proposal) -> Proposal:
    source = access.get_proposal(actor, proposal.pk)
    access.require(actor, Permission.DRAFT, source.negotiation.hospital_id)
    return source


def _take_proposal(actor: User, proposal: Proposal) -> tuple[Seat, Proposal]:
    lock_negotiation(proposal.negotiation_id)
    # Saving does not take the table, so the row itself is locked against it.
    list(Proposal.objects.select_for_update().filter(pk=proposal.pk).values("pk"))
    proposal = access.get_proposal(actor, proposal.pk)
    seat = access.require(actor, Permission.DRAFT, proposal.negotiation.hospital_id)
    return seat.require_side(proposal.side), proposal


def _require_draft(proposal: Proposal) -> None:
    if not proposal.is_draft:
        raise Conflict(
            "not_a_draft",
            _("This proposal has been shared and can no longer change. Make a counter-proposal."),
        )


def _stale(draft: Proposal) -> Conflict:
    message = _("%(name)s saved this draft in the meantime. Look at that version before you go on.")
    return Conflict("stale", message % {"name": draft.saved_by})


def _under_conditions(
    actor: User, scenario: object, conditions: Conditions, source: Proposal | None
) -> Imposed:
    imposed = impose(scenario, conditions, source.inherited_locks if source else None)
    baseline = Baseline.of(actor, conditions.round)
    if baseline is None:
        return imposed
    previous = source.scenario if source else baseline.origin_of(actor, conditions.round, imposed.document)
    return baseline.follow(imposed, previous)


def _solved(imposed: Imposed, conditions: Conditions) -> dict[str, Any]:
    try:
        result = optimizer.solve(imposed.scenario).to_dict()
    except optimizer.SolverError:
        logger.exception("A scenario could not be solved")
        message = _(
            "No plan that passes our checks was found for this scenario, so nothing was saved. "
            "Look for extreme figures in it."
        )
        raise Conflict("solver_failed", message) from None
    missed = {level["priority"] for level in result.get("locks", []) if not level["met"]}
    total = Decimal(result["contract"]["total"]) if "contract" in result else None
    if total is not None and total > inputs.MAX_AMOUNT:
        message = _("This plan would cost more than %(limit)s. Check its prices and volumes.")
        raise Invalid.at("lines", "out_of_range", message % {"limit": formatting.money(inputs.MAX_AMOUNT, 0)})
    return {
        "scenario": imposed.document,
        "result": result,
        "total": total,
        "missed_locks": [lock for lock in conditions.locks if lock["priority"] in missed],
        "inherited_locks": conditions.locks,
        "clauses": conditions.round.clauses,
        "settlement_rules": conditions.round.settlement_rules,
        "revision": conditions.round.revision,
        "fingerprint": conditions.round.fingerprint_with(conditions.locks),
    }


def _new_draft(
    actor: User,
    negotiation: Negotiation,
    title: str,
    scenario: object,
    key: UUID | None,
    source: Proposal | None = None,
    parent: Proposal | None = None,
    basis: DraftBasis | None = None,
) -> Proposal:
    seat = access.require(actor, Permission.DRAFT, negotiation.hospital_id)
    title = inputs.title(title)
    conditions = Conditions.of(negotiation)
    transitions.require_open(conditions.round)
    solved = _solved(_under_conditions(actor, scenario, conditions, source), conditions)
    pk = inputs.id_for(actor, key, (negotiation.pk, source and source.pk))
    with transaction.atomic():
        negotiation = lock_negotiation(negotiation.pk)
        if not Proposal.objects.filter(pk=pk).exists():
            transitions.require_open(negotiation.rounds.defer("clauses").get(pk=conditions.round.pk))
            draft = Proposal.objects.create(
                pk=pk,
                negotiation=negotiation,
                round=conditions.round,
                side=seat.side,
                role=seat.role,
                author=actor,
                saved_by=actor,
                title=title,
                parent=parent,
                offered_ancestor_id=_offered_ancestor(parent),
                **solved,
            )
            keep_basis(draft, source, basis)
            record(seat, "draft_created", audience=seat.side, proposal=draft)
    return access.get_proposal(actor, pk)


def _offered_ancestor(parent: Proposal | None) -> UUID | None:
    if parent is None:
        return None
    return parent.pk if parent.offers.exists() else parent.offered_ancestor_id
