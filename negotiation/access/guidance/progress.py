"""How far each hospital's year has come. It rests only on what both sides see."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from enum import StrEnum, auto
from typing import Any

from django.db.models import Case, Count, Exists, F, Func, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.lookups import Exact, LessThan
from django.utils import timezone

from negotiation.access.negotiating.lookups import negotiations
from negotiation.access.roles import Visitor
from negotiation.follow_up.figures import months_over
from negotiation.models import Agreement, Offer, Round
from negotiation.models.follow_up.returns import MonthlyReturn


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


def staged(user: Visitor) -> QuerySet[Any]:
    """The negotiations, ready to be filtered by `stage`."""
    return negotiations(user).alias(stage=_stage())


def progress(user: Visitor, ids: Sequence[Any]) -> list[Any]:
    """These negotiations, each with its `stage`, `months_in`, and the `total` on the table or agreed."""
    standing = Offer.objects.filter(
        negotiation=OuterRef("pk"), state__in=[Offer.State.OPEN, Offer.State.AGREED]
    )
    total = Subquery(standing.order_by("-number").values("proposal__total")[:1])
    rows = negotiations(user).filter(pk__in=ids)
    return list(rows.annotate(stage=_stage(), months_in=_months_in(), total=total))


def stage_counts(user: Visitor, years: Sequence[int]) -> dict[int, Counter[str]]:
    rows = negotiations(user).filter(year__in=years).annotate(stage=_stage()).order_by()
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    for year, stage, count in rows.values_list("year", "stage").annotate(count=Count("pk")):
        counts[year][stage] = count
    return counts


def _returns(**filters: int) -> QuerySet[MonthlyReturn]:
    return MonthlyReturn.objects.filter(negotiation=OuterRef("pk"), version=1, **filters).order_by()


def _months_in(up_to: int = 12) -> Subquery:
    return Subquery(_returns(month__lte=up_to).values(count=Func(F("month"), function="COUNT")))


def _stage() -> Case:
    settlement = Agreement.objects.filter(
        negotiation=OuterRef("pk"), kind=Agreement.Kind.SETTLEMENT, voided_at=None
    )
    today = timezone.localdate()
    due = months_over(today.year)
    cases: list[tuple[Any, Stage]] = [
        (Q(round__number=0, round__state=Round.State.OPEN), Stage.TALKS),
        (Q(round__number=0, round__state=Round.State.AGREED), Stage.SIGNING),
        (Q(round__state__in=Round.UNDER_WAY), Stage.AMENDING),
        (Exists(settlement.filter(contract__isnull=False)), Stage.SETTLED),
        (Exists(settlement), Stage.SETTLING),
        (Exists(_returns(month=12)) & Exact(_months_in(), 12), Stage.TO_SETTLE),
        (Q(year=today.year) & LessThan(_months_in(due), due), Stage.LATE),
        # As in `months_due`, a past year with no return at all was followed elsewhere.
        (~Exists(_returns()) & ~Q(year=today.year - (today.month == 1)), Stage.SIGNED),
        (Q(year__lt=today.year), Stage.LATE),
    ]
    return Case(
        *(When(holds, then=Value(stage.value)) for holds, stage in cases),
        default=Value(Stage.FOLLOWING.value),
    )
