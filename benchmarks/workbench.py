"""One edit's whole request against the bare solve of the same scenario: python benchmarks/workbench.py

The request goes through every middleware, validation, the solve, the save to a SQLite file and the
rendering of the results: only the network and the browser are left out. The bare solve is `optimizer.solve`
alone; "as data" adds reading the document and writing the result. Exits with 1 if the target is missed.
"""

import io
import json
import logging
import os
import platform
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

EXAMPLES = Path(optimizer.__file__).parent / "examples"
EDITS = {"district": 150, "temple-by-drg": 40}
WARM_UP = 3
TARGET_RATIO = 3


class Times(NamedTuple):
    lines: int
    solve: float
    as_data: float
    request: float
    slow_request: float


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


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def solve_as_data(document: dict[str, Any]) -> None:
    optimizer.solve(optimizer.Scenario.from_dict(document)).to_dict()


def measure(name: str, edits: int) -> Times:
    """Each edit raises the budget a little, so no two solve the same scenario."""
    document = json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8"))
    prepare = editor_of(name, document)
    budget = Decimal(document["goals"]["budget"])
    rounds = []
    for step in range(1, edits + WARM_UP + 1):
        document["goals"]["budget"] = str(budget + 2000 * step)
        bare = partial(optimizer.solve, optimizer.Scenario.from_dict(document))
        rounds.append(
            [milliseconds(work) for work in (bare, partial(solve_as_data, document), prepare(document))]
        )
    solves, as_data, requests = zip(*rounds[WARM_UP:], strict=True)
    slow = statistics.quantiles(requests, n=20)[-1]
    return Times(len(document["lines"]), *map(statistics.median, (solves, as_data, requests)), slow)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        set_up(folder)
        times = {name: measure(name, edits) for name, edits in EDITS.items()}
    print("| Scenario | Lines | Bare solve | As data | Request | Its 95th percentile | × bare | × as data |")
    print("|---|---:|---:|---:|---:|---:|---:|---:|")
    for name, (lines, solve, as_data, request, slow) in times.items():
        spans = " | ".join(f"{span:.1f} ms" for span in (solve, as_data, request, slow))
        print(f"| `{name}` | {lines} | {spans} | {request / solve:.2f} | {request / as_data:.2f} |")
    is_met = times["district"].request <= TARGET_RATIO * times["district"].solve
    print(
        f"\nMedians. At most {TARGET_RATIO}× the bare solve on `district`: {'met' if is_met else 'MISSED'}."
    )
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}.")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
