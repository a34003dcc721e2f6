"""One of everything that an address can name, each with the people who may know that it exists."""

import uuid
from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple
from urllib.parse import urlsplit

from django.test import Client
from django.urls import reverse

from negotiation.actions.accounts import invitations, people, tokens
from negotiation.actions.follow_up.returns import save_draft
from negotiation.actions.hospitals import hospital_data
from negotiation.actions.messages import links, threads
from negotiation.actions.negotiating import drafts
from negotiation.actions.negotiating.amendments import abandon_amendment
from negotiation.actions.negotiating.rules import set_rules
from negotiation.actions.negotiating.suggestions import suggest
from negotiation.actions.signing import particulars, sealing, signatures
from negotiation.models import PastActivity, Procedure, Resource, Service, Ward
from tests import amending, settling
from tests.actions.hospitals.imports.support import import_catalogue, previewed
from tests.cast import example, person
from tests.guards.routes import ANYONE, BOTH_SIDES, HOSPITAL, REGION, ROUTES, USERS
from tests.returns import agreed_in, send, signed_year, twelfth
from tests.rules import rules_in
from tests.splits import start as start_split


class Target(NamedTuple):
    arguments: tuple = ()
    known_to: frozenset = BOTH_SIDES
    author: str = ""
    query: str = ""
    body: dict = {}

    def address(self, route):
        return reverse(route, args=self.arguments) + (f"?{self.query}" if self.query else "")


def side_of(who):
    return REGION if who in REGION else HOSPITAL


def client_of(cast, who, language="en"):
    client = Client(headers={"Accept-Language": language})
    if who != "stranger":
        client.force_login(getattr(cast, who))
    return client


class World:
    """`words` is applied to every text that a user would have typed."""

    def __init__(self, cast, words=str):
        self.cast, self.words, self.targets = cast, words, defaultdict(list)
        self.add("", known_to=ANYONE)
        self.add("nothing", known_to=frozenset())
        self.add("year", 2027, known_to=ANYONE)
        self.add("administration", known_to=REGION)
        self.add("hospital", cast.hospital.pk)
        self.add("negotiation", cast.negotiation.pk)

    def add(self, about, *arguments, **fields):
        self.targets[about].append(Target(arguments, **fields))

    def pages(self):
        """The route, target and address of everything that can be fetched."""
        return [
            (name, target, target.address(name))
            for name, route in ROUTES.items()
            if "GET" in route.methods
            for target in self.targets[route.about]
        ]

    def scenario(self, name="district-whole-activity"):
        document = example(name)
        document["name"] = self.words("Escenario")
        for group in ("wards", "services", "resources", "lines", "fixed_amounts"):
            for item in document.get(group, []):
                item["name"] = self.words(item.get("name") or item["code"])
        for resource in document.get("resources", []):
            resource["unit"] = self.words("h")
        return document

    def note_proposal(self, proposal, who, known_to):
        self.add("proposal", proposal.pk, author=who, known_to=frozenset(known_to))
        return proposal

    def note_comparison(self, first, second, known_to):
        known_to = frozenset(known_to)
        self.add("compared", self.cast.negotiation.pk, query=f"p={first.pk}&p={second.pk}", known_to=known_to)
        self.add("compared by the API", query=f"proposal={first.pk}&proposal={second.pk}", known_to=known_to)

    def thread(self, who, proposal, text, **fields):
        actor = getattr(self.cast, who)
        thread = threads.start_thread(actor=actor, proposal=proposal, text=self.words(text), **fields)
        known_to = BOTH_SIDES if fields.get("audience") == "both" else side_of(who)
        self.add("thread", thread.pk, known_to=known_to)
        self.add("comment", thread.comments.get().pk, author=who, known_to=known_to)
        return thread

    def with_a_contract(self):
        cast = self.cast
        talks = cast.open(cast.hospital, 2026)
        agreement = cast.signed(
            cast.offer(scenario=self.scenario(), title=self.words("2026"), negotiation=talks)
        )
        sealing.seal_contract(agreement.contract.pk)
        self.add("agreement", agreement.pk)
        self.add("contract", agreement.contract.pk)
        self.add("version", agreement.contract.pk, 1)
        return self.with_returns(talks, agreement.offer.proposal)

    def with_returns(self, year, in_force):
        cast, words, pair = self.cast, self.words, frozenset({"management", "direction"})
        lines = [*twelfth(agreed_in(cast, year), 1, pace=0.7), {"code": words("Otra"), "cases": 3}]
        send(cast, year, 1, lines[1:])
        self.add("return", send(cast, year, 1, lines, note=words("Nota")).pk)
        draft = save_draft(actor=cast.direction, negotiation=year, month=1, lines=lines[2:])
        self.add("return draft", draft.pk, known_to=pair)
        self.add("year under way", year.pk)
        self.add("month", year.pk, 1)
        self.thread("administration", in_force, "Duda", month=1, line="CADERA", audience="both")
        service = words("Otro").replace('"', '""')
        table = f'Servicio;Tipo;Altas;Peso total;Estancias\n"{service}";M;10;12,5;40\n'
        upload = previewed(cast.direction, cast.hospital, table, subject="returns", negotiation=year)
        self.add("import", upload.pk, known_to=frozenset({"direction"}))
        return self

    def with_amendments(self):
        """One signed, one abandoned, and one that the Administration has just opened."""
        cast, reason = self.cast, self.words("Motivo")
        year = signed_year(cast, 2015, self.scenario())
        agreement = amending.amend(cast, year, reason=reason, CATARATAS=10)
        sealing.seal_contract(agreement.contract.pk)
        self.add("agreement", agreement.pk)
        self.add("contract", agreement.contract.pk)
        self.note_proposal(agreement.offer.proposal, "administration", BOTH_SIDES)
        abandoned = amending.open_one(cast, year, reason=reason)
        abandon_amendment(actor=cast.management, amendment=abandoned, reason=reason)
        self.add("round", abandoned.pk)
        self.add("amendment", amending.open_one(cast, year, reason=reason).pk)
        self.add("signed negotiation", year.pk)
        self.add("negotiation", year.pk)
        return self

    def with_data(self):
        hospital = self.cast.hospital

        def keep(subject, model, code, **values):
            values |= {"code": code, "name": self.words(code)}
            item = hospital_data.add_item(
                actor=self.cast.direction, hospital=hospital, model=model, values=values
            )
            self.add("subject", hospital.pk, subject)
            self.add("item", hospital.pk, subject, item.pk)
            return item

        service = keep("services", Service, "TRA", ward=keep("wards", Ward, "P2", beds=50))
        keep("procedures", Procedure, "CADERA", service=service, price=Decimal(9460))
        keep("resources", Resource, "QUIROFANO", unit=self.words("h"), available=Decimal(4300))
        keep(
            "activity",
            PastActivity,
            "CADERA",
            year=2026,
            service=service,
            kind="singular",
            cases=80,
            weight=300,
            stays=800,
        )
        self.add("service", hospital.pk, service.pk)
        administration, address = self.cast.administration, self.words("Calle")
        particulars.describe_administration(actor=administration, name=self.words("Salud"), address=address)
        particulars.describe_hospital(
            actor=self.cast.direction, hospital=hospital, legal_name=self.words("Ente"), address=address
        )
        return self

    def with_imports(self):
        cast = self.cast
        regional = import_catalogue(cast.administration, None)
        self.add("catalogue", regional.pk, author="administration", known_to=USERS - {"superuser"})
        self.add("catalogue", import_catalogue(cast.direction, cast.hospital).pk, author="direction")
        service = self.words("Urgencias").replace('"', '""')
        table = f'Servicio;Tipo;Altas;Peso total;Estancias\n"{service}";M;10;12,5;40\n"{service}";M;x;1;1\n'
        self.add(
            "import", previewed(cast.management, cast.hospital, table).pk, known_to=frozenset({"management"})
        )
        return self

    def with_talks(self):
        cast, made = self.cast, {}
        self.add("lock", cast.lock(level=25_000_000).pk)
        for who in ("administration", "management"):
            actor, fields = (
                getattr(cast, who),
                {"scenario": self.scenario(), "title": self.words(f"Plan {len(made)}")},
            )
            self.note_proposal(cast.draft(actor, **fields), who, {who})
            internal = self.note_proposal(cast.shared(actor, **fields), who, side_of(who))
            edited = self.scenario()
            edited["lines"][0]["target"] += 10 + len(made)
            answer = drafts.counter(
                actor=actor,
                proposal=made.get("administration", internal),
                title=self.words("Oferta"),
                scenario=edited,
            )
            offer = cast.put_on_table(drafts.share(actor=actor, draft=answer), message=self.words("Mensaje"))
            made[who] = self.note_proposal(answer, who, BOTH_SIDES)
            self.add("offer", offer.pk, author=who)
            self.note_comparison(answer, internal, side_of(who))
            self.thread(who, answer, "Nota", line="CADERA")
        self.note_comparison(*made.values(), BOTH_SIDES)
        self.thread("observer", answer, "Pregunta", audience="both")
        return self

    def with_people(self):
        cast, mine = self.cast, frozenset({"observer"})
        for hospital, known_to in [(cast.hospital, BOTH_SIDES), (None, REGION)]:
            invitation = invitations.invite(
                actor=cast.administration,
                hospital=hospital,
                email=f"{uuid.uuid4()}@example.org",
                role="observer",
                office=self.words("Cargo"),
            )
            self.add("invitation", invitation.pk, known_to=known_to)
        for about, link in [
            ("invitation", links.invitation_link(invitation)),
            ("reset", links.reset_link(person("forgetful"))),
        ]:
            self.add(f"{about} link", known_to=ANYONE, query=urlsplit(link).query)
        member = cast.observer.memberships.get()
        self.add("membership", member.pk, author="management")
        self.add("membership", cast.auditor.memberships.get().pk, author="administration", known_to=REGION)
        self.add("seat change", people.nominate_removal(actor=cast.administration, membership=member).pk)
        self.add(
            "token", tokens.issue_token(actor=cast.observer, name=self.words("Clave"))[0].pk, known_to=mine
        )
        notification = cast.observer.notifications.first()
        self.add("notification", notification.pk, known_to=mine)
        self.add("newest notification", known_to=mine, body={"up_to": notification.pk})
        return self

    def with_rules(self):
        cast, rules = self.cast, rules_in(self.words)
        set_rules(actor=cast.administration, negotiation=cast.negotiation, changes=rules)
        self.add("clause", cast.negotiation.pk, 1)
        for subject, changes in [
            ("rules", {"ceiling": 1}),
            ("objectives", {"quality": rules["quality"] | {"share": "0.01"}}),
            ("clause", {"title": self.words("Objeto"), "text": self.words("Texto")}),
        ]:
            fields = {"subject": subject, "changes": changes, "clause": 1, "reason": self.words("Motivo")}
            self.add("suggestion", suggest(actor=cast.direction, negotiation=cast.negotiation, **fields).pk)
        return self

    def with_a_settlement(self):
        cast, words = self.cast, self.words
        year = settling.ready_year(cast, words, rules=rules_in(words), scenario=self.scenario(), year=2020)
        given = {
            "adjustments": [{"reason": words("Ajuste"), "amount": -1}],
            "paid": 1,
            "paid_reason": words("Pago"),
        }
        first = settling.propose(cast, year, **given)
        signatures.decline(actor=cast.direction, agreement=first, reason=words("No"))
        self.add("agreement", settling.propose(cast, year, **given).pk)
        self.add("year to settle", year.pk)
        return self

    def with_splits(self):
        figures = {
            str(each.pk): {"figure": 19_000_000} for each in (self.cast.hospital, self.cast.other_hospital)
        }
        first, second = (start_split(self.cast, name=self.words(name), hospitals=figures) for name in "AB")
        self.add("split", first.pk, known_to=REGION)
        self.add("compared splits", query=f"split={first.pk}&split={second.pk}", known_to=ANYONE)
        return self

    def whole(self):
        self.with_rules().with_splits()
        return (
            self.with_data()
            .with_imports()
            .with_a_contract()
            .with_a_settlement()
            .with_amendments()
            .with_talks()
            .with_people()
        )
