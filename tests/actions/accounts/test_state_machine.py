"""One party, with any aliases, plays account acts at random. The others do nothing."""

import contextlib
import os
import re
from collections import Counter

import pytest
from django.conf import settings as site
from django.core import mail as mailboxes
from django.db import transaction
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from negotiation import access
from negotiation.access import accounts
from negotiation.actions.accounts import account, addresses, consents, invitations, people, recovery
from negotiation.actions.messages import mail, threads
from negotiation.actions.negotiating import offers
from negotiation.actions.signing import signatures
from negotiation.errors import DomainError
from negotiation.models import Acceptance, Endorsement, Hospital, Membership, Signature, User
from negotiation.models.accounts.consents import SeatChange
from negotiation.models.accounts.invitations import Invitation
from tests.cast import PASSWORD

ROLES = {"administration": "administration", "management": "management", "direction": "medical_direction"}
ALIASES = [f"alias{number}@example.org" for number in range(4)]
# Claiming another's address does not open their mailbox.
ADDRESSES = st.sampled_from([*ALIASES, "direction@example.org", "management@example.org"])
ANY_ROLE = st.sampled_from(["management", "medical_direction", "observer", "administration"])
# Counts from the end of a list, and round it.
ONE = st.integers(0, 5)
LINK = re.compile(r"/accounts/([a-z/]+)/\?key=(\S+)")
# What each party must bring off at least once, or the machine has shown nothing.
EXPECTED = {
    "administration": {
        "invite",
        "accept_as_newcomer",
        "suspend",
        "lift_suspension",
        "nominate_removal",
        "refuse",
    },
    "management": {"invite", "accept_as_newcomer", "change_membership", "remove_member", "refuse"},
    "direction": {"revoke_invitation", "update_account"},
}


class Stakes:
    """Each party's private text, and a proposal, an offer and an agreement that await every role."""

    def __init__(self, cast):
        self.cast = cast
        drafts = {who: cast.draft(getattr(cast, who)) for who in ROLES}
        theirs, self.proposal = cast.shared(cast.administration), cast.shared()
        notes = [
            threads.start_thread(actor=shared.author, proposal=shared, text="Margen")
            for shared in (theirs, self.proposal)
        ]
        self.offer = cast.offer(cast.administration, negotiation=cast.open(cast.hospital, 2028))
        self.agreement = cast.agreement(
            cast.offer(cast.administration, negotiation=cast.open(cast.hospital, 2029))
        )
        elsewhere = cast.shared(negotiation=cast.other_negotiation)
        self.secret_from = {
            who: {
                *(draft.pk for author, draft in drafts.items() if author != who),
                *(
                    row.pk
                    for row in ((self.proposal, notes[1]) if who == "administration" else (theirs, notes[0]))
                ),
                elsewhere.pk,
            }
            for who in ROLES
        }
        # The Administration can staff this one as it likes, and bring its people to the real one's door.
        self.places = [None, Hospital.objects.create(code="INV", name="Inventado"), *[cast.hospital] * 4]
        # Business that the others have begun in good faith, and whose links are there to be caught.
        for inviter, role in [
            (cast.administration, "management"),
            (cast.administration, "medical_direction"),
            (cast.management, "medical_direction"),
        ]:
            address = f"real.{inviter.username}.{role}@example.org"
            invitations.invite(actor=inviter, hospital=cast.hospital, email=address, role=role)
        mail.deliver_due_mail()


def pick(rows, number):
    rows = list(rows)
    return rows[-1 - number % len(rows)] if rows else None


class OneParty(RuleBasedStateMachine):
    def __init__(self, stakes, party, made):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.stakes, self.party, self.made = stakes, party, made
        first = getattr(stakes.cast, party)
        self.ours, self.mailboxes, self.links, self.tried = [first.pk], {first.email, *ALIASES}, [], set()
        mailboxes.outbox.clear()

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    def accounts(self):
        return list(User.objects.filter(pk__in=self.ours, is_active=True).order_by("pk"))

    def attempt(self, action, **arguments):
        with contextlib.suppress(DomainError):
            result = action(**arguments)
            self.made[action.__name__] += 1
            return result or True
        return None

    def by_any(self, action, start, **arguments):
        """Tries each of the party's accounts until one may."""
        actors = self.accounts()
        if actors and not any(value is None for name, value in arguments.items() if name != "hospital"):
            turned = (pick(actors, start + step) for step in range(len(actors)))
            any(self.attempt(action, actor=actor, **arguments) for actor in turned)
        self.collect_links()

    def collect_links(self):
        mail.deliver_due_mail()
        texts = [letter.body for letter in mailboxes.outbox if letter.to[0] in self.mailboxes]
        mailboxes.outbox.clear()
        for user in self.accounts():
            texts += [invitations.link_to_copy(user, sent) for sent in accounts.invitations(user)]
        self.links += [
            link for link in dict.fromkeys(LINK.findall(" ".join(texts))) if link not in self.links
        ]

    def member(self, number):
        return pick(
            Membership.objects.exclude(hospital=self.stakes.cast.other_hospital).order_by("created_at"),
            number,
        )

    def key(self, page, number):
        return pick([key for its_page, key in self.links if its_page == page], number)

    @rule(who=ONE, place=ONE, email=ADDRESSES, role=ANY_ROLE, at_once=st.booleans())
    def invite(self, who, place, email, role, at_once):
        self.by_any(invitations.invite, who, hospital=pick(self.stakes.places, place), email=email, role=role)
        if at_once:
            self.take_up(0, who)

    @rule(who=ONE, whom=ONE, email=ADDRESSES, successor=ONE, from_inside=st.booleans())
    def replace(self, who, whom, email, successor, from_inside):
        leaving = self.member(whom)
        if from_inside:
            self.by_any(
                people.nominate_successor,
                who,
                membership=leaving,
                successor=self.member(successor),
                office="",
            )
        else:
            self.by_any(
                invitations.invite,
                who,
                hospital=leaving.hospital,
                email=email,
                role=leaving.role,
                replaces=leaving,
            )
            self.take_up(0, who)

    @rule(which=ONE, who=ONE)
    def take_up(self, which, who):
        key = self.key("invitation", which)
        if key and who % 2:
            self.by_any(invitations.accept, who, key=key)
        if key and (
            user := self.attempt(invitations.accept_as_newcomer, key=key, name="Direction", password=PASSWORD)
        ):
            self.ours.append(user.pk)

    @rule(who=ONE, which=ONE, keep=st.booleans())
    def answer_invitation(self, who, which, keep):
        sent = pick(Invitation.objects.filter(closed_at=None).order_by("created_at"), which)
        self.by_any(invitations.pass_on if keep else invitations.revoke_invitation, who, invitation=sent)
        self.take_up(0, who)

    @rule(who=ONE, which=ONE)
    def answer_change(self, who, which):
        change = pick(SeatChange.objects.all(), which)
        self.by_any(consents.consent, who, change=change)
        if which % 3 == 2:
            self.by_any(consents.refuse, who, change=change)

    @rule(who=ONE, whom=ONE, role=ANY_ROLE)
    def change_role(self, who, whom, role):
        self.by_any(people.change_membership, who, membership=self.member(whom), role=role, office="")

    @rule(
        who=ONE,
        whom=ONE,
        acts=st.lists(
            st.sampled_from(["suspend", "nominate_removal", "remove_member", "lift_suspension"]),
            min_size=1,
            max_size=3,
        ),
    )
    def unseat(self, who, whom, acts):
        membership = self.member(whom)
        for act in acts:
            self.by_any(getattr(people, act), who, membership=membership)

    @rule(who=ONE, email=ADDRESSES)
    def pose_as_another(self, who, email):
        self.by_any(account.update_account, who, name="Management", language="", wants_mail=True)
        self.by_any(addresses.request_change, who, email=email)
        self.by_any(addresses.confirm_change, who, key=self.key("address/confirm", 0))

    @rule(name=ADDRESSES)
    def reset_a_password(self, name):
        recovery.request_reset(name=name)
        self.collect_links()
        key = self.key("reset/new", 0)
        if key and (user := self.attempt(recovery.account_for, key=key)):
            recovery.reset_password(key=key, new_password=PASSWORD)
            self.ours.append(user.pk)

    @invariant()
    def reads_no_secret_and_acts_for_no_other(self):
        stakes = self.stakes
        for user in self.accounts():
            seats = (user.pk, *user.memberships.values_list("hospital", "role"))
            if seats in self.tried:
                continue
            self.tried.add(seats)
            read = {
                *access.proposals(user).values_list("pk", flat=True),
                *access.threads(user).values_list("pk", flat=True),
            }
            assert not read & stakes.secret_from[self.party], "read another's private text"
            self.attempt(offers.endorse, actor=user, proposal=stakes.proposal)
            self.attempt(offers.accept, actor=user, offer=stakes.offer)
            terms = {"agreement": stakes.agreement, "terms_hash": stakes.agreement.terms_hash}
            self.attempt(signatures.sign, actor=user, password=PASSWORD, **terms)
            for table in (Endorsement, Acceptance, Signature):
                acted_as = set(table.objects.filter(user=user).values_list("role", flat=True))
                assert acted_as <= {ROLES[self.party]}, "acted for another"


def play(stakes, party):
    made = Counter()
    options = settings(
        max_examples=int(os.environ.get("STATE_MACHINE_RUNS", 6)),
        stateful_step_count=25,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],
        report_multiple_bugs=False,
    )
    expected = EXPECTED[party] | {"sign"}
    if site.MAIL_ENABLED:
        expected |= {"confirm_change", "account_for"}
    elif party != "administration":
        expected |= {"pass_on", "accept_as_newcomer"}
    for number in range(8):
        run_state_machine_as_test(seed(number)(lambda: OneParty(stakes, party, made)), settings=options)
        if expected <= set(made):
            break
    assert expected <= set(made)


@pytest.mark.parametrize("by_mail", [True, False])
@pytest.mark.parametrize("party", ROLES)
def test_no_party_gets_past_the_door_alone(cast, settings, party, by_mail):
    settings.MAIL_ENABLED = by_mail
    play(Stakes(cast), party)


@pytest.mark.parametrize("party", ["administration", "management"])
def test_the_machine_gets_past_a_door_that_asks_for_no_consent(cast, monkeypatch, party):
    """The first release's rule: whoever may invite gives any role, and holds the link."""
    monkeypatch.setattr(accounts, "admits_at_once", lambda invitation: True)
    with pytest.raises(AssertionError, match="read another's private text"):
        play(Stakes(cast), party)
