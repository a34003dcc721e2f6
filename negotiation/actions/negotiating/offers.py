"""A side endorses and offers; the other side answers."""

from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission, Seat
from negotiation.actions import inputs
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.messages.audit import record
from negotiation.actions.negotiating import transitions
from negotiation.actions.negotiating.amendment_scenarios import Baseline
from negotiation.documents.negotiating.terms import build_terms
from negotiation.documents.signing.document import with_printed
from negotiation.documents.signing.particulars import particulars_of
from negotiation.documents.signing.terms import terms_hash
from negotiation.errors import Conflict, Forbidden, Invalid, two_roles
from negotiation.models import (
    Acceptance,
    Agreement,
    Audience,
    Endorsement,
    Offer,
    Proposal,
    Round,
    User,
    Waiver,
)
from negotiation.wording.goals import describe_lock


@transaction.atomic
def endorse(*, actor: User, proposal: Proposal) -> None:
    seat, proposal = _take_own_proposal(actor, proposal, Permission.ENDORSE)
    if seat.role in access.missing_endorsements(proposal):
        transitions.require_current(proposal)
        if proposal.endorsements.filter(user=actor).exists():
            raise two_roles()
        Endorsement.objects.create(proposal=proposal, role=seat.role, user=actor)
        record(seat, "endorsed", audience=seat.side, proposal=proposal)


@transaction.atomic
def unendorse(*, actor: User, proposal: Proposal) -> None:
    """If the proposal is on the table this withdraws it, since only what both endorse may be there."""
    seat, proposal = _take_own_proposal(actor, proposal, Permission.ENDORSE)
    deleted, _by_table = proposal.endorsements.filter(role=seat.role).delete()
    if not deleted:
        return
    record(seat, "unendorsed", audience=seat.side, proposal=proposal)
    if current := proposal.offers.filter(state=Offer.State.OPEN).first():
        # The other side learns of the withdrawal, not of who changed their mind.
        _take_off_table(None, current, Offer.State.WITHDRAWN, "")


@transaction.atomic
def make_offer(
    *, actor: User, proposal: Proposal, message: str = "", waiver_reason: str = "", key: UUID | None = None
) -> Offer:
    """Supersedes the offer on the table. The Administration must waive any lock that its own misses."""
    seat, proposal = _take_own_proposal(actor, proposal, Permission.OFFER)
    negotiation, pk = proposal.negotiation, inputs.id_for(actor, key, proposal.pk)
    if repeated := proposal.offers.filter(pk=pk).first():
        return repeated
    transitions.require_current(proposal)
    previous = transitions.on_table(negotiation)
    if previous and previous.proposal_id == proposal.pk:
        return previous
    if access.missing_endorsements(proposal):
        raise Conflict(
            "not_endorsed",
            _("Management and medical direction must both endorse a proposal before it is offered."),
        )
    _require_worth_agreeing(actor, proposal)
    message = inputs.text(message, "message", required=False)
    if previous:
        transitions.close(previous, Offer.State.SUPERSEDED)
    offer = Offer.objects.create(
        pk=pk,
        negotiation=negotiation,
        proposal=proposal,
        number=negotiation.offers.count() + 1,
        side=seat.side,
        sender=actor,
        message=message,
        particulars=particulars_of(negotiation),
    )
    backers = dict(proposal.endorsements.values_list("role", "user")) or {seat.role: actor.pk}
    Acceptance.objects.bulk_create(
        Acceptance(offer=offer, role=role, user_id=user) for role, user in backers.items()
    )
    transitions.pass_turn(proposal.round, seat.side.other)
    _record(seat, "offered", offer, total=str(proposal.total), message=message)
    _waive_missed(seat, offer, waiver_reason)
    return offer


@transaction.atomic
def withdraw(*, actor: User, offer: Offer, reason: str = "") -> Offer:
    seat, offer = _take_offer(actor, offer, Permission.OFFER)
    if offer.side != seat.side:
        raise Forbidden(_("Only the side that made an offer can withdraw it."))
    if offer.state != Offer.State.WITHDRAWN:
        _take_off_table(seat, offer, Offer.State.WITHDRAWN, inputs.text(reason, "reason", required=False))
    return offer


@transaction.atomic
def reject(*, actor: User, offer: Offer, reason: str) -> Offer:
    seat, offer = _take_offer(actor, offer, Permission.ANSWER)
    if offer.side == seat.side:
        raise Forbidden(_("Only the side that received an offer can reject it."))
    if offer.state != Offer.State.REJECTED:
        _take_off_table(seat, offer, Offer.State.REJECTED, inputs.text(reason, "reason"))
    return offer


@transaction.atomic
def waive_lock(*, actor: User, offer: Offer, priority: int, reason: str) -> Offer:
    """Consent to one missed lock, for this offer alone. The lock itself stays."""
    seat, offer = _take_offer(actor, offer, Permission.SET_CONDITIONS)
    _require_on_table(offer)
    transitions.require_current(offer.proposal)
    if priority not in [lock["priority"] for lock in offer.proposal.missed_locks]:
        raise Invalid.at("priority", "not_missed", _("This offer does not miss that lock."))
    for lock in offer.unwaived_locks():
        if lock["priority"] == priority:
            _waive(seat, offer, lock, inputs.text(reason, "reason"))
    return offer


@transaction.atomic
def accept(*, actor: User, offer: Offer, waiver_reason: str = "") -> Offer:
    """The last of the three roles to accept freezes the terms."""
    seat, offer = _take_offer(actor, offer, Permission.ANSWER)
    if offer.state == Offer.State.AGREED:
        return offer
    _require_on_table(offer)
    transitions.require_current(offer.proposal)
    standing = dict(offer.acceptances.values_list("role", "user"))
    if seat.role in standing:
        return offer
    if actor.pk in standing.values():
        raise two_roles()
    _require_worth_agreeing(actor, offer.proposal)
    _waive_missed(seat, offer, waiver_reason)
    Acceptance.objects.create(offer=offer, role=seat.role, user=actor)
    speaks_alone = access.roles_that(Permission.ANSWER, seat.side) == [seat.role]
    _record(seat, "accepted", offer, audience=Audience.BOTH if speaks_alone else seat.side)
    if {*standing, seat.role} == set(access.roles_that(Permission.ANSWER)):
        _agree(offer)
    return offer


def _take_own_proposal(actor: User, proposal: Proposal, permission: Permission) -> tuple[Seat, Proposal]:
    negotiation = lock_negotiation(proposal.negotiation_id)
    proposal = access.get_proposal(actor, proposal.pk, whole=False)
    proposal.negotiation = negotiation
    seat = access.require(actor, permission, negotiation.hospital_id).require_side(proposal.side)
    transitions.require_open(proposal.round)
    transitions.require_shared(proposal)
    return seat, proposal


def _take_offer(actor: User, offer: Offer, permission: Permission) -> tuple[Seat, Offer]:
    negotiation = lock_negotiation(offer.negotiation_id)
    seat = access.require(actor, permission, negotiation.hospital_id)
    offer = negotiation.offers.select_related("proposal__round").get(pk=offer.pk)
    offer.proposal.negotiation = negotiation
    return seat, offer


def _require_worth_agreeing(actor: User, proposal: Proposal) -> None:
    if baseline := Baseline.of(actor, proposal.round):
        baseline.require_worth_agreeing(proposal)


def _require_on_table(offer: Offer) -> None:
    if not offer.is_open:
        message = _("Offer %(number)s is no longer on the table. Its state is: %(state)s.")
        raise Conflict("not_on_table", message % {"number": offer.number, "state": offer.get_state_display()})


def _take_off_table(seat: Seat | None, offer: Offer, state: Offer.State, reason: str) -> None:
    _require_on_table(offer)
    transitions.close(offer, state, reason)
    transitions.pass_turn(offer.proposal.round, offer.side)
    _record(seat, state.value, offer, reason=reason)


def _waive_missed(seat: Seat, offer: Offer, reason: str) -> None:
    if not seat.can(Permission.SET_CONDITIONS):
        return
    reason = inputs.text(reason, "waiver_reason", required=False)
    for lock in offer.unwaived_locks():
        if not reason:
            message = _("This plan misses a lock (%(lock)s). To go on, waive it and give the reason.")
            raise Conflict("lock_missed", message % {"lock": describe_lock(lock, offer.proposal.scenario)})
        _waive(seat, offer, lock, reason)


def _waive(seat: Seat, offer: Offer, lock: dict[str, Any], reason: str) -> None:
    Waiver.objects.create(offer=offer, priority=lock["priority"], lock=lock, reason=reason, user=seat.user)
    _record(seat, "lock_waived", offer, lock=lock, reason=reason)


def _agree(offer: Offer) -> None:
    transitions.close(offer, Offer.State.AGREED)
    round = offer.proposal.round
    transitions.pass_turn(round, Round.Turn.SIGNERS, Round.State.AGREED)
    terms = with_printed(build_terms(offer))
    agreement = Agreement.objects.create(
        negotiation=offer.negotiation,
        kind=Agreement.Kind.AMENDMENT if round.number else Agreement.Kind.CONTRACT,
        amendment=round.number,
        offer=offer,
        terms=terms,
        terms_hash=terms_hash(terms),
    )
    _record(None, "agreed", offer, total=str(offer.proposal.total), terms_hash=agreement.terms_hash)


def _record(seat: Seat | None, kind: str, offer: Offer, audience: str = Audience.BOTH, **data: Any) -> None:
    record(
        seat, kind, audience=audience, proposal=offer.proposal, number=offer.number, side=offer.side, **data
    )
