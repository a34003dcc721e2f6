"""A contract's amendments, which both sides see."""

from django.db.models import QuerySet

from negotiation.access.negotiating.lookups import BULKY_OF_ROUND, proposals
from negotiation.access.roles import Permission, Seat, Visitor, seats
from negotiation.access.scope import Id, get_or_not_found, within_reach
from negotiation.models import Offer, Proposal, Round


def rounds(user: Visitor) -> QuerySet[Round]:
    reach = within_reach(seats(user), "negotiation__hospital")
    return Round.objects.filter(reach).select_related("negotiation__hospital")


def amendments(user: Visitor) -> QuerySet[Round]:
    """Abandoned ones too."""
    return rounds(user).exclude(number=0).defer(*(name.removeprefix("round__") for name in BULKY_OF_ROUND))


def get_amendment(user: Visitor, pk: Id) -> Round:
    return get_or_not_found(amendments(user), pk)


def amended_by(user: Visitor, round: Round) -> Proposal | None:
    """The proposal that was in force when this round opened. None for the contract's own round."""
    if not round.number:
        return None
    # It is large and never changes, so the round keeps it for this reader's next question.
    kept: dict[int | None, Proposal] = vars(round).setdefault("_amended", {})
    if user.pk not in kept:
        whole = proposals(user, whole=True).prefetch_related(None)
        kept[user.pk] = whole.get(
            negotiation=round.negotiation_id,
            round__number=round.number - 1,
            round__state=Round.State.SIGNED,
            offers__state=Offer.State.AGREED,
        )
    return kept[user.pk]


def permission_to_abandon(seat: Seat, amendment: Round) -> Permission:
    """On the other side, whoever could reject its every offer may as well turn it down."""
    return Permission.AMEND if seat.side == amendment.side else Permission.ANSWER
