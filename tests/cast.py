"""The fixed cast of the tests, and short ways to bring a negotiation to each of its states."""

import contextlib
import copy
import functools
import json
from decimal import Decimal
from pathlib import Path

import pytest
from django.contrib.auth.hashers import make_password

import optimizer
from negotiation.actions.negotiating import drafts, locks, negotiations, offers
from negotiation.actions.signing import signatures
from negotiation.errors import DomainError
from negotiation.models import Administration, Agreement, Hospital, Membership, Role, User

PASSWORD = "una frase larga de prueba"
EXAMPLES = Path(optimizer.__file__).parent / "examples"


@functools.cache
def _example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8"))


def example(name="district", budget=None):
    """A fresh copy of one of the example scenarios."""
    document = copy.deepcopy(_example(name))
    if budget:
        document["goals"]["budget"] = str(budget)
    return document


def person(username, role=None, hospital=None, **fields):
    fields = {"name": username.replace("_", " ").capitalize(), "email": f"{username}@example.org"} | fields
    user = User.objects.create(username=username, password=make_password(PASSWORD), **fields)
    if role:
        Membership.objects.create(user=user, role=role, hospital=hospital)
    return user


class Cast:
    """Two hospitals, each with an open negotiation for 2027, and one person in every seat."""

    def __init__(self):
        Administration.objects.update_or_create(pk=1, defaults={"name": "Servicio de Salud"})
        self.hospital = Hospital.objects.create(code="COM", name="Hospital Comarcal")
        self.other_hospital = Hospital.objects.create(code="UNI", name="Hospital Universitario")
        self.administration = person("administration", Role.ADMINISTRATION)
        self.auditor = person("auditor", Role.OBSERVER)
        self.management = person("management", Role.MANAGEMENT, self.hospital)
        self.direction = person("direction", Role.MEDICAL_DIRECTION, self.hospital)
        self.observer = person("observer", Role.OBSERVER, self.hospital)
        self.other_management = person("other_management", Role.MANAGEMENT, self.other_hospital)
        self.other_direction = person("other_direction", Role.MEDICAL_DIRECTION, self.other_hospital)
        self.superuser = person("superuser", is_superuser=True, is_staff=True)
        self.negotiation = self.open(self.hospital)
        self.other_negotiation = self.open(self.other_hospital)

    def open(self, hospital, year=2027, **fields):
        prices = {"medical_price": Decimal(1830), "surgical_price": Decimal(2460)}
        return negotiations.open_negotiation(
            actor=self.administration, hospital=hospital, year=year, **prices | fields
        )

    def hospital_pair(self, negotiation):
        if negotiation.hospital_id == self.other_hospital.pk:
            return self.other_management, self.other_direction
        return self.management, self.direction

    def draft(self, actor=None, scenario=None, title="Plan", negotiation=None):
        """By the hospital's management, from `district`, in `self.negotiation`, unless told otherwise."""
        negotiation = negotiation or self.negotiation
        actor = actor or self.hospital_pair(negotiation)[0]
        return drafts.create_draft(
            actor=actor, negotiation=negotiation, title=title, scenario=scenario or example()
        )

    def shared(self, actor=None, scenario=None, title="Plan", negotiation=None):
        draft = self.draft(actor, scenario, title, negotiation)
        return drafts.share(actor=draft.author, draft=draft)

    def offer(self, actor=None, scenario=None, title="Plan", negotiation=None, **fields):
        return self.put_on_table(self.shared(actor, scenario, title, negotiation), **fields)

    def put_on_table(self, proposal, **fields):
        if proposal.side == "administration":
            return offers.make_offer(actor=self.administration, proposal=proposal, **fields)
        pair = self.hospital_pair(proposal.negotiation)
        for endorser in pair:
            offers.endorse(actor=endorser, proposal=proposal)
        return offers.make_offer(actor=pair[0], proposal=proposal, **fields)

    def signers(self, negotiation):
        return [self.administration, *self.hospital_pair(negotiation)]

    def agreement(self, offer=None, **fields):
        offer = offer or self.offer()
        for actor in self.signers(offer.negotiation):
            offers.accept(actor=actor, offer=offer, **fields)
        return Agreement.objects.get(offer=offer)

    def sign(self, agreement, *actors):
        for actor in actors:
            signatures.sign(
                actor=actor, agreement=agreement, terms_hash=agreement.terms_hash, password=PASSWORD
            )

    def signed(self, offer=None, **fields):
        """An agreement with its three signatures. Its sealing is queued, not run."""
        agreement = self.agreement(offer, **fields)
        self.sign(agreement, *self.signers(agreement.negotiation))
        return Agreement.objects.get(pk=agreement.pk)

    def lock(self, goal="budget", level=19_000_000, sense="at_most", of=""):
        return locks.set_lock(
            actor=self.administration,
            negotiation=self.negotiation,
            goal=goal,
            level=Decimal(level),
            sense=sense,
            of=of,
        )


@contextlib.contextmanager
def refused(code):
    """Expect a domain error with this code, or an `Invalid` with a problem at this path."""
    with pytest.raises(DomainError) as raised:
        yield raised
    assert code in [raised.value.code, *(problem.path for problem in getattr(raised.value, "problems", []))]
