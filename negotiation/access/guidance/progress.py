"""How far each hospital's year has come. It rests only on what both sides see."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Sequence
from enum import StrEnum, auto
from typing import Any

from django.db.models import Case, Count, Exists, F, Func, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.lookups import Exact, LessThan
from django.utils import timezone

from negotiation.access.negotiating.lookups import negotiations
from negotiation.access.roles import Permission, Visitor, seats
from negotiation.access.scope import prepared
from negotiation.follow_up.figures import months_over
from negotiation.models import Agreement, Negotiation, Offer, Round
from negotiation.models.follow_up.returns import MonthlyReturn
from negotiation.models.prepared import Prepared
from negotiation.paging import Sliced


class Stage(StrEnum):
    TALKS = auto()
    SIGNING = auto()
    SIGNED = auto()  # With no return, and none due.
    LATE = auto()
    FOLLOWING = auto()
    AMENDING = auto()
    TO_SETTLE = auto()
    SETTLING = auto()
    SETTLED = auto()


def progress(user: Visitor) -> Prepared[Any]:
    """The negotiations, each with its `stage`, `months_in`, and the `total` on the table or agreed."""
    return prepared(_with_progress, user, timezone.localdate())


def awaiting_settlement(user: Visitor) -> Sequence[Negotiation]:
    """For whoever proposes them: the years with all their returns in, and no settlement standing."""
    if not seats(user).can_somewhere(Permission.SETTLE):
        return []
    rows = prepared(negotiations, user).order_by("year", "hospital__name__alphabetical", "pk")
    return Sliced(list(rows.then(_unsettled).values("pk")), lambda ids: rows.filter(pk__in=ids))


def _unsettled(rows: QuerySet[Negotiation]) -> QuerySet[Negotiation]:
    return rows.filter(_has_every_month(), ~Exists(_settlement()))


def stage_counts(user: Visitor, years: Sequence[int]) -> dict[int, Counter[str]]:
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    for year, stage, count in progress(user).filter(year__in=years).then(_by_year_and_stage):
        counts[year][stage] = count
    return counts


def _by_year_and_stage(rows: QuerySet[Any]) -> QuerySet[Any, Any]:
    return rows.order_by().values_list("year", "stage").annotate(count=Count("pk"))


def _with_progress(user: Visitor, today: datetime.date) -> QuerySet[Any]:
    standing = Offer.objects.filter(
        negotiation=OuterRef("pk"), state__in=[Offer.State.OPEN, Offer.State.AGREED]
    )
    total = Subquery(standing.order_by("-number").values("proposal__total")[:1])
    return negotiations(user).annotate(stage=_stage(today), months_in=_months_in(), total=total)


def _returns(**filters: int) -> QuerySet[MonthlyReturn]:
    return MonthlyReturn.objects.filter(negotiation=OuterRef("pk"), version=1, **filters).order_by()


def _months_in(up_to: int = 12) -> Subquery:
    return Subquery(_returns(month__lte=up_to).values(count=Func(F("month"), function="COUNT")))


def _has_every_month() -> Any:
    return Exists(_returns(month=12)) & Exact(_months_in(), 12)


def _settlement() -> QuerySet[Agreement]:
    return Agreement.objects.filter(
        negotiation=OuterRef("pk"), kind=Agreement.Kind.SETTLEMENT, voided_at=None
    )


def _stage(today: datetime.date) -> Case:
    settlement = _settlement()
    due = months_over(today.year)
    cases: list[tuple[Any, Stage]] = [
        (Q(round__number=0, round__state=Round.State.OPEN), Stage.TALKS),
        (Q(round__number=0, round__state=Round.State.AGREED), Stage.SIGNING),
        (Q(round__state__in=Round.UNDER_WAY), Stage.AMENDING),
        (Exists(settlement.filter(contract__isnull=False)), Stage.SETTLED),
        (Exists(settlement), Stage.SETTLING),
        (_has_every_month(), Stage.TO_SETTLE),
        (Q(year=today.year) & LessThan(_months_in(due), due), Stage.LATE),
        # As in `months_due`, a past year with no return at all was followed elsewhere.
        (~Exists(_returns()) & ~Q(year=today.year - (today.month == 1)), Stage.SIGNED),
        (Q(year__lt=today.year), Stage.LATE),
    ]
    return Case(
        *(When(holds, then=Value(stage.value)) for holds, stage in cases),
        default=Value(Stage.FOLLOWING.value),
    )
