"""The returns that a hospital owes."""

from collections import defaultdict
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from negotiation.access.follow_up.returns import drafts
from negotiation.access.follow_up.years import is_settled
from negotiation.access.negotiating.lookups import negotiations
from negotiation.access.roles import Permission, Visitor, seats
from negotiation.follow_up.figures import missing_months
from negotiation.models import Negotiation
from negotiation.models.follow_up.returns import MonthlyReturn
from negotiation.models.signing.contracts import Contract


class Owed(NamedTuple):
    negotiation: Negotiation
    missing: list[int]
    drafted: list[int]


def months_due(among: QuerySet[Negotiation]) -> dict[Negotiation, list[int]]:
    """Of signed contracts. A past year with no return at all was followed elsewhere, and owes none."""
    today = timezone.localdate()
    year_of_last_month = today.year - (today.month == 1)
    begun = Exists(MonthlyReturn.objects.filter(negotiation=OuterRef("pk")))
    signed = Exists(Contract.objects.filter(agreement__negotiation=OuterRef("pk")))
    followed = among.filter(Q(year=year_of_last_month) | begun, signed)
    sent = defaultdict(list)
    first_versions = MonthlyReturn.objects.filter(negotiation__in=followed, version=1)
    for negotiation_id, month in first_versions.values_list("negotiation", "month"):
        sent[negotiation_id].append(month)
    missing = {each: missing_months(each.year, sent[each.pk]) for each in followed.select_related("hospital")}
    return {negotiation: months for negotiation, months in missing.items() if months}


def returns_owed(user: Visitor) -> list[Owed]:
    """What awaits the person who sends them: months that are due, and drafts."""
    hospitals = [pk for pk, seat in seats(user).hospitals.items() if seat.can(Permission.SEND_RETURNS)]
    if not hospitals:
        return []
    due = months_due(negotiations(user).filter(hospital__in=hospitals))
    drafted = defaultdict(list)
    waiting = drafts(user).filter(negotiation__hospital__in=hospitals).defer("entries")
    for draft in waiting.select_related("negotiation__hospital"):
        drafted[draft.negotiation].append(draft.month)
    return [
        Owed(each, due.get(each, []), drafted.get(each, [])) for each in due | drafted if not is_settled(each)
    ]
