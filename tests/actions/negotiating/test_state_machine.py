"""Random moves by everyone, allowed or not. The rules are written here afresh, not asked of the product."""

import os
import random
from collections import Counter
from decimal import Decimal
from itertools import cycle, islice, pairwise

import pytest
from django.db import transaction
from django.forms import model_to_dict
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from negotiation import access
from negotiation.actions.messages import threads
from negotiation.actions.negotiating import amendments, drafts, locks, negotiations, offers
from negotiation.actions.signing import signatures
from negotiation.documents.signing.terms import terms_hash
from negotiation.errors import DomainError
from negotiation.models import Agreement, Event, Lock, Negotiation, Offer, Proposal, Round, Thread
from negotiation.models.signing.contracts import Contract
from tests.cast import PASSWORD

pytestmark = pytest.mark.both_databases

THREE = {"administration", "management", "direction"}
THREE_ROLES = {"administration", "management", "medical_direction"}
HOSPITAL = {"management", "direction", "observer"}
REGION = {"administration", "auditor"}
EVERYONE = sorted(HOSPITAL | REGION | {"other_management", "superuser"})
# Who could ever make each move.
ALLOWED = {
    **dict.fromkeys(
        ["create_draft", "counter", "duplicate", "redo", "save_draft", "discard", "share"], THREE
    ),
    **dict.fromkeys(["accept", "reject", "sign", "decline", "abandon_amendment"], THREE),
    **dict.fromkeys(
        ["set_lock", "lift_lock", "reorder_locks", "set_prices", "waive_lock"], frozenset({"administration"})
    ),
    **dict.fromkeys(["endorse", "unendorse"], frozenset({"management", "direction"})),
    **dict.fromkeys(
        ["make_offer", "withdraw", "open_amendment"], frozenset({"administration", "management"})
    ),
    "start_thread": HOSPITAL | REGION,
}
BUDGETS = [100_000, 400_000, 420_000]


def scenario(budget, beds=5):
    line = {"service": "S", "target": 100, "min": 80, "max": 120, "mean_weight": 1, "mean_stay": 4}
    return {
        "format": 1,
        "prices": {"medical": "1", "surgical": "1"},
        "wards": [{"code": "W", "beds": beds}],
        "services": [{"code": "S", "ward": "W"}],
        "lines": [line | {"code": kind, "kind": kind} for kind in ("medical", "surgical")],
        "goals": {"budget": str(budget)},
        "weights": {"budget": 1, "activity": 1},
    }


class Talks(RuleBasedStateMachine):
    def __init__(self, cast, made):
        super().__init__()
        self.cast, self.made, self.frozen = cast, made, {}
        self.readers, self.after_last_move = cycle(EVERYONE), None
        self.savepoint = transaction.savepoint()

    @initialize(dice=st.integers(0, 2**32).map(random.Random))
    def begin(self, dice):
        """Hypothesis picks the kind of move; seeded dice pick who moves and on what."""
        self.dice = dice
        if dice.random() < 0.5:
            self.cast.signed(self.cast.offer(scenario=scenario(BUDGETS[1])))
            self.play(
                amendments.open_amendment,
                "management",
                negotiation=self.talks,
                reason="Why",
                effective_month=1,
            )
        if dice.random() < 0.4:
            # Two locks at once are rare by chance, and reordering and lifting need them.
            held = [
                self.play(
                    locks.set_lock,
                    "administration",
                    negotiation=self.talks,
                    goal=goal,
                    sense="at_most",
                    level=Decimal(level),
                )
                for goal, level in (("budget", BUDGETS[1]), ("mean_stay", 3))
            ]
            self.play(
                locks.reorder_locks,
                "administration",
                negotiation=self.talks,
                order=[lock.pk for lock in reversed(held)],
            )
            if dice.random() < 0.5:
                self.play(locks.lift_lock, "administration", lock=dice.choice(held))

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    @property
    def talks(self):
        return Negotiation.objects.get(pk=self.cast.negotiation.pk)

    def play(self, action, who, **arguments):
        before = self.after_last_move or self.everything()
        try:
            result = action(actor=getattr(self.cast, who), **arguments)
        except DomainError as error:
            assert self.everything() == before, "a refused move changed something"
            assert who in HOSPITAL | REGION or error.code == "not_found"
            return None
        assert who in ALLOWED[action.__name__]
        after = self.after_last_move = self.everything()
        if after != before:
            self.made[action.__name__] += 1
            self.made["in an amendment"] += action is signatures.sign and bool(result.agreement.amendment)
            assert after[0] > before[0] or action in (drafts.save_draft, drafts.redo), "no audit row"
        return result

    def everything(self):
        return (
            Event.objects.count(),
            model_to_dict(self.talks),
            list(Round.objects.values()),
            list(
                Proposal.objects.order_by("created_at", "endorsements").values_list(
                    "pk", "state", "version", "endorsements"
                )
            ),
            list(Offer.objects.order_by("number", "acceptances").values_list("state", "acceptances")),
            list(Lock.objects.values()),
            list(
                Agreement.objects.order_by("created_at", "signatures").values_list("voided_at", "signatures")
            ),
        )

    def someone(self, dice, action):
        return dice.choice(sorted(ALLOWED[action.__name__]) if dice.random() < 0.8 else EVERYONE)

    def recent(self, dice, rows):
        rows = list(rows.order_by("created_at"))
        return rows[-1] if dice.random() < 0.75 else dice.choice(rows)

    @rule(data=st.data())
    def someone_moves(self, data):
        """One rule, since Hypothesis turns whole rules off in a run, and talks need them all to get far."""
        kinds = ["drafts_and_perhaps_goes_on_to_offer", "changes_the_conditions"]
        if Proposal.objects.exists():
            kinds += ["acts_on_a_proposal", "edits_shares_or_discards"]
        if Offer.objects.exists():
            kinds += ["answers_an_offer"] * (3 if Offer.objects.filter(state="open").exists() else 1)
        if Offer.objects.filter(state="open").exists():
            kinds += ["everyone_accepts"]
        if Agreement.objects.exists():
            kinds += ["signs_or_declines"] * (4 if self.talks.round.state == "agreed" else 1)
        kinds += ["opens_or_abandons_an_amendment"] * (12 if self.talks.round.state == "signed" else 1)
        getattr(self, data.draw(st.sampled_from(kinds)))(self.dice)

    def drafts_and_perhaps_goes_on_to_offer(self, dice):
        """Single moves alone would seldom get as far as an offer."""
        who = self.someone(dice, drafts.create_draft)
        document = scenario(dice.choice(BUDGETS), dice.choice([5, 5, 5, 1]))
        draft = self.play(drafts.create_draft, who, negotiation=self.talks, title="Plan", scenario=document)
        sender = who if who in REGION else "management"
        steps = [
            (drafts.share, who, {"draft": draft}),
            (offers.endorse, "management", {"proposal": draft}),
            (offers.endorse, "direction", {"proposal": draft}),
            (offers.make_offer, sender, {"proposal": draft, "waiver_reason": dice.choice(["", "Why"])}),
        ]
        for action, actor, arguments in steps if draft else []:
            if dice.random() < 0.9:
                self.play(action, actor, **arguments)

    def acts_on_a_proposal(self, dice):
        proposal = self.recent(dice, Proposal.objects.all())
        moves = [drafts.counter, drafts.duplicate, offers.endorse, offers.unendorse, offers.make_offer]
        for action in dice.sample(moves, 3):
            self.play(action, self.someone(dice, action), proposal=proposal)
        who = self.someone(dice, threads.start_thread)
        self.play(
            threads.start_thread, who, proposal=proposal, text="Hm", audience=dice.choice([None, "both"])
        )

    def edits_shares_or_discards(self, dice):
        rows = Proposal.objects.filter(state="draft")
        draft = self.recent(dice, rows if rows and dice.random() < 0.8 else Proposal.objects.all())
        who = draft.author.username if dice.random() < 0.8 else dice.choice(EVERYONE)
        edit = draft.scenario | {"name": f"Edit {draft.version}"}
        self.play(
            drafts.save_draft,
            who,
            draft=draft,
            version=dice.choice([0, draft.version, draft.version]),
            scenario=edit,
        )
        self.play(dice.choice([drafts.share, drafts.discard]), who, draft=draft)

    def changes_the_conditions(self, dice):
        held = list(self.talks.round.locks.all())
        action, arguments = dice.choice(
            [
                (
                    locks.set_lock,
                    {"goal": "budget", "sense": "at_most", "level": Decimal(dice.choice(BUDGETS))},
                ),
                (locks.set_lock, {"goal": "mean_stay", "level": Decimal(dice.choice([3, 4]))}),
                (locks.reorder_locks, {"order": [lock.pk for lock in reversed(held)]}),
                (
                    negotiations.set_prices,
                    {"medical_price": Decimal(dice.choice([1830, 1900])), "surgical_price": Decimal(2460)},
                ),
            ]
        )
        if held and dice.random() < 0.2:
            self.play(
                locks.lift_lock,
                self.someone(dice, locks.lift_lock),
                lock=self.recent(dice, Lock.objects.all()),
            )
        else:
            self.play(action, self.someone(dice, action), negotiation=self.talks, **arguments)
        if Proposal.objects.exists():
            self.play(
                drafts.redo,
                self.someone(dice, drafts.redo),
                proposal=self.recent(dice, Proposal.objects.all()),
            )

    def answers_an_offer(self, dice):
        offer = self.recent(dice, Offer.objects.all())
        moves = [
            *[(offers.accept, {"waiver_reason": dice.choice(["", "Why"])})] * 5,
            (offers.withdraw, {}),
            (offers.reject, {"reason": "No"}),
        ]
        if dice.random() < 0.5:
            self.play(
                offers.waive_lock,
                self.someone(dice, offers.waive_lock),
                offer=offer,
                priority=1,
                reason="Why",
            )
        for action, arguments in dice.choices(moves, k=3):
            self.play(action, self.someone(dice, action), offer=offer, **arguments)

    def opens_or_abandons_an_amendment(self, dice):
        opened = Round.objects.exclude(number=0)
        if opened and dice.random() < 0.5:
            who = self.someone(dice, amendments.abandon_amendment)
            self.play(amendments.abandon_amendment, who, amendment=self.recent(dice, opened), reason="No")
        who = self.someone(dice, amendments.open_amendment)
        self.play(
            amendments.open_amendment,
            who,
            negotiation=self.talks,
            reason="Why",
            effective_month=dice.randint(0, 12),
        )

    def everyone_accepts(self, dice):
        """Amendments can also be abandoned, so single answers would seldom get one as far as a signature."""
        offer = self.recent(dice, Offer.objects.all())
        self.play(offers.waive_lock, "administration", offer=offer, priority=1, reason="Why")
        for who in dice.sample(sorted(THREE), 3):
            self.play(offers.accept, who, offer=offer, waiver_reason="Why")

    def signs_or_declines(self, dice):
        agreement = self.recent(dice, Agreement.objects.all())
        signature = {"terms_hash": agreement.terms_hash, "password": PASSWORD}
        for action, arguments in dice.choices(
            [*[(signatures.sign, signature)] * 6, (signatures.decline, {"reason": "No"})], k=3
        ):
            self.play(action, self.someone(dice, action), agreement=agreement, **arguments)

    @invariant()
    def shared_proposals_and_agreed_terms_never_change(self):
        now = {row["id"]: row for row in Proposal.objects.filter(state="shared").values()}
        now |= {row["id"]: row for row in Agreement.objects.values("id", "terms", "terms_hash", "offer")}
        assert {pk: now[pk] for pk in self.frozen} == self.frozen
        self.frozen = now

    @invariant()
    def one_offer_stands_and_its_side_is_behind_it(self):
        made = list(Offer.objects.all())
        assert [offer.number for offer in made] == list(range(1, len(made) + 1))
        for offer, following in pairwise(made):
            assert offer.state != "open"
            assert (
                offer.state != "agreed" or offer.proposal.round.number + 1 == following.proposal.round.number
            )
        assert not any(offer.is_open and not offer.proposal.round.is_open for offer in made)
        for offer in made[-1:]:
            assert offer.proposal.state == "shared"
            assert offer.proposal.result["status"] == "solved"
            if offer.side == "hospital" and offer.state in ("open", "agreed"):
                assert {given.role for given in offer.proposal.endorsements.all()} == {
                    "management",
                    "medical_direction",
                }

    @invariant()
    def current_proposals_follow_the_locks_and_prices(self):
        talks = self.talks
        held = list(talks.round.locks.all())
        assert [lock.priority for lock in held] == list(range(1, len(held) + 1))
        for proposal in [each for each in talks.round.proposals.all() if not each.is_outdated]:
            assert Decimal(proposal.scenario["prices"]["medical"]) == talks.round.medical_price
            assert [(lock["goal"], lock["priority"]) for lock in proposal.scenario["locks"]] == [
                (lock.goal, lock.priority) for lock in held
            ]
            for lock in held:
                assert Decimal(str(proposal.scenario["goals"][lock.goal])) == lock.level
                if lock.goal == "budget" and proposal.total:
                    assert (proposal.total > lock.level) == (lock.snapshot() in proposal.missed_locks)

    @invariant()
    def agreement_and_contract_need_all_three(self):
        talks, live = self.talks, list(Agreement.objects.filter(voided_at=None))
        *over, current = rounds = list(talks.rounds.exclude(state="abandoned"))
        assert [each.number for each in rounds] == list(range(len(rounds)))
        assert current == talks.round and all(each.state == "signed" for each in over)
        assert [each.offer.proposal.round for each in live] == [
            each for each in rounds if each.state != "open"
        ]
        signed = live[: len(over) + (current.state == "signed")]
        assert [contract.agreement for contract in Contract.objects.all()] == signed
        assert (talks.state == "signed") == bool(signed)
        in_force = access.contract_in_force(self.cast.observer, talks)
        assert (in_force and in_force.proposal) == (signed[-1].offer.proposal if signed else None)
        for agreement in live:
            offer, signatures = agreement.offer, agreement.signatures.all()
            assert (offer.state, offer.proposal.is_outdated) == ("agreed", False)
            assert agreement.amendment == offer.proposal.round.number
            assert {given.role for given in offer.acceptances.all()} == THREE_ROLES
            assert [waiver.lock for waiver in offer.waivers.all()] == offer.proposal.missed_locks
            assert {terms_hash(agreement.terms)} == {
                agreement.terms_hash,
                *(given.terms_hash for given in signatures),
            }
            assert ({given.role for given in signatures} == THREE_ROLES) == (agreement in signed)

    @invariant()
    def each_sees_only_what_is_theirs_or_offered(self):
        offered = set(Offer.objects.values_list("proposal", flat=True))
        proposals = list(Proposal.objects.values_list("pk", "author__username", "state"))
        discussions = list(Thread.objects.values_list("pk", "comments__author__username", "audience"))
        for who in islice(self.readers, 2):
            user, side = (
                getattr(self.cast, who),
                next((side for side in (HOSPITAL, REGION) if who in side), set()),
            )
            assert set(access.proposals(user).values_list("pk", flat=True)) == {
                pk
                for pk, author, state in proposals
                if author == who or (state == "shared" and author in side) or (side and pk in offered)
            }
            assert set(access.threads(user).values_list("pk", flat=True)) == {
                pk for pk, author, audience in discussions if author in side or (side and audience == "both")
            }


def test_no_sequence_of_moves_breaks_a_rule(cast):
    made, wanted = Counter(), {*ALLOWED, "in an amendment"}
    options = settings(
        max_examples=int(os.environ.get("STATE_MACHINE_RUNS", 4)),
        stateful_step_count=25,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],
    )
    # The rules hold trivially in talks that get nowhere, so play on until every move has been made.
    for number in range(30):
        run_state_machine_as_test(seed(number)(lambda: Talks(cast, made)), settings=options)
        if number and set(+made) == wanted:
            break
    assert set(+made) == wanted
