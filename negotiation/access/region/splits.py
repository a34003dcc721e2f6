"""The Administration's splits, and what it may know of each hospital: offers, contracts and its own data."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum, auto
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import OuterRef, QuerySet, Subquery

from negotiation.access.negotiating.in_force import signed_rounds
from negotiation.access.negotiating.lookups import BULKY_OF_PROPOSAL
from negotiation.access.roles import Permission, Visitor, require, seats
from negotiation.access.scope import Id, get_or_not_found
from negotiation.models import (
    Hospital,
    Negotiation,
    Offer,
    PastActivity,
    Procedure,
    Resource,
    Round,
    Service,
    Side,
    Ward,
)
from negotiation.models.region import Split

# The columns that a scenario is made from.
_OWN_DATA: dict[Any, tuple[str, ...]] = {
    PastActivity: ("code", "name", "service__code", "kind", "cases", "weight", "stays", "price", "uses"),
    Ward: ("code", "name", "beds", "days", "max_occupancy"),
    Service: ("code", "ward__code", "retired"),
    Procedure: ("code", "name", "drgs", "price"),
    Resource: ("code", "available"),
}


class Origin(StrEnum):
    """Where a hospital's scenario comes from, the best first."""

    SIGNED = auto()
    AGREED = auto()
    ITS_OFFER = auto()
    OUR_OFFER = auto()
    LAST_YEAR = auto()
    OWN_DATA = auto()


class Source(NamedTuple):
    """A proposal that was offered, which never changes; or a year of activity, with the data's digest."""

    origin: Origin
    proposal_id: UUID | None = None
    year: int = 0
    digest: str = ""


@dataclass
class Stake:
    """One hospital in one year. Two are equal only if nothing that a split reads or changes has changed."""

    hospital_id: UUID
    code: str
    name: str
    negotiation_id: UUID | None = None
    revision: int = 0
    last_year: Decimal | None = None
    asked: Decimal | None = None
    # The total in force, or agreed and awaiting its signatures.
    agreed: Decimal | None = None
    source: Source | None = None
    # The round's state and deadline, and each offer's state.
    progress: list[Any] = field(default_factory=list)


def splits(user: Visitor) -> QuerySet[Split]:
    seat = seats(user).administration
    return Split.objects.all() if seat and seat.can(Permission.SEE_REGION) else Split.objects.none()


def get_split(user: Visitor, pk: Id) -> Split:
    return get_or_not_found(splits(user), pk)


def stakes(user: Visitor, year: int) -> list[Stake]:
    """Every hospital's, in a fixed number of queries. Bare columns are read, as each edit comes here."""
    require(user, Permission.SEE_REGION)
    # Negotiations before hospitals: whatever one read finds, the next has its owner.
    talks = list(
        Negotiation.objects.filter(year__in=(year - 1, year))
        .order_by()
        .values_list("hospital", "pk", "year", "round__revision", "round__state", "round__deadline")
    )
    found = {row[0]: Stake(*row) for row in Hospital.objects.values_list("pk", "code", "name")}
    in_force = signed_rounds(user, {pk: its_year for _, pk, its_year, *_ in talks})
    by_negotiation = {}
    for hospital_id, pk, its_year, revision, *progress in talks:
        stake = found[hospital_id]
        if its_year == year:
            stake.negotiation_id, stake.revision, stake.progress = pk, revision, progress
            by_negotiation[pk] = stake
        elif pk in in_force:
            stake.last_year = in_force[pk][-1].total
            stake.source = Source(Origin.LAST_YEAR, in_force[pk][-1].proposal_id)
    _add_offers(by_negotiation, year)
    for pk in by_negotiation.keys() & in_force.keys():
        by_negotiation[pk].agreed = in_force[pk][-1].total
        by_negotiation[pk].source = Source(Origin.SIGNED, in_force[pk][-1].proposal_id)
    _add_own_data({pk: stake for pk, stake in found.items() if stake.source is None}, year)
    return list(found.values())


def current_offers(user: Visitor, year: int) -> dict[UUID | None, int]:
    """By negotiation, the number of the offer on the table, unless it is outdated already."""
    require(user, Permission.SEE_REGION)
    on_table = _contract_offers(year).filter(state=Offer.State.OPEN).select_related("proposal__round")
    return {
        offer.negotiation_id: offer.number
        for offer in on_table.defer(*BULKY_OF_PROPOSAL)
        if not offer.proposal.is_outdated
    }


def _contract_offers(year: int) -> QuerySet[Offer]:
    return Offer.objects.filter(negotiation__year=year, proposal__round__number=0)


def _add_offers(by_negotiation: dict[UUID, Stake], year: int) -> None:
    offers = _contract_offers(year).values_list("negotiation", "side", "state", "proposal", "proposal__total")
    for negotiation_id, side, state, proposal_id, total in offers:
        if (stake := by_negotiation.get(negotiation_id)) is None:
            continue
        stake.progress.append(state)
        if side == Side.HOSPITAL and state != Offer.State.WITHDRAWN:
            stake.asked, stake.source = total, Source(Origin.ITS_OFFER, proposal_id)
        elif stake.asked is None and state != Offer.State.WITHDRAWN:
            stake.source = Source(Origin.OUR_OFFER, proposal_id)
        if state == Offer.State.AGREED:
            stake.agreed, stake.source = total, Source(Origin.AGREED, proposal_id)


def _add_own_data(without_source: dict[UUID, Stake], year: int) -> None:
    if not without_source:
        return
    earlier = PastActivity.objects.filter(hospital=OuterRef("pk"), year__lt=year).order_by("-year")
    hospitals = Hospital.objects.filter(pk__in=without_source).order_by()
    latest = dict(hospitals.values_list("pk", Subquery(earlier.values("year")[:1])))
    digests: dict[UUID, Any] = defaultdict(hashlib.sha256)
    for model, columns in _OWN_DATA.items():
        rows = model.objects.filter(hospital__in=without_source)
        rows = rows.filter(year__in=set(latest.values())) if model is PastActivity else rows
        for hospital_id, *values in rows.values_list("hospital", *columns):
            digests[hospital_id].update(repr(values).encode())
    for pk, its_year in latest.items():
        if its_year:
            without_source[pk].source = Source(Origin.OWN_DATA, None, its_year, digests[pk].hexdigest())


def rule_sources(user: Visitor, year: int) -> QuerySet[Negotiation]:
    """This year's and last year's negotiations that have settlement rules to copy."""
    require(user, Permission.SEE_REGION)
    with_rules = Round.objects.exclude(settlement_rules={})
    return Negotiation.objects.filter(year__in=(year - 1, year), round__in=with_rules).select_related(
        "hospital"
    )
