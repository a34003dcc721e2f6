"""A request that arrives twice has its effect once."""

import datetime
import uuid

import optimizer
from negotiation.actions.negotiating import drafts, negotiations, offers
from negotiation.models import Event, Offer
from tests.cast import example


def test_a_save_overtaken_by_its_own_repeat_is_no_conflict(cast, monkeypatch):
    draft, solve = cast.draft(), optimizer.solve

    def save():
        return drafts.save_draft(
            actor=cast.management, draft=draft, version=draft.version, scenario=example(budget=19_000_000)
        )

    def solve_after_the_repeat(scenario):
        monkeypatch.setattr(optimizer, "solve", solve)
        save()
        return solve(scenario)

    monkeypatch.setattr(optimizer, "solve", solve_after_the_repeat)

    assert save().version == draft.version + 1


def test_the_same_deadline_is_announced_once(cast):
    for _ in range(2):
        negotiations.set_deadline(
            actor=cast.administration, negotiation=cast.negotiation, deadline=datetime.date(2027, 3, 1)
        )

    assert Event.objects.filter(kind="deadline_set").count() == 1


def test_a_late_repeat_does_not_put_a_withdrawn_offer_back(cast):
    proposal, key = cast.shared(cast.administration), uuid.uuid4()
    offer = cast.put_on_table(proposal, key=key)
    offers.withdraw(actor=cast.administration, offer=offer)

    assert cast.put_on_table(proposal, key=key) == offer
    assert Offer.objects.get().state == Offer.State.WITHDRAWN


def test_waiving_one_lock_twice_leaves_the_other_unwaived(cast):
    cast.lock("budget", 1_000_000)
    cast.lock("mean_weight", 100, "at_least")
    offer = cast.offer()
    assert len(offer.proposal.missed_locks) == 2

    for reason in ("Out of reach", "Again"):
        offers.waive_lock(actor=cast.administration, offer=offer, priority=2, reason=reason)

    assert list(offer.waivers.values_list("priority", "reason")) == [(2, "Out of reach")]
