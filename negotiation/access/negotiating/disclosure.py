"""What one reader may know of a proposal, beyond its content, and may do with it."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from uuid import UUID

from negotiation.access.roles import Permission, Seat, roles_that
from negotiation.models import Endorsement, Offer, Proposal, Role, User


@dataclass(frozen=True)
class Disclosure:
    """Pages and the API take these from here, never from the proposal: across the table they differ."""

    own: bool
    # "draft", "shared", or the state of its latest offer.
    status: str
    status_label: str
    date: datetime.datetime
    parent_id: UUID | None
    offer: Offer | None
    author: User | None
    role: Role | None
    version: int | None
    endorsements: list[Endorsement]
    missing_endorsements: list[Role]


def missing_endorsements(proposal: Proposal) -> list[Role]:
    return _lacking(proposal, proposal.endorsements.all())


def _lacking(proposal: Proposal, endorsements: Iterable[Endorsement]) -> list[Role]:
    given = {endorsement.role for endorsement in endorsements}
    return [role for role in roles_that(Permission.ENDORSE, proposal.side) if role not in given]


def disclose(seat: Seat, proposal: Proposal) -> Disclosure:
    offers = list(proposal.offers.all())
    latest = offers[-1] if offers else None
    own = seat.side == proposal.side
    endorsements = list(proposal.endorsements.all()) if own else []
    return Disclosure(
        own=own,
        status=latest.state if latest else proposal.state,
        status_label=(latest or proposal).get_state_display(),
        date=(proposal.shared_at or proposal.saved_at) if own else offers[0].created_at,
        parent_id=proposal.parent_id if own else proposal.offered_ancestor_id,
        offer=latest,
        author=proposal.author if own else None,
        role=Role(proposal.role) if own else None,
        version=proposal.version if own else None,
        endorsements=endorsements,
        missing_endorsements=_lacking(proposal, endorsements) if own else [],
    )


def moves(seat: Seat, proposal: Proposal, seen: Disclosure | None = None) -> set[str]:
    """The moves worth a button now. The actions check again, under a lock."""
    possible = {"comment": not proposal.is_draft and seat.can(Permission.COMMENT)}
    if proposal.round.is_open:
        seen = seen or disclose(seat, proposal)
        on_table = seen.offer if seen.offer and seen.offer.is_open else None
        possible |= _drafting_moves(seat, proposal)
        if seen.own and not proposal.is_draft:
            possible |= _sending_moves(seat, proposal, seen, on_table is not None)
        elif on_table:
            possible |= _answering_moves(seat, proposal, on_table)
    elif proposal.is_draft:
        possible["discard"] = True
    return {move for move, allowed in possible.items() if allowed}


def _drafting_moves(seat: Seat, proposal: Proposal) -> dict[str, bool]:
    if not seat.can(Permission.DRAFT):
        return {}
    draft = proposal.is_draft
    return {
        "edit": draft,
        "discard": draft,
        "share": draft and proposal.is_solved and not proposal.is_outdated,
        "duplicate": True,
        "counter": not draft,
        "redo": proposal.is_outdated,
    }


def _sending_moves(seat: Seat, proposal: Proposal, seen: Disclosure, on_table: bool) -> dict[str, bool]:
    current = not proposal.is_outdated
    owed = seat.role in seen.missing_endorsements
    return {
        "endorse": owed and current,
        "unendorse": seat.can(Permission.ENDORSE) and not owed,
        "offer": seat.can(Permission.OFFER) and current and not on_table and not seen.missing_endorsements,
        "withdraw": seat.can(Permission.OFFER) and on_table,
    }


def _answering_moves(seat: Seat, proposal: Proposal, offer: Offer) -> dict[str, bool]:
    if not seat.can(Permission.ANSWER):
        return {}
    current = not proposal.is_outdated
    unwaived = len(proposal.missed_locks) > offer.waivers.count()
    return {
        "accept": current and not offer.acceptances.filter(role=seat.role).exists(),
        "reject": True,
        "waive": current and unwaived and seat.can(Permission.SET_CONDITIONS),
    }
