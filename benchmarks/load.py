"""Fifty people at once, against real servers on this machine: `.venv/bin/python -m benchmarks.load`.

It runs on SQLite with one server, then on a throwaway PostgreSQL with two servers that share no folder
(`scripts/setup --test --postgresql` installs all that it needs). It fails on any error outside the
database's restart, any acknowledged write that is missing, and any act left half done.
"""

import copy
import os
import platform
import random
import secrets
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import django

from tests.installed import ROOT, Site, wait_until

SECONDS = 15
HUMAN_PAUSE = 3
LONG_LINES = 5000


class Trial:
    """One database. Its process joins the installation, to make the people and to audit the result."""

    def __init__(self, name: str, sites: list[Site]) -> None:
        self.name, self.sites, self.faults = name, sites, []
        sites[0].do("setup")
        os.environ.clear()
        os.environ.update(sites[0].environment, DJANGO_SETTINGS_MODULE="negotiation.site.settings")
        django.setup()
        from benchmarks import crowd

        self.crowd, self.ledger = crowd, crowd.Ledger()
        self.people = crowd.gather(self.ledger)

    def open(self) -> None:
        for site in self.sites:
            site.serve()
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(lambda member: member.log_in([site.url for site in self.sites]), self.people))
        # Each process loads its templates at its first pages.
        self.crowd.work_together(self.people, self.crowd.Run(3, 0))

    def measure(self, label: str, people: list, pause: float = 0, may_fail: bool = False) -> list:
        run = self.crowd.work_together(people, self.crowd.Run(SECONDS, pause))
        seconds = [taken for _, taken, _ in run.answers]
        failed = [answer for answer in run.answers if answer[2] not in (200, 201)]
        rate = (len(seconds) - len(failed)) / (time.monotonic() - run.start)
        median, slow = statistics.median(seconds), statistics.quantiles(seconds, n=20, method="inclusive")[-1]
        cells = [self.name, label, len(seconds), f"{rate:.1f}", f"{median * 1000:.0f}", f"{slow * 1000:.0f}"]
        print("|", " | ".join(map(str, [*cells, len(failed)])), "|", flush=True)
        if failed and not may_fail:
            self.faults.append(f"{label}: answers {sorted({str(status) for *_, status in failed})}")
        return failed

    def measure_the_usual(self) -> None:
        self.measure("One person alone, no pauses", self.people[:1])
        self.measure(f"50 people, a request every {HUMAN_PAUSE} s each", self.people, HUMAN_PAUSE)
        self.measure("50 people, no pauses", self.people)

    def measure_beside_long_work(self) -> None:
        other, scenario, done = self.people[3], long_scenario(), threading.Event()
        drafts = f"/api/v1/negotiations/{other.talks[0].negotiation}/drafts/"

        def solve() -> str:
            response = other.visitor.post(drafts, json={"title": "Long", "scenario": scenario})
            response.raise_for_status()
            return response.json()["id"]

        def keep_on(work: Callable[[], object]) -> None:
            while not done.is_set():
                work()

        pdf = f"/proposals/{solve()}/contract.pdf"
        with ThreadPoolExecutor() as pool:
            long_work = pool.map(keep_on, [solve, lambda: other.visitor.get(pdf).raise_for_status()])
            try:
                self.measure(f"One person, beside a {LONG_LINES:,}-line solve and its PDF", self.people[:1])
            finally:
                done.set()
            list(long_work)

    def measure_through_a_crash(self, cluster: str) -> None:
        crash = threading.Timer(SECONDS / 3, postgresql, ["crash", cluster])
        crash.start()
        failed = self.measure("50 people, no pauses, PostgreSQL killed and restarted", self.people, 0, True)
        crash.join()
        if not failed:
            self.faults.append("nobody noticed the restart")
        django.db.connection.close()
        healthy = {"database": "ok", "queue": "ok"}
        wait_until(lambda: all(site.health() == healthy for site in self.sites), "the servers recover")
        self.measure(f"50 people, every {HUMAN_PAUSE} s, after that", self.people, HUMAN_PAUSE)

    def audit(self) -> None:
        lost, half_done = self.ledger.lost(), self.crowd.half_done()
        locked = sum(site.log().count("database is locked") for site in self.sites)
        offers = sum(model.__name__ == "Offer" for model, _ in self.ledger.entries)
        print(
            f"\n{self.name}: {len(self.ledger.entries)} writes acknowledged ({offers} offers), {lost} lost, "
            f'{half_done} half done, {locked} "database is locked".\n'
        )
        if lost or half_done or locked or self.faults:
            errors = [line for site in self.sites for line in site.log().splitlines() if " ERROR " in line]
            print(*errors[:10], sep="\n", file=sys.stderr)
            sys.exit(f"FAILED. {'; '.join(self.faults)}")


def long_scenario() -> dict:
    """The district's lines many times over, each with other weights and stays."""
    from tests.cast import example

    document, chance = example(), random.Random(1)
    inpatient = [line for line in document["lines"] if line["kind"] in ("medical", "surgical")]
    document["lines"] = [copy.deepcopy(inpatient[number % len(inpatient)]) for number in range(LONG_LINES)]
    for number, line in enumerate(document["lines"]):
        line["code"] = f"L{number}"
        for key in ("mean_weight", "mean_stay"):
            line[key] = round(line[key] * chance.uniform(0.8, 1.2), 3)
    times = LONG_LINES // len(inpatient)
    for ward in document["wards"]:
        ward["beds"] *= times
    document["goals"]["budget"] = str(12_000_000 * times)
    return document


def postgresql(action: str, cluster: str) -> str:
    return subprocess.check_output([ROOT / "scripts/postgresql", action, cluster], text=True).strip()


def run(name: str, folder: Path, cluster: str) -> None:
    shared = {"CONTRATO_SECRET_KEY": secrets.token_urlsafe(50)}
    if name == "PostgreSQL":
        shared["DATABASE_URL"] = postgresql("start", cluster)
    sites = [Site(folder / f"machine-{n}", **shared) for n in range(2 if name == "PostgreSQL" else 1)]
    try:
        trial = Trial(name, sites)
        trial.open()
        print("| Database | Load | Requests | A second | Median, ms | 95th percentile, ms | Failed |")
        print("|---|---|--:|--:|--:|--:|--:|")
        trial.measure_the_usual()
        if name == "PostgreSQL":
            trial.measure_through_a_crash(cluster)
        else:
            trial.measure_beside_long_work()
        trial.audit()
    finally:
        for site in sites:
            site.kill()
        if name == "PostgreSQL":
            postgresql("stop", cluster)


def main() -> None:
    if sys.argv[1:] in (["SQLite"], ["PostgreSQL"]):
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory(dir="/tmp") as cluster:
            run(sys.argv[1], Path(folder), cluster)
        return
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, shared by the servers, the database and the people.\n", flush=True)
    # A process each, since Django's database is fixed at its start.
    runs = [subprocess.call([sys.executable, "-m", "benchmarks.load", n]) for n in ("SQLite", "PostgreSQL")]
    sys.exit(any(runs))


if __name__ == "__main__":
    main()
