"""The negotiation's own page, and its history."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.access import Disclosure, Seat
from negotiation.models import Negotiation, Offer, Proposal, Round, User
from negotiation.web.negotiating.convergence import offers_chart, positions
from negotiation.web.negotiating.locks import described_locks, earlier_locks
from negotiation.web.negotiating.page_context import negotiation_context
from negotiation.web.negotiating.steps import step_of
from negotiation.web.requests import Request, paginate
from negotiation.wording import events
from negotiation.wording.follow_up import month_name

PROPOSALS_A_PAGE = 20
MOST_THREADS = 8


@dataclass(frozen=True)
class ChainLink:
    proposal: Proposal
    seen: Disclosure
    parent: Proposal | None
    # In an amendment, the total that it amends.
    in_force: Decimal | None

    @property
    def change(self) -> Decimal | None:
        earlier = self.parent.total if self.in_force is None and self.parent else self.in_force
        return None if earlier is None or self.proposal.total is None else self.proposal.total - earlier


@require_safe
def negotiation(request: Request, negotiation_id: UUID) -> HttpResponse:
    user = request.user
    talks = access.get_negotiation(user, negotiation_id)
    frame = negotiation_context(user, talks)
    offers = list(access.prepared(access.offers, user).filter(proposal__round=talks.round_id))
    locks = described_locks(user, talks)
    threads = access.prepared(access.threads, user).filter(proposal__round=talks.round_id, resolved_at=None)
    shown = threads.order_by("-unread", "-created_at")[:MOST_THREADS]
    context = {
        "step": next(map(step_of, access.awaited_in(user, [talks.pk])), None),
        "standing": next((o for o in offers if o.state in (Offer.State.OPEN, Offer.State.AGREED)), None),
        "last_offer": offers[-1] if offers else None,
        "locks": locks,
        "earlier_locks": earlier_locks(user, talks),
        "rounds": _other_rounds(user, talks),
        **_round_context(request, frame["seat"], talks.round),
        "threads": shown,
        "more_threads": threads.count() - MOST_THREADS if len(shown) == MOST_THREADS else 0,
        "chart": offers_chart(offers, [row.lock for row in locks]),
        "positions": positions(offers),
        "contracted": access.amended_by(user, talks.round) or access.last_contracted(user, talks),
    }
    return render(request, "negotiating/negotiation.html", frame | context | _outcome(user, talks))


@require_safe
def past_round(request: Request, round_id: UUID) -> HttpResponse:
    round = access.get_or_not_found(access.rounds(request.user), round_id)
    talks = access.get_negotiation(request.user, round.negotiation_id)
    if round == talks.round:
        return redirect("negotiation", talks.pk)
    context = _round_context(request, access.seat_at(request.user, talks.hospital_id), round)
    return render(request, "negotiating/round.html", context | {"negotiation": talks})


@require_safe
def history(request: Request, negotiation_id: UUID) -> HttpResponse:
    talks = access.get_negotiation(request.user, negotiation_id)
    page = paginate(request, access.events(request.user).filter(negotiation=talks))
    # A discarded draft leaves its events behind, with nothing to link to.
    visible = set(access.proposals(request.user).filter(negotiation=talks).values_list("pk", flat=True))
    rows = [
        (event, events.describe(event), events.remark(event), event.proposal_id in visible) for event in page
    ]
    context = negotiation_context(request.user, talks) | {"page": page, "rows": rows}
    return render(request, "negotiating/history.html", context)


def _other_rounds(user: User, talks: Negotiation) -> list[Round]:
    rounds = access.prepared(access.rounds, user).filter(negotiation=talks)
    return list(rounds.then("exclude", pk=talks.round_id).then("defer", "clauses", "line_prices"))


def _round_context(request: Request, seat: Seat, round: Round) -> dict[str, Any]:
    return {
        "round": round,
        "effective_month": month_name(round.effective_month),
        "may_abandon": round.is_under_way and seat.can(access.permission_to_abandon(seat, round)),
        "page": paginate(request, _chain(seat, round), PROPOSALS_A_PAGE),
    }


def _chain(seat: Seat, round: Round) -> list[ChainLink]:
    rows = access.prepared(access.proposals, seat.user).filter(round=round)
    proposals = {proposal.pk: proposal for proposal in rows}
    disclosed = [(proposal, access.disclose(seat, proposal)) for proposal in proposals.values()]
    amended = access.amended_by(seat.user, round)
    return [
        ChainLink(
            proposal,
            seen,
            proposals.get(seen.parent_id) if seen.parent_id else None,
            amended.total if amended else None,
        )
        for proposal, seen in disclosed
    ]


def _outcome(user: User, talks: Negotiation) -> dict[str, Any]:
    if talks.round.is_open:
        return {}
    following = access.negotiations(user).filter(hospital=talks.hospital_id, year=talks.year + 1)
    standing = access.standing_agreements(user, talks.pk)
    return {
        "agreement": standing.exclude(offer=None).last(),
        "settlement": standing.filter(offer=None, contract__isnull=False).first(),
        "following": following.first(),
    }
