"""Real threads on their own connections. Each race runs with either racer ahead, and with both at once."""

import uuid
from functools import partial

import pytest

from negotiation.actions.negotiating import drafts, offers
from negotiation.actions.signing import signatures
from negotiation.models import Agreement, Event, Lock, Negotiation, Offer, Proposal, Signature
from negotiation.models.signing.contracts import Contract
from tests.cast import example

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.both_databases]


def state(cast):
    offer_states = list(Offer.objects.values_list("state", flat=True))
    return (
        Negotiation.objects.get(pk=cast.negotiation.pk).state,
        offer_states,
        Agreement.objects.filter(voided_at=None).count(),
    )


def test_accept_against_withdraw(cast, race):
    offer = cast.offer()
    outcomes = race(
        partial(offers.accept, actor=cast.administration, offer=offer),
        partial(offers.withdraw, actor=cast.management, offer=offer),
    )
    assert (outcomes, state(cast)) in [
        (["done", "not_on_table"], ("agreed", ["agreed"], 1)),
        (["not_on_table", "done"], ("open", ["withdrawn"], 0)),
    ]


def test_accept_against_a_new_lock(cast, race):
    offer = cast.offer(cast.administration)
    offers.accept(actor=cast.direction, offer=offer)
    outcomes = race(partial(offers.accept, actor=cast.management, offer=offer), cast.lock)
    assert (outcomes, state(cast), Lock.objects.count()) in [
        (["done", "already_agreed"], ("agreed", ["agreed"], 1), 0),
        (["outdated", "done"], ("open", ["open"], 0), 1),
    ]


def test_two_offers(cast, race):
    theirs, ours = cast.shared(cast.administration), cast.shared()
    for actor in (cast.management, cast.direction):
        offers.endorse(actor=actor, proposal=ours)
    outcomes = race(
        partial(offers.make_offer, actor=cast.administration, proposal=theirs),
        partial(offers.make_offer, actor=cast.management, proposal=ours),
    )
    assert (outcomes, state(cast)) == (["done", "done"], ("open", ["superseded", "open"], 0))
    assert Negotiation.objects.get(pk=cast.negotiation.pk).round.turn != Offer.objects.last().side


def test_two_last_acceptances(cast, race):
    offer = cast.offer(cast.administration)
    outcomes = race(
        *(partial(offers.accept, actor=actor, offer=offer) for actor in (cast.management, cast.direction))
    )
    assert (outcomes, state(cast)) == (["done", "done"], ("agreed", ["agreed"], 1))


def test_two_last_signatures(cast, race):
    agreement = cast.agreement()
    cast.sign(agreement, cast.administration)
    outcomes = race(
        partial(cast.sign, agreement, cast.management), partial(cast.sign, agreement, cast.direction)
    )
    assert (outcomes, state(cast)) == (["done", "done"], ("signed", ["agreed"], 1))
    assert (
        Signature.objects.count(),
        Contract.objects.count(),
        Event.objects.filter(kind="fully_signed").count(),
    ) == (3, 1, 1)


def test_the_last_signature_against_declining(cast, race):
    agreement = cast.agreement()
    cast.sign(agreement, cast.administration, cast.management)
    outcomes = race(
        partial(cast.sign, agreement, cast.direction),
        partial(signatures.decline, actor=cast.management, agreement=agreement, reason="No"),
    )
    assert (outcomes, state(cast), Contract.objects.count()) in [
        (["done", "already_signed"], ("signed", ["agreed"], 1), 1),
        (["declined", "done"], ("open", ["declined"], 0), 0),
    ]


def test_two_edits_of_one_draft(cast, race):
    draft, budgets = cast.draft(), ["19300000", "19400000"]
    save = partial(drafts.save_draft, actor=cast.management, draft=draft, version=1)
    outcomes = race(*(partial(save, scenario=example(budget=budget)) for budget in budgets))
    assert sorted(outcomes) == ["done", "stale"]
    assert Proposal.objects.get().scenario["goals"]["budget"] == budgets[outcomes.index("done")]


def test_an_edit_against_sharing(cast, race):
    fields = {"actor": cast.management, "draft": cast.draft(), "version": 1}
    outcomes = race(partial(drafts.save_draft, title="Edited", **fields), partial(drafts.share, **fields))
    assert (outcomes, *Proposal.objects.values_list("state", "title").get()) in [
        (["done", "stale"], "draft", "Edited"),
        (["not_a_draft", "done"], "shared", "Plan"),
    ]


def test_a_double_click_on_a_new_draft(cast, race):
    click = partial(
        drafts.create_draft,
        actor=cast.management,
        negotiation=cast.negotiation,
        title="Plan",
        scenario=example(),
        key=uuid.uuid4(),
    )
    assert (race(click, click), Proposal.objects.count()) == (["done", "done"], 1)
