"""One edit's whole request against the bare solve of the same scenario: python benchmarks/workbench.py

The request goes through every middleware, the log-in, validation, the solve, the save to a SQLite file and the
rendering of the results. Only the network and the browser are left out. Exits with 1 if the target is missed.
"""

import json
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
from typing import Any

import django

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import optimizer

EXAMPLES = Path(optimizer.__file__).parent / "examples"
EDITS = {"district": 150, "temple-by-drg": 40}
WARM_UP = 3
TARGET_RATIO = 3


def set_up(folder: str) -> None:
    for name in [name for name in os.environ if name.startswith("CONTRATO_") or name == "DATABASE_URL"]:
        del os.environ[name]
    os.environ["DJANGO_SETTINGS_MODULE"] = "negotiation.site.settings"
    os.environ |= {"CONTRATO_DATA_DIR": folder, "CONTRATO_SECRET_KEY": secrets.token_urlsafe(50)}
    django.setup()
    from django.core.management import call_command

    call_command("migrate", verbosity=0)


def editor_of(name: str, document: dict[str, Any]) -> Callable[[dict[str, Any]], Callable[[], None]]:
    """Makes a draft, and gives a function that prepares the request to save a scenario in it."""
    from django.test import Client
    from django.urls import reverse

    from negotiation.actions import drafts, negotiations
    from negotiation.models import Hospital, Membership, Role, User

    hospital = Hospital.objects.create(code=name[:8], name=name)
    official, manager = (User.objects.create(username=f"{who}-{name}", email=f"{who}@{name}.example") for who in "am")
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
                raise RuntimeError(f"The edit was not saved: {response.status_code} {response.content[:200]!r}")

        return request

    return prepare


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def measure(name: str, edits: int) -> tuple[int, float, float, float]:
    document = json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8"))
    prepare = editor_of(name, document)
    budget = Decimal(document["goals"]["budget"])
    solves, requests = [], []
    for step in range(1, edits + WARM_UP + 1):
        document["goals"]["budget"] = str(budget + 2000 * step)
        solves.append(milliseconds(partial(bare_solve, optimizer.Scenario.from_dict(document))))
        requests.append(milliseconds(prepare(document)))
    solves, requests = solves[WARM_UP:], requests[WARM_UP:]
    slow = statistics.quantiles(requests, n=20)[-1]
    return len(document["lines"]), statistics.median(solves), statistics.median(requests), slow


def bare_solve(scenario: optimizer.Scenario) -> None:
    optimizer.solve(scenario)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        set_up(folder)
        figures = {name: measure(name, edits) for name, edits in EDITS.items()}
    print("| Scenario | Lines | Bare solve, median | Whole request, median | 95th percentile | Ratio |")
    print("|---|---:|---:|---:|---:|---:|")
    for name, (lines, solve, request, slow) in figures.items():
        print(f"| `{name}` | {lines} | {solve:.1f} ms | {request:.1f} ms | {slow:.1f} ms | {request / solve:.2f}× |")
    _, solve, request, _ = figures["district"]
    is_met = request <= TARGET_RATIO * solve
    print(f"\nTarget, at most {TARGET_RATIO}× on `district`: {'met' if is_met else 'MISSED'}.")
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}.")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
