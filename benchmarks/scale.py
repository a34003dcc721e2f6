"""Every page with 50 hospitals and with 500, of 50 proposals each: python -m benchmarks.scale

It makes a throwaway database: SQLite, or one beside DATABASE_URL's. It needs about 1 GB of disk.
"""

# ruff: noqa: E402
import contextlib
import logging
import os
import statistics
import subprocess
import sys
import time
import uuid
from collections.abc import Iterator
from typing import Any, NamedTuple

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.db import connection, transaction
from django.db.models import Model
from django.test import Client
from django.test.utils import (
    CaptureQueriesContext,
    setup_databases,
    setup_test_environment,
    teardown_databases,
)

from benchmarks.first_release import first_release
from negotiation import models
from negotiation.actions.follow_up.forecasts import store_forecasts
from negotiation.models import Round
from negotiation.models.follow_up.returns import MonthlyReturn
from negotiation.models.messages.inbox import Notification
from negotiation.models.signing.contracts import Contract
from tests.cast import Cast
from tests.guards.world import World, client_of
from tests.returns import send_months

SIZES = (50, 500)
PROPOSALS = 50
ROUNDS = 5
TARGET = 1.5
# The Administration's pages that must not grow with the region. Its overviews list every hospital.
REGIONAL = [("administration", "home"), ("administration", "inbox")]
ONLY_THOSE_PAGES = """
from benchmarks import scale
pages, wanted = scale.World.pages, ("home", "inbox", "negotiation")
scale.World.pages = lambda world: [page for page in pages(world) if page[0] in wanted]
scale.main()
"""
# Their time is that of making a document, which no other hospital affects.
RENDERED = {
    "contract_preview",
    "agreement_pdf",
    "consolidated_text",
    "follow_up_report",
    "api:negotiation-consolidated-text",
    "api:year-follow-up-pdf",
    "api:proposal-contract-preview",
    "api:agreement-pdf",
    "api:openapi",
}
# The way from each table to its hospital, parents first.
COPIED: dict[type[Model], str] = {
    models.Hospital: "pk",
    models.User: "memberships__hospital",
    models.Membership: "hospital",
    models.Ward: "hospital",
    models.Service: "hospital",
    models.PastActivity: "hospital",
    models.Negotiation: "hospital",
    Round: "negotiation__hospital",
    models.Lock: "round__negotiation__hospital",
    models.Proposal: "negotiation__hospital",
    models.Endorsement: "proposal__negotiation__hospital",
    models.Offer: "negotiation__hospital",
    models.Acceptance: "offer__negotiation__hospital",
    models.Agreement: "negotiation__hospital",
    Contract: "agreement__negotiation__hospital",
    MonthlyReturn: "negotiation__hospital",
    models.Thread: "proposal__negotiation__hospital",
    models.Comment: "thread__proposal__negotiation__hospital",
    models.Event: "hospital",
    Notification: "event__hospital",
}


class Cost(NamedTuple):
    queries: int
    seconds: float


def grow(hospital: models.Hospital, size: int) -> None:
    """Copy a hospital that was made through the actions, since making 500 that way would take an hour."""
    originals = {
        model: list(model._default_manager.filter(**{path: hospital.pk}).values())
        for model, path in COPIED.items()
    }
    for number in range(models.Hospital.objects.count(), size):
        ids: dict[Any, Any] = {row["id"]: uuid.uuid4() for rows in originals.values() for row in rows}
        ids = {old: new if isinstance(old, uuid.UUID) else number * 1000 + old for old, new in ids.items()}
        with transaction.atomic():
            for model, rows in originals.items():
                model._default_manager.bulk_create(model(**_copy(model, row, ids, number)) for row in rows)
    # As the worker does.
    store_forecasts()
    if connection.vendor == "postgresql":
        connection.cursor().execute("ANALYZE")


def _copy(model: type[Model], row: dict[str, Any], ids: dict[Any, Any], number: int) -> dict[str, Any]:
    copy = {
        name: ids.get(value, value) if name == "id" or name.endswith("_id") else value
        for name, value in row.items()
    }
    unique = {models.Hospital: "code", models.User: "username", Contract: "code"}.get(model)
    return copy | {unique: f"{row[unique][:16]}{number}"} if unique else copy


def use(database: str) -> None:
    connection.close()
    connection.settings_dict["NAME"] = database


def fetch(client: Client, address: str, database: str) -> Cost:
    use(database)
    client.get(address)  # A new connection starts with empty caches.
    with CaptureQueriesContext(connection) as queries:
        start = time.perf_counter()
        client.get(address)
        seconds = time.perf_counter() - start
    return Cost(len(queries), seconds)


def measure(
    world: World, clients: dict[str, Client], databases: list[str]
) -> list[dict[tuple[str, str], Cost]]:
    """The two sizes take turns, since a machine's speed drifts by more than the difference sought."""
    costs: list[dict[tuple[str, str], Cost]] = [{} for _ in databases]
    for who, client in clients.items():
        # The last target of each route is the fullest: an offer with its parent and its threads.
        addresses = {name: address for name, target, address in world.pages() if who in target.known_to}
        for name, address in addresses.items():
            if name in RENDERED or client.get(address).status_code != 200:
                continue
            rounds = [[fetch(client, address, database) for database in databases] for _ in range(ROUNDS)]
            for found, tries in zip(costs, zip(*rounds, strict=True), strict=True):
                # The least count: now and then a request also renews its session or starts a rate window.
                counts, times = zip(*tries, strict=True)
                found[who, name] = Cost(min(counts), statistics.median(times))
    return costs


def report(small: dict[tuple[str, str], Cost], large: dict[tuple[str, str], Cost]) -> bool:
    print(f"{connection.vendor}, {os.cpu_count()} cores; medians of {ROUNDS}\n")
    print(f"| Reader | Page | Queries | ms with {SIZES[0]} | ms with {SIZES[1]} | Ratio |")
    print("|---|---|--:|--:|--:|--:|")
    ratios = {key: large[key].seconds / small[key].seconds for key in small}
    growing = [key for key in small if large[key].queries > small[key].queries]
    own = sorted((key for key in small if key[0] == "management"), key=lambda key: -ratios[key])
    regional = sorted((key for key in small if key not in own), key=lambda key: -large[key].seconds)
    for key in dict.fromkeys(
        [
            *own[:4],
            ("management", "negotiation"),
            ("administration", "regional_follow_up"),
            *REGIONAL,
            *regional[:6],
            *growing,
        ]
    ):
        before, after = small[key], large[key]
        times = f"{before.seconds * 1000:.0f} | {after.seconds * 1000:.0f} | {ratios[key]:.2f}"
        print(f"| {key[0]} | {key[1]} | {before.queries}, {after.queries} | {times} |")
    median = statistics.median(ratios[key] for key in own)
    print(f"\n{len(small) - len(growing)} of {len(small)} pages make no more queries in the larger.")
    print(f"A hospital's {len(own)} pages: median {median:.2f}, worst {ratios[own[0]]:.2f}, target {TARGET}.")
    print(
        f"The Administration's list and inbox: worst {max(map(ratios.get, REGIONAL)):.2f}, target {TARGET}."
    )
    return not growing and all(ratios[key] <= TARGET for key in (own[0], *REGIONAL))


@contextlib.contextmanager
def throwaway_database() -> Iterator[None]:
    logging.disable(logging.WARNING)
    setup_test_environment()
    databases = setup_databases(verbosity=0, interactive=False, serialized_aliases=set())
    try:
        yield
    finally:
        teardown_databases(databases, verbosity=0)


@throwaway_database()
def main() -> bool:
    cast = Cast()
    world = World(cast).whole()
    send_months(cast, cast.hospital.negotiations.get(year=2026), range(1, 7))
    for number in range(cast.negotiation.proposals.count(), PROPOSALS):
        cast.shared([cast.management, cast.direction, cast.administration][number % 3])
    clients = {who: client_of(cast, who) for who in ("management", "administration")}
    grow(cast.hospital, SIZES[0])
    connection.close()
    connection.creation.clone_test_db("small", verbosity=0, autoclobber=True)
    small, large = (
        connection.creation.get_test_db_clone_settings("small")["NAME"],
        connection.settings_dict["NAME"],
    )
    try:
        grow(cast.hospital, SIZES[1])
        return report(*measure(world, clients, [small, large]))
    finally:
        use(large)
        connection.creation.destroy_test_db(verbosity=0, suffix="small")


def report_first_release() -> None:
    print("\nThe first release, by its own benchmark:\n", flush=True)
    with first_release() as source:
        subprocess.run([sys.executable, "-c", ONLY_THOSE_PAGES], cwd=source, check=True)


if __name__ == "__main__":
    is_met = main()
    report_first_release()
    sys.exit(0 if is_met else 1)
