"""The same public story is played twice: once bare, and once with one side busy in private at every step."""

import datetime
import difflib
import itertools
import re
import uuid

import pytest
from django.core import mail
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from negotiation.actions.messages import threads
from negotiation.actions.messages.mail import deliver_due_mail
from negotiation.actions.negotiating import drafts, offers
from negotiation.actions.region import region
from negotiation.actions.signing import sealing
from negotiation.models import Proposal
from tests import clock
from tests.amending import open_one
from tests.cast import example
from tests.guards.reading import all_of
from tests.guards.routes import BOTH_SIDES
from tests.guards.world import World, client_of
from tests.splits import start as start_split

MARKERS = ["SECRETdraft", "SECRETshared", "SECRETcomment", "SECRETearlier", "SECRETline", "19876543"]
RANDOM = [
    r"[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}",
    r"\b[0-9a-f]{64}\b|(?:\b[0-9a-f]{4,8}\s){7,15}[0-9a-f]{4,8}\b",
    r"\b[0-9A-Z]{4}(?:-[0-9A-Z]{4}){5}\b|\b[0-9A-Z]{24}\b",
]
# CSRF tokens, fine times, and what sealing takes from the real clock and from chance.
IRRELEVANT = [
    r"\b[0-9A-Za-z]{64}\b",
    r"\d\d:\d\d:\d\d(?:\.\d+)?",
    r"\d\d:\d\d \(by the signer",
    r'"size":\s*\d+',
    r"[\d.]+\sKB",
]


@pytest.fixture(autouse=True)
def slow_clock(monkeypatch, settings):
    """Both tellings happen within one minute, yet everything keeps its order."""
    start, ticks = timezone.now().replace(second=0, microsecond=0), itertools.count()
    slow = clock.reading(lambda: start + datetime.timedelta(microseconds=next(ticks)))
    monkeypatch.setattr(timezone, "datetime", slow)
    settings.MAIL_ENABLED = True


class Story(World):
    def __init__(self, cast, keeper, with_secrets, amending):
        super().__init__(cast)
        if amending:
            cast.signed(cast.offer(scenario=example(budget=18_900_000)))
            self.add("amendment", open_one(cast, cast.negotiation).pk)
            self.add("signed negotiation", cast.negotiation.pk)
        self.keeper, self.with_secrets = keeper, with_secrets
        self.actor = getattr(cast, keeper)

    def in_private(self, answering):
        """Gives what the side's next offer will answer: its own secret proposal, if it has one."""
        if not self.with_secrets:
            self.note_secret_ids(*(uuid.uuid4() for _ in range(4)), answering)
            return answering
        actor, reserve = self.actor, example(budget=19_876_543)
        reserve["lines"][0] |= {"code": "SECRETline", "name": "SECRETline"}
        draft = drafts.counter(actor=actor, proposal=answering, title="SECRETdraft")
        drafts.discard(actor=actor, draft=drafts.duplicate(actor=actor, proposal=draft))
        shared = drafts.counter(
            actor=actor, proposal=answering, title="SECRETshared", scenario=reserve | {"name": "19876543"}
        )
        drafts.share(actor=actor, draft=shared)
        on_theirs = threads.start_thread(
            actor=actor, proposal=answering, text=f"SECRETearlier @{self.keeper}", line="CADERA"
        )
        comment = threads.edit_comment(actor=actor, comment=on_theirs.comments.get(), text="SECRETcomment")
        threads.resolve(
            actor=actor, thread=threads.start_thread(actor=actor, proposal=shared, text="SECRETcomment")
        )
        if self.keeper == "management":
            offers.endorse(actor=self.cast.direction, proposal=shared)
        else:
            region.set_regional_budget(actor=actor, year=2027, amount=19_876_543)
            start_split(self.cast, 19_876_543, name="SECRETdraft")
        self.note_secret_ids(draft.pk, shared.pk, on_theirs.pk, comment.pk, answering)
        return shared

    def note_secret_ids(self, draft, shared, thread, comment, offered):
        if "comment" not in self.targets:
            for about, pk in [
                ("proposal", draft),
                ("proposal", shared),
                ("thread", thread),
                ("comment", comment),
            ]:
                self.add(about, pk)
            self.note_comparison(offered, Proposal(pk=shared), BOTH_SIDES)
            self.secret_ids = [draft, shared]

    def tell(self):
        cast = self.cast
        opponent = cast.management if self.keeper == "administration" else cast.administration
        first = cast.offer(opponent, title="Opening")
        answer = drafts.counter(
            actor=self.actor, proposal=self.in_private(first.proposal), title="Answer", scenario=example()
        )
        if self.with_secrets:
            for title in ("SECRETdraft", "Answer"):
                answer = drafts.save_draft(
                    actor=self.actor, draft=answer, version=answer.version, title=title
                )
        second = cast.put_on_table(drafts.share(actor=self.actor, draft=answer))
        self.in_private(second.proposal)
        self.thread("observer", second.proposal, "For all", audience="both")
        self.note_proposal(second.proposal, self.keeper, BOTH_SIDES)
        self.note_comparison(first.proposal, second.proposal, BOTH_SIDES)
        self.last = cast.offer(opponent, title="Last word")
        self.add("offer", self.last.pk)
        self.with_splits()
        if self.with_secrets and self.keeper == "management":
            offers.accept(actor=cast.direction, offer=self.last)
        return self

    def conclude(self):
        agreement = self.cast.signed(self.last)
        sealing.seal_contract(agreement.contract.pk)
        self.targets = type(self.targets)(list)
        self.add("agreement", agreement.pk)
        self.add("contract", agreement.contract.pk)

    def obtainable_by(self, who):
        client = client_of(self.cast, who)
        addresses = [
            address for name, _, address in self.pages() if name not in ("api:openapi", "second_factor_enrol")
        ]
        for pk in self.secret_ids:
            for route, parameter in FILTERS:
                addresses.append(f"{reverse(route)}?{parameter}={pk}")
        found = [f"{address}\n{all_of(client.get(address))}" for address in addresses]
        # Refused writes, whose errors could tell as much as a page.
        for route in ("proposal_counter", "api:proposal-endorse", "api:proposal-threads"):
            found += [all_of(client.post(reverse(route, args=[pk]))) for pk in self.secret_ids]
        deliver_due_mail()
        letters = [letter for letter in mail.outbox if letter.to == [getattr(self.cast, who).email]]
        return "\n".join([*found, *(f"{letter.subject}\n{letter.body}" for letter in letters)])


FILTERS = [("api:thread-list", "proposal"), ("api:event-list", "proposal"), ("api:offer-list", "proposal")]


def comparable(text):
    """Random ids become their order of first appearance, so that links must still point the same way."""
    numbers = {}
    text = re.sub("|".join(RANDOM), lambda match: f"<{numbers.setdefault(match[0], len(numbers))}>", text)
    return re.sub("|".join(IRRELEVANT), "", text).replace("},{", "},\n{").splitlines()


def told(cast, keeper, readers, *, with_secrets, amending):
    mail.outbox.clear()
    with transaction.atomic():
        story = Story(cast, keeper, with_secrets, amending).tell()
        midway = [story.obtainable_by(who) for who in readers]
        story.conclude()
        at_the_end = [story.obtainable_by(who) for who in readers]
        transaction.set_rollback(True)
    return ["\n".join(pair) for pair in zip(midway, at_the_end, strict=True)]


@pytest.mark.parametrize(
    ("keeper", "opponent", "amending"),
    [
        ("management", "administration", False),
        ("administration", "management", False),
        ("management", "administration", True),
    ],
)
def test_private_work_leaves_no_trace_outside_its_side(cast, keeper, opponent, amending):
    outsiders = [opponent, "other_management"]
    *seen, inside = told(cast, keeper, [*outsiders, keeper], with_secrets=True, amending=amending)
    bare = told(cast, keeper, outsiders, with_secrets=False, amending=amending)
    assert [marker for marker in MARKERS if marker not in inside] == []
    for with_secrets, without in zip(seen, bare, strict=True):
        assert [marker for marker in MARKERS if marker in with_secrets] == []
        difference = list(difflib.unified_diff(comparable(without), comparable(with_secrets), n=1))
        assert not difference, "\n".join(line[:400] for line in difference[:60])


def test_a_hospital_cannot_tell_that_another_negotiates(cast):
    world = World(cast)
    world.add("hospital", cast.other_hospital.pk)
    world.add("negotiation", cast.other_negotiation.pk)
    client = client_of(cast, "other_management")
    addresses = [
        address for name, _, address in world.pages() if name not in ("api:openapi", "second_factor_enrol")
    ]

    def obtainable():
        return comparable("\n".join(all_of(client.get(address)) for address in addresses))

    before = obtainable()
    deliver_due_mail()
    mail.outbox.clear()
    world.with_a_contract().with_talks().with_people()
    deliver_due_mail()
    assert obtainable() == before
    assert mail.outbox
    assert not [letter for letter in mail.outbox if cast.other_management.email in letter.to]
