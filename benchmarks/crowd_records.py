"""The load benchmark's only direct access to a database: it enrols the people, and audits what they did.

It runs as a script inside an installation, and speaks JSON. `enrol` also runs on the first release.
"""

import json
import sys
from collections import Counter
from typing import Any

import django
from django.apps import apps
from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.db.models import Count, F, Manager, Q
from django.test import Client


def table(model: str) -> Manager:
    return apps.get_model("negotiation", model).objects


def enrol(seats: list[tuple[str, str, str]], password: str) -> dict[str, str]:
    """Gives each person's session, since fifty log-ins would spend a row's time on hashing passwords."""
    hashed, sessions = make_password(password), {}
    for username, role, code in seats:
        hospital = table("Hospital").get_or_create(code=code, name=f"Hospital {code}")[0] if code else None
        fields = {"name": username.capitalize(), "email": f"{username}@example.org", "password": hashed}
        user = table("User").create(username=username, **fields)
        table("Membership").create(user=user, role=role, hospital=hospital)
        client = Client()
        client.force_login(user)
        sessions[username] = client.cookies[settings.SESSION_COOKIE_NAME].value
    return sessions


def audit(ledger: list[tuple[str, dict[str, Any]]]) -> dict[str, Counter[str]]:
    lost = Counter(model for model, facts in ledger if not table(model).filter(**facts).exists())
    return {"lost": lost, "half done": _unlike_the_history() + _without_companions()}


def _unlike_the_history() -> Counter[str]:
    """Each act writes its rows and its event together."""
    events: Counter[str] = Counter()
    for kind, data in table("Event").values_list("kind", "data"):
        if kind in ("returns_sent", "returns_corrected"):
            events["returned"] += len(data["months"])
        else:
            events[kind.removeprefix("document_").removeprefix("contract_")] += 1
    rows = {
        "draft_created": table("Proposal"),
        "shared": table("Proposal").exclude(shared_at=None),
        "endorsed": table("Endorsement"),
        "offered": table("Offer"),
        "commented": table("Comment"),
        "returned": table("MonthlyReturn"),
        "amendment_opened": table("Round").exclude(number=0),
        "agreed": table("Agreement"),
        "signed": table("Signature"),
        "fully_signed": table("Contract"),
        "sealed": table("ContractVersion"),
    }
    return +Counter({kind: abs(events[kind] - each.count()) for kind, each in rows.items()})


def _without_companions() -> Counter[str]:
    agreements = table("Agreement").annotate(signers=Count("signatures"))
    rounds = table("Round").annotate(on_table=Count("proposals", Q(proposals__offers__state="open")))
    rows = {
        "thread with no comment": table("Thread").filter(comments=None),
        "offer with no backer": table("Offer").filter(acceptances=None),
        "superseded by nothing": rounds.filter(proposals__offers__state="superseded", on_table=0),
        "round that its year does not follow": rounds.filter(number__gt=F("negotiation__round__number")),
        "three signatures and no document": agreements.filter(signers=3, contract=None),
        "signed in an open round": agreements.filter(signers=3).exclude(
            offer__proposal__round__state="signed"
        ),
        "sealed with no file": table("Contract").filter(versions=None).exclude(sealed_at=None),
        "never to be sealed": table("Contract").filter(sealed_at=None, next_attempt_at=None),
    }
    return +Counter({name: each.count() for name, each in rows.items()})


if __name__ == "__main__":
    django.setup()
    json.dump({"enrol": enrol, "audit": audit}[sys.argv[1]](**json.load(sys.stdin)), sys.stdout)
