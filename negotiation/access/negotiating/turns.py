"""What each negotiation waits for from one person. The database decides, so that a page of it is cheap."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import partial
from itertools import islice
from typing import Any
from uuid import UUID

from django.db.models import (
    Case,
    CharField,
    Exists,
    F,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    UUIDField,
    Value,
    When,
)
from django.db.models.functions import Coalesce

from negotiation.access.negotiating import lookups
from negotiation.access.roles import Permission, Seat, Visitor, roles_that, seats
from negotiation.access.scope import prepared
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
from negotiation.models.prepared import Prepared
from negotiation.paging import Sliced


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


FIRST_BATCH = 128
_NOTHING = Value("")


def awaiting(user: Visitor, most: int | None = None) -> Sliced[Awaited]:
    """At most one step per negotiation, nearest deadline first. Only the slice that is read is fetched."""
    rows = prepared(_with_steps, user)
    ids = islice(_in_batches(rows), most) if most else _with_a_step(rows)
    return Sliced(list(ids), partial(awaited_in, user))


def _with_a_step(rows: Prepared[Negotiation]) -> Prepared[UUID]:
    return rows.then("exclude", step="").values("pk")


def _in_batches(rows: Prepared[Negotiation]) -> Iterator[UUID]:
    """Asked for the first few, the database would work out every step and then sort."""
    start, stop = 0, FIRST_BATCH
    while ids := rows.values("pk")[start:stop]:
        yield from _with_a_step(rows.filter(pk__in=ids))
        if start + len(ids) < stop:
            return
        start, stop = stop, 2 * stop


def awaited_in(user: Visitor, negotiation_ids: Sequence[UUID]) -> list[Awaited]:
    rows: Any = prepared(_with_steps, user).filter(pk__in=negotiation_ids)
    return [_awaited(row) for row in rows if row.step]


def _with_steps(user: Visitor) -> QuerySet[Negotiation]:
    held = seats(user)
    by_role = {seat.role: seat for seat in [held.administration, *held.hospitals.values()] if seat}
    steps = [When(_sits_as(role, held.hospitals), then=_step(seat)) for role, seat in by_role.items()]
    rows = lookups.negotiations(user).annotate(
        step=Case(*steps, default=_NOTHING),
        unsigned_id=Subquery(_unsigned().values("pk")[:1]),
        candidate_id=Subquery(_shared(held.side).values("pk")[:1]),
        offered_id=Subquery(_on_table().values("proposal")[:1], output_field=UUIDField()),
    )
    return rows.order_by(
        F("round__deadline").asc(nulls_last=True), "hospital__name__alphabetical", "year", "pk"
    )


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


def _shared(side: str) -> QuerySet[Proposal]:
    shared = Proposal.objects.filter(round=OuterRef("round"), side=side, state=Proposal.State.SHARED)
    return shared.order_by("-shared_at")


def _step(seat: Seat) -> Any:
    """The first part that is not null decides."""
    if not seat.can(Permission.ANSWER):
        return _NOTHING
    signed = Exists(Signature.objects.filter(agreement=OuterRef("pk"), role=seat.role))
    accepted = Exists(Acceptance.objects.filter(offer=OuterRef("pk"), role=seat.role))
    return Coalesce(
        _of_first(_unsigned(), When(~signed, then=Value(Step.SIGN.value))),
        Case(When(~Q(round__state=Round.State.OPEN), then=_NOTHING)),
        _of_first(_shared(seat.side), *_consensus(seat)),
        Case(When(~Q(round__turn=seat.side), then=_NOTHING)),
        _of_first(
            _on_table(),
            When(~_is_current("proposal__"), then=Value(Step.REDO.value)),
            When(accepted, then=_NOTHING),
            default=Value(Step.ANSWER.value),
        ),
        Value(Step.PROPOSE.value),
    )


def _of_first(rows: QuerySet[Any], *cases: When, default: Value | None = None) -> Subquery:
    return Subquery(rows.values(owed=Case(*cases, default=default, output_field=CharField()))[:1])


def _consensus(seat: Seat) -> Iterable[When]:
    """Of the side's newest proposal, unless it is offered or outdated, or an offer has come since."""
    offers = Offer.objects.filter(negotiation=OuterRef("negotiation"))
    came_since = Q(state=Offer.State.OPEN, created_at__gt=OuterRef("shared_at"))
    yield When(~_is_current() | Exists(offers.filter(Q(proposal=OuterRef("pk")) | came_since)), then=None)
    endorsed = {
        role: Exists(Endorsement.objects.filter(proposal=OuterRef("pk"), role=role))
        for role in roles_that(Permission.ENDORSE, seat.side)
    }
    if seat.role in endorsed:
        yield When(~endorsed.pop(seat.role), then=Value(Step.ENDORSE.value))
    if seat.can(Permission.OFFER):
        yield When(Q(*endorsed.values(), pk__isnull=False), then=Value(Step.OFFER.value))
    # It is with a colleague, so there is no call for another.
    yield When(~Exists(offers.filter(state=Offer.State.OPEN)), then=_NOTHING)
