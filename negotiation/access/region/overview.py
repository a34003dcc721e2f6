"""Every hospital's negotiation for one year, as the Administration sees it."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Q

from negotiation.access.follow_up.settlements import settlements
from negotiation.access.negotiating.lookups import BULKY_OF_ROUND
from negotiation.access.roles import Permission, Visitor, require
from negotiation.models import Hospital, Negotiation, Offer, RegionalBudget, Round, Side


@dataclass
class Standing:
    hospital: Hospital
    negotiation: Negotiation | None = None
    # Each side's latest offer that it has not withdrawn.
    asked: Decimal | None = None
    offered: Decimal | None = None
    agreed: Decimal | None = None
    # Whether the offer that is on the table, or agreed, misses one of the Administration's locks.
    misses_lock: bool = False
    # Whether its settlement is signed. The negotiation's own state stays that of the contract.
    is_settled: bool = False


@dataclass(frozen=True)
class Totals:
    asked: Decimal
    offered: Decimal
    agreed: Decimal
    # What is agreed, plus the open talks as that side last put them; failing that, as the other side did.
    if_asked: Decimal
    if_offered: Decimal


@dataclass(frozen=True)
class Overview:
    year: int
    budget: Decimal | None
    standings: list[Standing]

    @property
    def totals(self) -> Totals:
        return totals_of(self.standings)


def totals_of(standings: Sequence[Standing]) -> Totals:
    def total(*names: str) -> Decimal:
        figures = ([getattr(standing, name) for name in names] for standing in standings)
        return sum(
            (next((figure for figure in row if figure is not None), Decimal(0)) for row in figures),
            Decimal("0.00"),
        )

    return Totals(
        asked=total("asked"),
        offered=total("offered"),
        agreed=total("agreed"),
        if_asked=total("agreed", "asked", "offered"),
        if_offered=total("agreed", "offered", "asked"),
    )


def negotiated_years(user: Visitor) -> list[int]:
    require(user, Permission.SEE_REGION)
    return list(Negotiation.objects.order_by("-year").values_list("year", flat=True).distinct())


def regional_budget(user: Visitor, year: int) -> Decimal | None:
    require(user, Permission.SEE_REGION)
    return RegionalBudget.objects.filter(year=year).values_list("amount", flat=True).first()


def overview(user: Visitor, year: int) -> Overview:
    budget = regional_budget(user, year)
    # Offers, then negotiations, then hospitals: whatever one read finds, the next has its owner.
    offers = list(
        Offer.objects.filter(negotiation__year=year, negotiation__is_cancelled=False)
        .exclude(state=Offer.State.WITHDRAWN)
        # An amendment counts once it is signed.
        .filter(Q(proposal__round__number=0) | Q(proposal__round__state=Round.State.SIGNED))
        .values_list("negotiation__hospital", "side", "state", "proposal__total", "proposal__missed_locks")
    )
    talks = {
        each.hospital_id: each
        for each in Negotiation.objects.filter(year=year)
        .select_related("hospital", "round")
        .order_by()
        .defer(*BULKY_OF_ROUND)
    }
    signed = settlements(user).filter(negotiation__year=year, contract__isnull=False)
    settled = set(signed.values_list("negotiation__hospital", flat=True))
    standings = {
        hospital.pk: Standing(hospital, talks.get(hospital.pk), is_settled=hospital.pk in settled)
        for hospital in Hospital.objects.all()
    }
    for hospital_id, side, state, total, missed_locks in offers:
        setattr(standings[hospital_id], "asked" if side == Side.HOSPITAL else "offered", total)
        if state == Offer.State.AGREED:
            standings[hospital_id].agreed = total
        if state in (Offer.State.OPEN, Offer.State.AGREED):
            standings[hospital_id].misses_lock = bool(missed_locks)
    return Overview(year, budget, list(standings.values()))
