"""One edit's whole request against PuLP + CBC solving the same scenario: python -m benchmarks.workbench

The request goes through every middleware, validation, the solve, the save to a SQLite file and the
rendering of the results: only the network and the browser are left out. The baseline is that of
benchmarks/solve.py. Exits with 1 unless the request takes less time than it, at both sizes.
"""

import io
import json
import logging
import os
import resource
import secrets
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import django

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import optimizer
from benchmarks.solve import analyst, machine

EXAMPLES = Path(optimizer.__file__).parent / "examples"
EDITS = {"district": 60, "temple-by-drg": 20}
WARM_UP = 3


class Times(NamedTuple):
    """In milliseconds. The processor's includes CBC's process, and a busy machine disturbs it least."""

    elapsed: float
    processor: float


def set_up(folder: str) -> None:
    for name in [name for name in os.environ if name.startswith("CONTRATO_") or name == "DATABASE_URL"]:
        del os.environ[name]
    os.environ["DJANGO_SETTINGS_MODULE"] = "negotiation.site.settings"
    os.environ |= {"CONTRATO_DATA_DIR": folder, "CONTRATO_SECRET_KEY": secrets.token_urlsafe(50)}
    django.setup()
    # The request's log line is still written, as in production, but not among the figures.
    for handler in logging.getLogger().handlers:
        if isinstance(handler, logging.StreamHandler):
            handler.setStream(io.StringIO())
    from django.core.management import call_command

    call_command("migrate", verbosity=0)


def editor_of(name: str, document: dict[str, Any]) -> Callable[[dict[str, Any]], Callable[[], None]]:
    """Makes a draft, and gives a function that prepares the request to save a scenario in it."""
    from django.test import Client
    from django.urls import reverse

    from negotiation.actions.negotiating import drafts, negotiations
    from negotiation.models import Hospital, Membership, Role, User

    hospital = Hospital.objects.create(code=name[:8], name=name)
    official, manager = (
        User.objects.create(username=f"{who}-{name}", email=f"{who}@{name}.example") for who in "am"
    )
    Membership.objects.create(user=official, role=Role.ADMINISTRATION)
    Membership.objects.create(user=manager, role=Role.MANAGEMENT, hospital=hospital)
    prices = {f"{kind}_price": Decimal(price) for kind, price in document["prices"].items()}
    talks = negotiations.open_negotiation(actor=official, hospital=hospital, year=2027, **prices)
    draft = drafts.create_draft(actor=manager, negotiation=talks, title=name, scenario=document)
    client = Client(headers={"host": "127.0.0.1", "accept-language": "es"})
    client.force_login(manager)
    edit = {"editor": str(manager.pk), "version": draft.version, "revision": draft.revision, "title": name}

    def prepare(scenario: dict[str, Any]) -> Callable[[], None]:
        body = json.dumps(edit | {"scenario": scenario})
        edit["version"] += 1
        expected = f'{{"outcome": "saved", "version": {edit["version"]},'.encode()

        def request() -> None:
            response = client.post(reverse("workbench_save", args=[draft.pk]), body, "application/json")
            if not response.content.startswith(expected):
                raise RuntimeError(
                    f"The edit was not saved: {response.status_code} {response.content[:200]!r}"
                )

        return request

    return prepare


def clocks() -> Times:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    processor = time.process_time() + children.ru_utime + children.ru_stime
    return Times(1000 * time.perf_counter(), 1000 * processor)


def timed(work: Callable[[], object]) -> Times:
    start = clocks()
    work()
    end = clocks()
    return Times(end.elapsed - start.elapsed, end.processor - start.processor)


def measure(name: str, document: dict[str, Any]) -> list[Times]:
    """Medians for the baseline and the request. Each edit raises the budget, so no two are the same."""
    prepare = editor_of(name, document)
    budget = Decimal(document["goals"]["budget"])
    rounds = []
    for step in range(1, EDITS[name] + WARM_UP + 1):
        document["goals"]["budget"] = str(budget + 2000 * step)
        rounds.append([timed(partial(analyst, document)), timed(prepare(document))])
    return [
        Times(*map(statistics.median, zip(*runs, strict=True)))
        for runs in zip(*rounds[WARM_UP:], strict=True)
    ]


def main() -> int:
    print("| Scenario | Lines | Time | PuLP + CBC | Request | Ratio |")
    print("|---|--:|---|--:|--:|--:|")
    is_met = True
    with tempfile.TemporaryDirectory() as folder:
        set_up(folder)
        for name in EDITS:
            document = json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8"))
            baseline, request = measure(name, document)
            is_met &= request.elapsed < baseline.elapsed
            for clock, theirs, ours in zip(Times._fields, baseline, request, strict=True):
                spans = f"{theirs:.1f} ms | {ours:.1f} ms | {ours / theirs:.2f}"
                print(f"| `{name}` | {len(document['lines'])} | {clock} | {spans} |")
    print(f"\nMedians. Less elapsed time than PuLP + CBC at both sizes: {'met' if is_met else 'MISSED'}.")
    print(f"{machine()}.")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
