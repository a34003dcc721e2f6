"""Who sees a monthly return: both sides once it is sent, and before that the keepers of its data."""

from django.db.models import Exists, OuterRef, QuerySet

from negotiation.access.hospitals import kept_hospitals
from negotiation.access.roles import Visitor, seats
from negotiation.access.scope import Id, get_or_not_found, within_reach
from negotiation.models import Negotiation
from negotiation.models.follow_up.returns import MonthFigures, MonthlyReturn, ReturnDraft


def returns(user: Visitor) -> QuerySet[MonthlyReturn]:
    """Every version that was sent."""
    return MonthlyReturn.objects.filter(within_reach(seats(user), "negotiation__hospital"))


def latest_returns(user: Visitor) -> QuerySet[MonthlyReturn]:
    later = MonthlyReturn.objects.filter(
        negotiation=OuterRef("negotiation"), month=OuterRef("month"), version__gt=OuterRef("version")
    )
    return returns(user).filter(~Exists(later))


def drafts(user: Visitor) -> QuerySet[ReturnDraft]:
    return ReturnDraft.objects.filter(negotiation__hospital__in=kept_hospitals(user))


def get_draft(user: Visitor, pk: Id) -> ReturnDraft:
    return get_or_not_found(drafts(user).select_related("negotiation__hospital"), pk)


def current_figures(user: Visitor, negotiation: Negotiation) -> dict[int, MonthFigures]:
    """By month, its draft or else what was last sent."""
    sent, drafted = (rows.filter(negotiation=negotiation) for rows in (latest_returns(user), drafts(user)))
    return {each.month: each for each in [*sent, *drafted]}
