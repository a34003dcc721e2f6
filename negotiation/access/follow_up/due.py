"""The returns that a hospital owes."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet
from django.utils import timezone

from negotiation.access.follow_up.returns import drafts
from negotiation.access.follow_up.years import is_settled
from negotiation.access.negotiating.lookups import negotiations
from negotiation.access.roles import Permission, Visitor, seats
from negotiation.access.scope import prepared
from negotiation.follow_up.figures import missing_months
from negotiation.models import Negotiation
from negotiation.models.follow_up.returns import MonthlyReturn
from negotiation.models.signing.contracts import Contract


class Owed(NamedTuple):
    negotiation: Negotiation
    missing: list[int]
    drafted: list[int]


def months_due(among: QuerySet[Negotiation]) -> dict[Negotiation, list[int]]:
    return _missing(_followed(among, timezone.localdate()))


def _followed(among: QuerySet[Negotiation], today: datetime.date) -> QuerySet[Negotiation]:
    """Signed contracts. A past year with no return at all was followed elsewhere, and owes none."""
    year_of_last_month = today.year - (today.month == 1)
    begun = Exists(MonthlyReturn.objects.filter(negotiation=OuterRef("pk")))
    signed = Exists(Contract.objects.filter(agreement__negotiation=OuterRef("pk")))
    first_versions = MonthlyReturn.objects.filter(version=1).only("negotiation", "month")
    return (
        among.filter(Q(year=year_of_last_month) | begun, signed)
        .select_related("hospital")
        .prefetch_related(Prefetch("returns", first_versions, to_attr="sent"))
    )


def _missing(followed: Iterable[Any]) -> dict[Negotiation, list[int]]:
    missing = {each: missing_months(each.year, [sent.month for sent in each.sent]) for each in followed}
    return {negotiation: months for negotiation, months in missing.items() if months}


def returns_owed(user: Visitor) -> list[Owed]:
    """What awaits the person who sends them: months that are due, and drafts."""
    hospitals = [pk for pk, seat in seats(user).hospitals.items() if seat.can(Permission.SEND_RETURNS)]
    if not hospitals:
        return []
    own = prepared(negotiations, user).filter(hospital__in=hospitals)
    due = _missing(own.then(_followed, timezone.localdate()))
    drafted = defaultdict(list)
    waiting = prepared(drafts, user).filter(negotiation__hospital__in=hospitals).then("defer", "entries")
    for draft in waiting.then("select_related", "negotiation__hospital"):
        drafted[draft.negotiation].append(draft.month)
    return [
        Owed(each, due.get(each, []), drafted.get(each, [])) for each in due | drafted if not is_settled(each)
    ]
