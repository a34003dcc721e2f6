"""What each negotiation waits for from one person."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum, auto
from uuid import UUID

from django.db.models import Exists, F, OuterRef, Q, Subquery

from negotiation.access.negotiating import lookups
from negotiation.access.negotiating.disclosure import missing_endorsements
from negotiation.access.roles import Permission, Seat, Visitor, seats
from negotiation.models import Agreement, Negotiation, Offer, Proposal, Round


class Step(StrEnum):
    PROPOSE = auto()
    ENDORSE = auto()
    OFFER = auto()
    ANSWER = auto()
    REDO = auto()
    SIGN = auto()


@dataclass(frozen=True)
class Awaited:
    step: Step
    negotiation: Negotiation
    proposal_id: UUID | None = None
    agreement_id: UUID | None = None


def awaiting(user: Visitor, among: Iterable[Negotiation] | None = None) -> list[Awaited]:
    """At most one step per negotiation, nearest deadline first, in a fixed number of queries."""
    held = seats(user)
    unsigned = Agreement.objects.filter(voided_at=None, contract=None)
    live = lookups.negotiations(user).filter(
        Q(round__state__in=Round.UNDER_WAY) | Exists(unsigned.filter(negotiation=OuterRef("pk")))
    )
    if among is not None:
        live = live.filter(pk__in=[negotiation.pk for negotiation in among])
    on_table = Offer.objects.filter(negotiation__in=live, state=Offer.State.OPEN)
    offers = {
        offer.negotiation_id: offer
        for offer in on_table.select_related("proposal__round")
        .defer(*lookups.BULKY_OF_PROPOSAL)
        .prefetch_related("acceptances")
    }
    agreements = {
        agreement.negotiation_id: agreement
        for agreement in unsigned.filter(negotiation__in=live).defer("terms").prefetch_related("signatures")
    }
    shared = Proposal.objects.filter(round=OuterRef("round"), side=held.side, state=Proposal.State.SHARED)
    newest = live.annotate(newest=Subquery(shared.order_by("-shared_at").values("pk")[:1])).values("newest")
    unoffered = (
        Proposal.objects.filter(pk__in=newest, offers=None).select_related("round").defer(*lookups.BULKY)
    )
    candidates = {
        proposal.negotiation_id: proposal for proposal in unoffered.prefetch_related("endorsements")
    }

    found = []
    for negotiation in live.order_by(
        F("round__deadline").asc(nulls_last=True), "hospital__name__alphabetical", "year"
    ):
        seat = held.at(negotiation.hospital_id)
        if agreement := agreements.get(negotiation.pk):
            found.append(_signature_owed(seat, negotiation, agreement))
        else:
            offer, candidate = offers.get(negotiation.pk), candidates.get(negotiation.pk)
            # An offer that came after the side's latest proposal is the more pressing of the two.
            if offer and candidate and candidate.shared_at and candidate.shared_at < offer.created_at:
                candidate = None
            found.append(
                _consensus_owed(seat, negotiation, candidate)
                or _turn_owed(seat, negotiation, offer, candidate)
            )
    return [awaited for awaited in found if awaited]


def _signature_owed(seat: Seat, negotiation: Negotiation, agreement: Agreement) -> Awaited | None:
    if not seat.can(Permission.SIGN) or any(given.role == seat.role for given in agreement.signatures.all()):
        return None
    return Awaited(Step.SIGN, negotiation, agreement_id=agreement.pk)


def _consensus_owed(seat: Seat, negotiation: Negotiation, candidate: Proposal | None) -> Awaited | None:
    if candidate is None or candidate.is_outdated:
        return None
    missing = missing_endorsements(candidate)
    if seat.role in missing:
        return Awaited(Step.ENDORSE, negotiation, candidate.pk)
    if not missing and seat.can(Permission.OFFER):
        return Awaited(Step.OFFER, negotiation, candidate.pk)
    return None


def _turn_owed(
    seat: Seat, negotiation: Negotiation, offer: Offer | None, candidate: Proposal | None
) -> Awaited | None:
    if negotiation.round.turn != seat.side or not seat.can(Permission.ANSWER):
        return None
    if offer is None:
        with_a_colleague = candidate is not None and not candidate.is_outdated
        return None if with_a_colleague else Awaited(Step.PROPOSE, negotiation)
    if offer.proposal.is_outdated:
        return Awaited(Step.REDO, negotiation, offer.proposal_id)
    if any(given.role == seat.role for given in offer.acceptances.all()):
        return None
    return Awaited(Step.ANSWER, negotiation, offer.proposal_id)
