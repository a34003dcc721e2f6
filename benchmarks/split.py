"""Moving the budget of a split, against one edit in the workbench: python -m benchmarks.split

Both are whole requests, on a throwaway database: SQLite, or one beside DATABASE_URL's.
"""

# ruff: noqa: E402
import itertools
import os
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.db import connection
from django.test import Client
from django.urls import reverse

from benchmarks.scale import SIZES, grow, throwaway_database
from benchmarks.workbench import editor_of
from negotiation.actions.region.applying import apply_split, preview_split
from negotiation.models import Hospital
from negotiation.models.region import Split
from tests.cast import Cast, example
from tests.guards.world import client_of
from tests.splits import sign_last_year, start

EDITS = 25
# No two of the workbench's edits solve the same scenario.
BUDGETS = itertools.count(18_500_000, 1000)
PER_HOSPITAL = 19_000_000
TARGET_TO_EDIT, TARGET_TO_SMALL = 3, 12


def seconds(work: Callable[[], object]) -> float:
    """Of the processor, which a busy machine disturbs least. It leaves out PostgreSQL's own."""
    start = time.process_time()
    work()
    return time.process_time() - start


class Region:
    """A split of every hospital, each with last year's contract and an offer on the table."""

    def __init__(self, cast: Cast, client: Client, size: int) -> None:
        self.cast, self.client, self.budget = cast, client, size * PER_HOSPITAL
        self.left_out = {
            f"hospitals.{pk}.fixed": "0"
            for pk in Hospital.objects.filter(negotiations__offers=None).values_list("pk", flat=True)
        }
        self.split, self.version, self.pending = start(cast, self.budget), 1, 0

    def move_the_budget(self) -> None:
        self.budget += 20_000
        choices = {"budget": str(self.budget), "measure": "last_year", "most_fall": "3", "most_rise": "6"}
        edit = {"editor": self.cast.administration.pk, "version": self.version, "title": "Benchmark"}
        body = edit | {"scenario": choices | self.left_out}
        answer = self.client.post(
            reverse("split_save", args=[self.split.pk]), body, "application/json"
        ).json()
        if not answer["pending"]:
            raise RuntimeError("The edit gave no amounts.")
        self.version, self.pending = answer["version"], answer["pending"]

    def ask_for_plans(self) -> None:
        self.pending = self.client.get(reverse("split_plans", args=[self.split.pk])).json()["pending"]

    def apply(self) -> None:
        actor, split = self.cast.administration, Split.objects.get(pk=self.split.pk)
        apply_split(actor=actor, split=split, fingerprint=preview_split(actor=actor, split=split).fingerprint)


def measure(region: Region, prepare_edit: Callable[[dict[str, Any]], Callable[[], None]]) -> dict[str, float]:
    """Every request takes turns with workbench edits, since a machine's speed drifts."""

    def edit() -> float:
        return seconds(prepare_edit(example(budget=next(BUDGETS))))

    first = seconds(region.move_the_budget)
    pairs = [(edit(), seconds(region.move_the_budget)) for _ in range(EDITS)]
    usual, amounts = map(statistics.median, zip(*pairs, strict=True))
    plans = 0.0
    while region.pending:
        plans += seconds(region.ask_for_plans) * usual / statistics.median(edit() for _ in range(7))
    return {"edit": usual, "first": first, "amounts": amounts, "plans": plans}


def report(times: list[dict[str, float]], applying: float) -> bool:
    print(f"{connection.vendor}; processor time, medians of {EDITS} edits\n")
    print("| Hospitals | Workbench edit | First answer | Amounts | × the edit | All the plans |")
    print("|--:|--:|--:|--:|--:|--:|")
    for size, it in zip(SIZES, times, strict=True):
        spans = " | ".join(f"{it[key] * 1000:,.0f} ms" for key in ("edit", "first", "amounts"))
        print(f"| {size} | {spans} | {it['amounts'] / it['edit']:.1f} | {it['plans']:.1f} s |")
    small, large = ({key: span / it["edit"] for key, span in it.items()} for it in times)
    growth = {key: large[key] / small[key] for key in ("amounts", "plans")}
    print(
        f"\nTarget for {SIZES[0]}: {TARGET_TO_EDIT}× the edit. Applying to {SIZES[1]} takes {applying:.1f} s."
    )
    print(
        f"{SIZES[1]} against {SIZES[0]}: amounts {growth['amounts']:.1f}×, plans {growth['plans']:.1f}×,",
        end=" ",
    )
    print(f"target {TARGET_TO_SMALL}×.")
    return small["amounts"] <= TARGET_TO_EDIT and max(growth.values()) <= TARGET_TO_SMALL


@throwaway_database()
def main() -> bool:
    cast = Cast()
    sign_last_year(cast, cast.hospital)
    cast.offer(scenario=example(budget=19_900_000))
    prepare_edit, client = editor_of("district", example()), client_of(cast, "administration", "es")
    others, times = Hospital.objects.count() - 1, []
    for size in SIZES:
        grow(cast.hospital, size + others)
        region = Region(cast, client, size)
        times.append(measure(region, prepare_edit))
    return report(times, seconds(region.apply))


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
