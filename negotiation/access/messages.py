"""Who reads threads and history."""

from typing import Any
from uuid import UUID

from django.db.models import Count, Exists, OuterRef, Prefetch, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from negotiation.access.negotiating.lookups import BULKY_OF_PROPOSAL
from negotiation.access.roles import Seat, Visitor, seats
from negotiation.access.scope import Id, get_or_not_found, prepared, within_reach
from negotiation.models import Audience, Comment, Event, Membership, Proposal, ReadMark, Thread, User


def _readable_threads(user: Visitor) -> QuerySet[Thread]:
    # A side can open a thread only on a proposal that it sees, and one for both sides only on an offered
    # one. Neither is ever hidden again, so the audience alone decides.
    held = seats(user)
    reach = within_reach(held, "proposal__negotiation__hospital")
    return Thread.objects.filter(reach, audience__in=[held.side, Audience.BOTH])


def threads(user: Visitor) -> QuerySet[Thread]:
    """Each with its comments, the reader's `read_at`, and `unread`: how many by others came after it."""
    mark = ReadMark.objects.filter(thread=OuterRef("pk"), user=user.pk or 0).values("read_at")
    written = Comment.objects.select_related("author").prefetch_related("earlier_texts", "mentions")
    return (
        _readable_threads(user)
        .select_related("proposal__negotiation__hospital", "proposal__round", "resolved_by")
        .defer(*BULKY_OF_PROPOSAL)
        .annotate(read_at=Subquery(mark), unread=_unread(user.pk or 0))
        .prefetch_related(Prefetch("comments", written))
    )


def _unread(user_id: int) -> Any:
    seen = ReadMark.objects.filter(
        thread=OuterRef("thread"), user=user_id, read_at__gte=OuterRef("created_at")
    )
    new = Comment.objects.filter(~Exists(seen), thread=OuterRef("pk")).exclude(author=user_id)
    return Coalesce(Subquery(new.order_by().values("thread").annotate(count=Count("pk")).values("count")), 0)


def get_thread(user: Visitor, pk: Id) -> Thread:
    return get_or_not_found(prepared(threads, user), pk)


def get_comment(user: Visitor, pk: Id) -> Comment:
    readable = Comment.objects.filter(thread__in=_readable_threads(user))
    return get_or_not_found(readable.select_related("author", "thread"), pk)


def audiences(seat: Seat, proposal: Proposal) -> list[Audience]:
    """Whom a new thread on this proposal may address. The first is the default."""
    if proposal.is_draft:
        return []
    return [Audience(seat.side), *([Audience.BOTH] if proposal.offers.exists() else [])]


def readers(hospital_id: UUID | None, audience: str, only_role: str = "") -> QuerySet[User]:
    """The people in an audience today. Only they can be mentioned in its threads."""
    sides = Q(pk__in=[])
    if audience != Audience.HOSPITAL:
        sides |= Q(hospital=None)
    if audience != Audience.ADMINISTRATION and hospital_id:
        sides |= Q(hospital=hospital_id)
    members = Membership.objects.filter(sides, Q(role=only_role) if only_role else Q(), suspended_at=None)
    return User.objects.filter(is_active=True, pk__in=members.values("user")).order_by(
        "username__alphabetical"
    )


def events(user: Visitor) -> QuerySet[Event]:
    """The audit rows that the user may read, newest first."""
    held = seats(user)
    my_role = Q(only_role=held.administration.role) if held.administration else Q(pk__in=[])
    for hospital_id, seat in held.hospitals.items():
        my_role |= Q(hospital=hospital_id, only_role=seat.role)
    return (
        Event.objects.filter(within_reach(held, "hospital"), audience__in=[held.side, Audience.BOTH])
        .filter(Q(only_role="") | my_role)
        .select_related("negotiation__hospital", "hospital")
    )
