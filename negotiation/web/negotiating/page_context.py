"""What the headers and tabs of a negotiation's pages, and of a proposal's, need."""

from typing import Any
from uuid import UUID

from negotiation import access
from negotiation.access import Permission
from negotiation.models import Negotiation, Offer, Proposal, User
from negotiation.web.negotiating.buttons import buttons_for


def get_permitted_negotiation(user: User, permission: Permission, negotiation_id: UUID) -> Negotiation:
    negotiation = access.get_negotiation(user, negotiation_id)
    access.require(user, permission, negotiation.hospital_id)
    return negotiation


def get_permitted_proposal(user: User, permission: Permission, proposal_id: UUID) -> Proposal:
    proposal = access.get_proposal(user, proposal_id)
    access.require(user, permission, proposal.negotiation.hospital_id)
    return proposal


def negotiation_context(user: User, negotiation: Negotiation) -> dict[str, Any]:
    seat = access.seat_at(user, negotiation.hospital_id)
    is_open = negotiation.round.is_open
    return {
        "negotiation": negotiation,
        "seat": seat,
        "may_draft": is_open and seat.can(Permission.DRAFT),
        "may_set": is_open and seat.can(Permission.SET_CONDITIONS),
    }


def proposal_context(user: User, proposal: Proposal) -> dict[str, Any]:
    frame = negotiation_context(user, proposal.negotiation)
    seen = access.disclose(frame["seat"], proposal)
    moves = access.moves(frame["seat"], proposal, seen)
    offer = access.get_offer(user, seen.offer.pk) if seen.offer else None
    threads = access.prepared(access.threads, user).filter(proposal=proposal, month=None)
    unread = list(threads.values("unread"))
    is_agreed = seen.status == Offer.State.AGREED
    return frame | {
        "agreement": access.agreements(user).get(offer=seen.offer) if is_agreed else None,
        "proposal": proposal,
        "seen": seen,
        "moves": moves,
        "offer": offer,
        "parent": access.get_proposal_to_show(user, seen.parent_id) if seen.parent_id else None,
        "buttons": buttons_for(moves, proposal, offer),
        "talk": {"count": len(unread), "new": sum(unread)},
    }
