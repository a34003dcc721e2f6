from negotiation import access
from negotiation.actions.negotiating.negotiations import cancel_negotiation


def moves(user, proposal):
    seat = access.seat_at(user, proposal.negotiation.hospital_id)
    return access.moves(seat, access.get_proposal(user, proposal.pk))


def test_a_draft_left_in_a_closed_round_can_only_be_discarded(cast):
    draft = cast.draft()
    cancel_negotiation(actor=cast.administration, negotiation=cast.negotiation, reason="Wrong year")

    assert moves(cast.management, draft) == {"discard"}


def test_an_observer_cannot_answer_the_offer_that_their_side_received(cast):
    proposal = cast.offer(cast.administration).proposal

    assert {"accept", "reject"} <= moves(cast.management, proposal)
    assert moves(cast.observer, proposal) == {"comment"}
