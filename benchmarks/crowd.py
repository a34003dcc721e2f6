"""The people of the load benchmark: what they do over HTTP, and a ledger of what they were told is saved."""

import random
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from decimal import Decimal

import requests

from negotiation.actions.negotiating import drafts, negotiations, offers
from negotiation.models import Comment, Endorsement, Event, Hospital, Offer, Proposal, Role, Thread, User
from tests.cast import PASSWORD, example, person
from tests.installed import Visitor

HOSPITALS = 16


class Refused(Exception):
    """A request did not succeed, so the person starts on something else."""


class TimeIsUp(Exception):
    pass


@dataclass
class Run:
    seconds: float
    pause: float
    start: float = field(default_factory=time.monotonic)
    # (when it ended, seconds taken, status or None for a lost connection)
    answers: list[tuple[float, float, int | None]] = field(default_factory=list)


@dataclass
class Talks:
    """What the people of one hospital tell each other in the corridor."""

    negotiation: str
    offered: str
    shared: str | None = None
    endorsed: str | None = None


class Ledger:
    def __init__(self) -> None:
        self.entries: list[tuple[type, dict[str, object]]] = []

    def note(self, model: type, **facts: object) -> None:
        self.entries.append((model, facts))

    def lost(self) -> int:
        return sum(not model.objects.filter(**facts).exists() for model, facts in self.entries)


def half_done() -> int:
    """Rows whose companions, written by the same act, are missing."""
    events = Counter(Event.objects.values_list("kind", flat=True))
    rows = {
        "draft_created": Proposal.objects,
        "shared": Proposal.objects.exclude(shared_at=None),
        "endorsed": Endorsement.objects,
        "offered": Offer.objects,
        "commented": Comment.objects,
    }
    return (
        sum(abs(events[kind] - table.count()) for kind, table in rows.items())
        + Thread.objects.filter(comments=None).count()
        + Offer.objects.filter(acceptances=None).count()
        + abs(Offer.objects.filter(state=Offer.State.OPEN).count() - HOSPITALS)
    )


class Person:
    def __init__(self, username: str, role: str, talks: list[Talks], ledger: Ledger) -> None:
        self.username, self.role, self.talks, self.ledger = username, role, talks, ledger
        self.chance = random.Random(username)

    def log_in(self, urls: list[str]) -> None:
        self.urls, self.visitor = urls, Visitor(urls[0]).log_in(self.username, PASSWORD)

    def work(self, run: Run) -> None:
        self.run = run
        activities = {
            Role.MANAGEMENT: [self.read, self.comment, self.propose],
            Role.MEDICAL_DIRECTION: [self.read, self.comment, self.edit],
        }.get(self.role, [self.read, self.comment])
        while time.monotonic() < run.start + run.seconds:
            talks = self.chance.choice(self.talks)
            try:
                if self.role == Role.MEDICAL_DIRECTION and talks.shared:
                    self.endorse(talks)
                elif self.role == Role.MANAGEMENT and talks.endorsed:
                    self.offer(talks)
                else:
                    self.chance.choice(activities)(talks)
            except Refused:
                time.sleep(0.2)
            except TimeIsUp:
                return

    def send(self, method: str, path: str, **body: object) -> requests.Response:
        run = self.run
        pause = self.chance.uniform(0, 2 * run.pause)
        if time.monotonic() + pause > run.start + run.seconds:
            raise TimeIsUp
        time.sleep(pause)
        # Each request goes to any server, as a balancer with no sticky sessions would send it.
        self.visitor.url, began = self.chance.choice(self.urls), time.monotonic()
        try:
            response = self.visitor.request(
                method, path, json=None if method == "GET" else body, allow_redirects=False
            )
        except requests.RequestException:
            response = None
        status = None if response is None else response.status_code
        run.answers.append((time.monotonic(), time.monotonic() - began, status))
        if status not in (200, 201):
            raise Refused
        return response

    def move(self, proposal: str, name: str, **body: object) -> dict:
        return self.send("POST", f"/api/v1/proposals/{proposal}/{name}/", **body).json()

    def read(self, talks: Talks) -> None:
        for path in ("/", f"/negotiations/{talks.negotiation}/", f"/proposals/{talks.offered}/"):
            self.send("GET", path)

    def comment(self, talks: Talks) -> None:
        text = f"Comment {self.chance.getrandbits(64)}"
        thread = self.move(talks.offered, "threads", text=text, audience="both")
        self.ledger.note(Comment, thread=thread["id"], text=text)

    def edit(self, talks: Talks) -> str:
        draft = self.move(talks.offered, "counter")
        self.ledger.note(Proposal, pk=draft["id"])
        scenario = example(budget=self.chance.randrange(18_000_000, 20_000_000))
        address = f"/api/v1/proposals/{draft['id']}/"
        self.send("PATCH", address, version=draft["version"], scenario=scenario)
        self.ledger.note(Proposal, pk=draft["id"], version=draft["version"] + 1)
        return draft["id"]

    def propose(self, talks: Talks) -> None:
        proposal = self.edit(talks)
        self.move(proposal, "share")
        self.ledger.note(Proposal, pk=proposal, state=Proposal.State.SHARED)
        self._endorse(proposal)
        talks.shared = proposal

    def endorse(self, talks: Talks) -> None:
        proposal = talks.shared
        self._endorse(proposal)
        talks.shared, talks.endorsed = None, proposal

    def _endorse(self, proposal: str) -> None:
        self.move(proposal, "endorse")
        self.ledger.note(Endorsement, proposal=proposal, role=self.role)

    def offer(self, talks: Talks) -> None:
        proposal = talks.endorsed
        self.ledger.note(Offer, pk=self.move(proposal, "offer")["id"])
        talks.endorsed, talks.offered = None, proposal


def gather(ledger: Ledger) -> list[Person]:
    """Three people at each of sixteen hospitals, and two at the Administration."""
    administration = person("administration", Role.ADMINISTRATION)
    person("auditor", Role.OBSERVER)
    roles = (Role.MANAGEMENT, Role.MEDICAL_DIRECTION, Role.OBSERVER)
    people, all_talks = [], []
    for number in range(HOSPITALS):
        hospital = Hospital.objects.create(code=f"H{number}", name=f"Hospital {number}")
        management, direction, _ = (person(f"{role}{number}", role, hospital) for role in roles)
        talks = _first_offer(hospital, administration, management, direction)
        all_talks.append(talks)
        people += [Person(f"{role}{number}", role, [talks], ledger) for role in roles]
    return [*people, *(Person(name, "", all_talks, ledger) for name in ("administration", "auditor"))]


def _first_offer(hospital: Hospital, administration: User, management: User, direction: User) -> Talks:
    prices = {"medical_price": Decimal(1830), "surgical_price": Decimal(2460)}
    negotiation = negotiations.open_negotiation(actor=administration, hospital=hospital, year=2027, **prices)
    draft = drafts.create_draft(actor=management, negotiation=negotiation, title="Plan", scenario=example())
    drafts.share(actor=management, draft=draft)
    for endorser in (management, direction):
        offers.endorse(actor=endorser, proposal=draft)
    offers.make_offer(actor=management, proposal=draft)
    return Talks(str(negotiation.pk), str(draft.pk))


def work_together(people: list[Person], run: Run) -> Run:
    with ThreadPoolExecutor(len(people)) as pool:
        list(pool.map(lambda member: member.work(run), people))
    return run
