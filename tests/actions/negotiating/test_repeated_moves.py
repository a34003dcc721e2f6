"""Moves that are made twice, too early or on the wrong thing."""

from negotiation.actions.messages import threads
from negotiation.actions.negotiating import drafts, locks, offers
from negotiation.actions.signing import signatures
from negotiation.models import Event
from tests.cast import refused


def test_a_draft_cannot_be_countered_endorsed_or_commented_on(cast):
    on_it = {"actor": cast.management, "proposal": cast.draft()}
    for move, more in [(drafts.counter, {}), (offers.endorse, {}), (threads.start_thread, {"text": "Hm"})]:
        with refused("not_shared"):
            move(**on_it, **more)


def test_an_offer_is_not_the_other_sides_to_send_nor_to_redo_or_waive_without_cause(cast):
    offer = cast.offer()
    with refused("forbidden"):
        offers.make_offer(actor=cast.administration, proposal=offer.proposal)
    with refused("not_outdated"):
        drafts.redo(actor=cast.management, proposal=offer.proposal)
    with refused("priority"):
        offers.waive_lock(actor=cast.administration, offer=offer, priority=1, reason="Why")


def test_a_move_made_twice_is_on_the_record_once(cast):
    lock = cast.lock()
    agreement = cast.agreement()
    for _twice in range(2):
        signatures.decline(actor=cast.direction, agreement=agreement, reason="No")
    offer = cast.offer()
    for _twice in range(2):
        offers.withdraw(actor=cast.management, offer=offer)
        offers.unendorse(actor=cast.direction, proposal=offer.proposal)
        locks.reorder_locks(actor=cast.administration, negotiation=cast.negotiation, order=[lock.pk])
    kinds = ["declined", "withdrawn", "unendorsed", "locks_reordered"]
    assert [Event.objects.filter(kind=kind).count() for kind in kinds] == [1, 1, 1, 0]


def test_a_draft_between_two_offers_is_named_after_them(cast):
    first, second = cast.offer().proposal, cast.offer(cast.administration).proposal
    between = drafts.middle_ground(actor=cast.management, first=first, second=second)
    assert between.title == "Between offers 1 and 2"
