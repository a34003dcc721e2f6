"""What each negotiation waits for from one person. The database decides, so that a page of it is cheap."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any
from uuid import UUID

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Subquery, UUIDField, Value, When

from negotiation.access.negotiating import lookups
from negotiation.access.roles import Permission, Seat, Visitor, roles_that, seats
from negotiation.models import (
    Acceptance,
    Agreement,
    Endorsement,
    Negotiation,
    Offer,
    Proposal,
    Round,
    Signature,
)
from negotiation.paging import Chain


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


_NOTHING = Value("")


def awaiting(user: Visitor, among: Iterable[Negotiation] | None = None) -> Chain[Awaited]:
    """At most one step per negotiation, nearest deadline first. Only the slice that is read is fetched."""
    held = seats(user)
    by_role = {seat.role: seat for seat in [held.administration, *held.hospitals.values()] if seat}
    steps = [When(_sits_as(role, held.hospitals), then=_step(seat)) for role, seat in by_role.items()]
    rows = lookups.negotiations(user)
    if among is not None:
        rows = rows.filter(pk__in=[negotiation.pk for negotiation in among])
    owed = (
        rows.annotate(
            step=Case(*steps, default=_NOTHING),
            unsigned_id=Subquery(_unsigned().values("pk")[:1]),
            candidate_id=Subquery(_candidate(held.side).values("pk")[:1]),
            offered_id=Subquery(_on_table().values("proposal")[:1], output_field=UUIDField()),
        )
        .exclude(step="")
        .order_by(F("round__deadline").asc(nulls_last=True), "hospital__name__alphabetical", "year", "pk")
    )
    return Chain((owed, _awaited))


def _awaited(row: Any) -> Awaited:
    step = Step(row.step)
    if step in (Step.ENDORSE, Step.OFFER):
        return Awaited(step, row, row.candidate_id)
    if step in (Step.ANSWER, Step.REDO):
        return Awaited(step, row, row.offered_id)
    return Awaited(step, row, agreement_id=row.unsigned_id)


def _sits_as(role: str, hospitals: dict[UUID, Seat]) -> Q:
    if not hospitals:
        return Q(pk__isnull=False)
    return Q(hospital__in=[pk for pk, seat in hospitals.items() if seat.role == role])


def _unsigned() -> QuerySet[Agreement]:
    return Agreement.objects.filter(negotiation=OuterRef("pk"), voided_at=None, contract=None).order_by()


def _on_table() -> QuerySet[Offer]:
    return Offer.objects.filter(negotiation=OuterRef("pk"), state=Offer.State.OPEN).order_by()


def _is_current(path: str = "") -> Q:
    """The opposite of `Proposal.is_outdated`."""
    revision, fingerprint = (
        Q((path + name, F(f"{path}round__{name}"))) for name in ("revision", "fingerprint")
    )
    return revision | (fingerprint & ~Q((f"{path}fingerprint", "")))


def _candidate(side: str) -> QuerySet[Proposal]:
    """The side's newest shared proposal, unless it is offered or outdated, or an offer has come since."""
    shared = Proposal.objects.filter(round=OuterRef("round"), side=side, state=Proposal.State.SHARED)
    newer = shared.filter(shared_at__gt=OuterRef("shared_at"))
    came_since = Q(state=Offer.State.OPEN, created_at__gt=OuterRef("shared_at"))
    offers = Offer.objects.filter(
        Q(proposal=OuterRef("pk")) | came_since, negotiation=OuterRef("negotiation")
    )
    return shared.filter(_is_current(), ~Exists(newer), ~Exists(offers))


def _step(seat: Seat) -> Any:
    """The first case that holds decides."""
    if not seat.can(Permission.ANSWER):
        return _NOTHING
    signed = Exists(Signature.objects.filter(agreement=OuterRef("pk"), role=seat.role))
    accepted = Exists(Acceptance.objects.filter(offer=OuterRef("pk"), role=seat.role))
    is_my_turn = Q(round__turn=seat.side)
    return Case(
        When(Exists(_unsigned().filter(~signed)), then=Value(Step.SIGN.value)),
        When(~Q(round__state=Round.State.OPEN), then=_NOTHING),
        *_consensus(seat),
        When(~is_my_turn, then=_NOTHING),
        When(Exists(_on_table().filter(~_is_current("proposal__"))), then=Value(Step.REDO.value)),
        When(Exists(_on_table().filter(~accepted)), then=Value(Step.ANSWER.value)),
        # Or it is with a colleague.
        When(Exists(_on_table()) | Exists(_candidate(seat.side)), then=_NOTHING),
        default=Value(Step.PROPOSE.value),
    )


def _consensus(seat: Seat) -> Iterable[When]:
    candidate = _candidate(seat.side)
    endorsed = {
        role: Exists(Endorsement.objects.filter(proposal=OuterRef("pk"), role=role))
        for role in roles_that(Permission.ENDORSE, seat.side)
    }
    if seat.role in endorsed:
        yield When(Exists(candidate.filter(~endorsed[seat.role])), then=Value(Step.ENDORSE.value))
    if seat.can(Permission.OFFER):
        yield When(Exists(candidate.filter(*endorsed.values())), then=Value(Step.OFFER.value))
