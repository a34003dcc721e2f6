"""The people of the load benchmark: what they do over HTTP, and a ledger of what they were told is saved."""

import contextlib
import json
import math
import random
import time
import uuid
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import requests

from tests.installed import ROOT, Visitor

Json = dict[str, Any]
# A model's name, and what must hold of one of its rows.
Ledger = list[tuple[str, Json]]

PASSWORD = "una frase larga de prueba"
SIGNERS = ADMINISTRATION, MANAGEMENT, DIRECTION = "administration", "management", "medical_direction"
OBSERVER = "observer"
HOSPITALS = [f"H{number:02}" for number in range(16)]
# Name, role and hospital: three people at each hospital, and two at the Administration.
SEATS = [
    *(
        (f"{role}-{code}".lower(), role, code)
        for code in HOSPITALS
        for role in (MANAGEMENT, DIRECTION, OBSERVER)
    ),
    ("administration", ADMINISTRATION, ""),
    ("auditor", OBSERVER, ""),
]
# One of them is over, so that all its months can be sent.
COMING_YEAR, PAST_YEAR = 2027, 2025
DISTRICT = (ROOT / "optimizer/examples/district.json").read_text(encoding="utf-8")


class Refused(Exception):
    """A request did not succeed, so the person starts on something else."""


class TimeIsUp(Exception):
    pass


class Answer(NamedTuple):
    method: str
    seconds: float
    # None for a lost connection.
    status: int | None

    @property
    def failed(self) -> bool:
        return self.status not in (200, 201)


@dataclass
class Run:
    seconds: float = math.inf
    pause: float = 0
    start: float = field(default_factory=time.monotonic)
    answers: list[Answer] = field(default_factory=list)

    def is_over(self, after: float = 0) -> bool:
        return time.monotonic() + after > self.start + self.seconds


class Step(NamedTuple):
    role: str
    path: str
    body: Json | None = None
    method: str = "POST"


Steps = Generator[Step, Json, Any]


class Relay:
    """Calls that several people make in turn. One that fails is made again, with the same key."""

    def __init__(self, steps: Steps) -> None:
        self.steps = steps
        self.advance(None)

    def advance(self, answer: Any) -> None:
        self.key = str(uuid.uuid4())
        try:
            self.step: Step | None = self.steps.send(answer)
        except StopIteration as end:
            self.step, self.result = None, end.value


@dataclass
class Talks:
    """What the people of one hospital tell each other in the corridor."""

    hospital: str
    negotiation: str = ""
    offered: str = ""
    shared: str | None = None
    endorsed: str | None = None
    # Where the past year is signed: its id, its plan, and the amendment under way.
    signed_year: str = ""
    cases: dict[str, int] = field(default_factory=dict)
    amending: Relay | None = None


def offering(ledger: Ledger, negotiation: str, scenario: Json) -> Steps:
    plan = {"title": "Plan", "scenario": scenario}
    proposal = (yield Step(MANAGEMENT, f"negotiations/{negotiation}/drafts/", plan))["id"]
    ledger.append(("Proposal", {"pk": proposal}))
    yield Step(MANAGEMENT, f"proposals/{proposal}/share/")
    for role in (MANAGEMENT, DIRECTION):
        yield Step(role, f"proposals/{proposal}/endorse/")
        ledger.append(("Endorsement", {"proposal": proposal, "role": role}))
    offer = (yield Step(MANAGEMENT, f"proposals/{proposal}/offer/"))["id"]
    ledger.append(("Offer", {"pk": offer}))
    return proposal, offer


def signing(ledger: Ledger, offer: str) -> Steps:
    agreement = (yield Step(ADMINISTRATION, f"offers/{offer}/accept/"))["agreement"]
    ledger.append(("Agreement", {"pk": agreement}))
    terms_hash = (yield Step(ADMINISTRATION, f"agreements/{agreement}/", method="GET"))["terms_hash"]
    for role in SIGNERS:
        proof = {"terms_hash": terms_hash, "password": PASSWORD}
        signed = yield Step(role, f"agreements/{agreement}/sign/", proof)
        ledger.append(("Signature", {"agreement": agreement, "role": role}))
    ledger.append(("Contract", {"pk": signed["contract"]}))


def amending(ledger: Ledger, negotiation: str) -> Steps:
    """One amendment after another, each with five cases fewer in the largest line."""
    while True:
        opening = {"reason": "Fewer referrals", "effective_month": 7}
        amendment = (yield Step(MANAGEMENT, f"negotiations/{negotiation}/amendments/", opening))["id"]
        ledger.append(("Round", {"pk": amendment}))
        scenario = (yield Step(MANAGEMENT, f"negotiations/{negotiation}/draft-from-contract/"))["scenario"]
        max(scenario["lines"], key=lambda line: line["target"])["target"] -= 5
        _proposal, offer = yield from offering(ledger, negotiation, scenario)
        yield from signing(ledger, offer)
        ledger.append(("Round", {"pk": amendment, "state": "signed"}))


class Person:
    def __init__(self, name: str, role: str, talks: list[Talks], ledger: Ledger) -> None:
        self.role, self.talks, self.ledger = role, talks, ledger
        # Apart, so that what a person chooses to do never depends on how quickly the others are answered.
        self.will, self.chance = random.Random(name), random.Random(f"{name} details")

    def arrive(self, urls: list[str], session: str) -> None:
        self.urls, self.visitor = urls, Visitor(urls[0])
        for name, value in (("sessionid", session), ("csrftoken", uuid.uuid4().hex)):
            self.visitor.cookies.set(name, value, domain="127.0.0.1")

    def do_something(self, run: Run) -> None:
        """First whatever the others are waiting for."""
        self.run, talks = run, self.will.choice(self.talks)
        try:
            for relay in (each.amending for each in self.talks if each.amending):
                while relay.step.role == self.role:
                    self.take_step(relay)
            if self.role == DIRECTION and talks.shared:
                self.endorse(talks)
            elif self.role == MANAGEMENT and talks.endorsed:
                self.offer(talks)
            self.will.choice(self._activities(talks))(talks)
        except Refused:
            time.sleep(0.2)

    def _activities(self, talks: Talks) -> list[Callable[[Talks], object]]:
        activities = [self.read, self.comment]
        activities += {MANAGEMENT: [self.propose], DIRECTION: [self.edit]}.get(self.role, [])
        if talks.signed_year:
            activities += [self.send_return] * 3 if self.role == MANAGEMENT else [self.follow]
        return activities

    def send(self, method: str, path: str, body: Json | None = None, key: str = "") -> requests.Response:
        pause = self.chance.uniform(0, 2 * self.run.pause)
        if self.run.is_over(after=pause):
            raise TimeIsUp
        time.sleep(pause)
        # Each request goes to any server, as a balancer with no sticky sessions would send it.
        self.visitor.url, began = self.chance.choice(self.urls), time.monotonic()
        options = {"json": body, "headers": {"Idempotency-Key": key or None}, "allow_redirects": False}
        try:
            response = self.visitor.request(method, path, **options)
        except requests.RequestException:
            response = None
        answer = Answer(method, time.monotonic() - began, getattr(response, "status_code", None))
        self.run.answers.append(answer)
        if answer.failed:
            raise Refused(f"{method} {path}: {answer.status} {getattr(response, 'text', '')[:300]}")
        return response

    def take_step(self, relay: Relay) -> None:
        _role, path, body, method = relay.step
        relay.advance(self.send(method, f"/api/v1/{path}", body, relay.key).json())

    def move(self, proposal: str, name: str, **body: object) -> Json:
        return self.send("POST", f"/api/v1/proposals/{proposal}/{name}/", body).json()

    def note(self, model: str, **facts: object) -> None:
        self.ledger.append((model, facts))

    def read(self, talks: Talks) -> None:
        for path in ("/", f"/negotiations/{talks.negotiation}/", f"/proposals/{talks.offered}/"):
            self.send("GET", path)

    def keep_reading(self, run: Run) -> None:
        self.run = run
        while not run.is_over():
            with contextlib.suppress(Refused, TimeIsUp):
                self.read(self.talks[0])

    def comment(self, talks: Talks) -> None:
        text = f"Comment {self.chance.getrandbits(64)}"
        thread = self.move(talks.offered, "threads", text=text, audience="both")
        self.note("Comment", thread=thread["id"], text=text)

    def edit(self, talks: Talks) -> str:
        draft = self.move(talks.offered, "counter")
        self.note("Proposal", pk=draft["id"])
        scenario = json.loads(DISTRICT)
        scenario["goals"]["budget"] = str(self.chance.randrange(18_000_000, 20_000_000))
        change = {"version": draft["version"], "scenario": scenario}
        self.send("PATCH", f"/api/v1/proposals/{draft['id']}/", change)
        self.note("Proposal", pk=draft["id"], version=draft["version"] + 1)
        return draft["id"]

    def propose(self, talks: Talks) -> None:
        proposal = self.edit(talks)
        self.move(proposal, "share")
        self.note("Proposal", pk=proposal, state="shared")
        self._endorse(proposal)
        talks.shared = proposal

    def endorse(self, talks: Talks) -> None:
        proposal = talks.shared
        self._endorse(proposal)
        talks.shared, talks.endorsed = None, proposal

    def _endorse(self, proposal: str) -> None:
        self.move(proposal, "endorse")
        self.note("Endorsement", proposal=proposal, role=self.role)

    def offer(self, talks: Talks) -> None:
        proposal = talks.endorsed
        self.note("Offer", pk=self.move(proposal, "offer")["id"])
        talks.endorsed, talks.offered = None, proposal

    def send_return(self, talks: Talks) -> None:
        """Below the contract's pace, so that no amendment cuts what is already done."""
        pace = self.chance.uniform(0.6, 0.8) / 12
        lines = [{"code": code, "cases": int(cases * pace)} for code, cases in talks.cases.items()]
        month = {"month": self.chance.randint(1, 12), "lines": lines}
        sent = self.send("POST", f"/api/v1/negotiations/{talks.signed_year}/returns/", month).json()
        self.note("MonthlyReturn", pk=sent["id"], month=month["month"], version=sent["version"])

    def follow(self, talks: Talks) -> None:
        self.send("GET", f"/negotiations/{talks.signed_year}/follow-up/")


class Crowd:
    """Fifty people. Each hospital has an offer for the coming year on the table."""

    def __init__(self, urls: list[str], sessions: dict[str, str]) -> None:
        self.ledger: Ledger = []
        self.talks = [Talks(code) for code in HOSPITALS]
        self.people = []
        for name, role, code in SEATS:
            talks = [each for each in self.talks if code in ("", each.hospital)]
            self.people.append(Person(name, role, talks, self.ledger))
            self.people[-1].arrive(urls, sessions[name])
        for talks in self.talks:
            talks.negotiation = self.open_year(talks, COMING_YEAR)
            talks.offered, _offer = self.offer(talks, talks.negotiation, json.loads(DISTRICT))

    def who_see(self, talks: Talks) -> list[Person]:
        return [person for person in self.people if talks in person.talks]

    def open_year(self, talks: Talks, year: int) -> str:
        def opening() -> Steps:
            hospital = (yield Step(MANAGEMENT, "me/", method="GET"))["seats"][0]["hospital"]["id"]
            prices = {"year": year, "medical_price": "1830", "surgical_price": "2460"}
            return (yield Step(ADMINISTRATION, f"hospitals/{hospital}/negotiations/", prices))["id"]

        return self._finish(talks, opening())

    def offer(self, talks: Talks, negotiation: str, scenario: Json) -> tuple[str, str]:
        """Gives the ids of the proposal and of its offer."""
        return self._finish(talks, offering(self.ledger, negotiation, scenario))

    def sign_past_year(self, talks: Talks, steps_ahead: int) -> None:
        """From now on this hospital also sends returns and amends, starting some steps into an amendment."""

        def contracting(year: str) -> Steps:
            _proposal, offer = yield from offering(self.ledger, year, json.loads(DISTRICT))
            yield from signing(self.ledger, offer)
            return (yield Step(MANAGEMENT, f"negotiations/{year}/in-force/", method="GET"))["cases"]

        talks.signed_year = self.open_year(talks, PAST_YEAR)
        talks.cases = self._finish(talks, contracting(talks.signed_year))
        talks.amending = Relay(amending(self.ledger, talks.signed_year))
        for _step in range(steps_ahead):
            self._take_step(talks, talks.amending)

    def _finish(self, talks: Talks, steps: Steps) -> Any:
        relay = Relay(steps)
        while relay.step:
            self._take_step(talks, relay)
        return relay.result

    def _take_step(self, talks: Talks, relay: Relay) -> None:
        person = next(each for each in self.who_see(talks) if each.role == relay.step.role)
        person.run = Run()
        person.take_step(relay)

    def work_together(self, run: Run) -> None:
        with ThreadPoolExecutor(len(self.people)) as pool:
            list(pool.map(lambda person: _work([person], run), self.people))

    def get_through(self, activities: int, run: Run) -> None:
        """Each does so many things, however long they take."""
        with ThreadPoolExecutor(len(self.people)) as pool:
            list(pool.map(lambda person: [person.do_something(run) for _ in range(activities)], self.people))

    def work_in_turns(self, run: Run) -> None:
        """One person alone would soon pass the API's limit on solves."""
        _work(self.people, run)


def _work(people: list[Person], run: Run) -> None:
    with contextlib.suppress(TimeIsUp):
        while True:
            for person in people:
                person.do_something(run)
