"""Fifty people at once, against real servers on this machine: `.venv/bin/python -m benchmarks.load [PART]`.

`scripts/setup --test --postgresql` installs all that it needs. It fails on a missed target, any error outside
the database's restart, any acknowledged write that is missing, and any act left half done.
"""

import argparse
import contextlib
import copy
import functools
import json
import math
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
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmarks.crowd import DISTRICT, PASSWORD, SEATS, Answer, Crowd, Json, Person, Run
from benchmarks.first_release import first_release
from tests.installed import PATIENCE, ROOT, Cluster, Site, wait_until

HUMAN_PAUSE = 3
LONG_LINES = 5000
TURNS = 2
# About what the first release takes for one activity of each of the fifty, on two cores.
SECONDS_AN_ACTIVITY = 4
TIMES_THE_FIRST_RELEASE = 2
TIMES_THE_USUAL = 3
# For each hospital with a signed year, how far its first amendment has come: so every stage meets the load.
STEPS_AHEAD = (0, 4, 7, 10, 11)


@dataclass
class Row:
    answers: list[Answer] = field(default_factory=list)
    seconds: float = 0

    def add(self, work: Callable[[Run], None], seconds: float = math.inf, pause: float = 0) -> "Row":
        run = Run(seconds, pause)
        work(run)
        self.answers += run.answers
        self.seconds += time.monotonic() - run.start
        return self

    @property
    def failed(self) -> list[Answer]:
        return [answer for answer in self.answers if answer.failed]

    @property
    def rate(self) -> float:
        return (len(self.answers) - len(self.failed)) / self.seconds

    def percentile(self, rank: int) -> float:
        taken = [answer.seconds for answer in self.answers]
        return statistics.quantiles(taken, n=100, method="inclusive")[rank - 1]


class Report:
    def __init__(self, title: str) -> None:
        self.faults: list[str] = []
        print(f"\n## {title}\n")
        print("| Load | Requests | Writes | A second | Median, ms | 95th percentile, ms | Failed |")
        print("|---|--:|--:|--:|--:|--:|--:|", flush=True)

    def show(self, label: str, row: Row, may_fail: bool = False) -> Row:
        writes = statistics.mean(answer.method != "GET" for answer in row.answers)
        times = [f"{row.percentile(rank) * 1000:.0f}" for rank in (50, 95)]
        cells = [label, len(row.answers), f"{writes:.0%}", f"{row.rate:.1f}", *times, len(row.failed)]
        print("|", " | ".join(map(str, cells)), "|", flush=True)
        if row.failed and not may_fail:
            self.faults.append(f"{label}: answers {dict(Counter(answer.status for answer in row.failed))}")
        return row

    def conclude(self, finding: str, holds: bool) -> None:
        print(f"\n{finding}", flush=True)
        if not holds:
            self.faults.append(finding)


class Installation:
    """One database and its servers, which share no folder, with the people logged in and at their desks."""

    def __init__(self, sites: list[Site]) -> None:
        self.sites = sites
        sites[0].do("setup")
        sessions = self._records("enrol", seats=SEATS, password=PASSWORD)
        for site in sites:
            site.serve()
        self.crowd = Crowd([site.url for site in sites], sessions)

    def warm_up(self) -> None:
        """Each process loads its templates at its first pages."""
        self.crowd.get_through(1, Run())

    def await_health(self) -> None:
        healthy = {"database": "ok", "queue": "ok"}
        wait_until(lambda: all(site.health() == healthy for site in self.sites), "the servers are healthy")

    def await_seals(self) -> None:
        visitor = self.crowd.people[-1].visitor
        wait_until(
            lambda: all(each["sealed_at"] for each in visitor.get("/api/v1/contracts/").json()["results"]),
            "the contracts are sealed",
        )

    def audit(self, report: Report) -> None:
        """The servers are killed first, so that what is counted stands still."""
        for site in self.sites:
            site.kill()
        ledger, log = self.crowd.ledger, "".join(site.log() for site in self.sites)
        found, locked = self._records("audit", ledger=ledger), log.count("database is locked")
        faults = ", ".join(f"{name}: {which or 0}" for name, which in found.items())
        kinds = dict(Counter(model for model, _facts in ledger))
        report.conclude(
            f'Acknowledged writes: {len(ledger)} {kinds}, {faults}, "database is locked": {locked}.',
            not (locked or any(found.values())),
        )
        if report.faults:
            print(*[line for line in log.splitlines() if " ERROR " in line][:10], sep="\n", file=sys.stderr)

    def _records(self, act: str, **given: object) -> Any:
        site = self.sites[0]
        release = {
            "PYTHONPATH": str(site.program.parent),
            "DJANGO_SETTINGS_MODULE": "negotiation.site.settings",
        }
        command = [sys.executable, "-P", ROOT / "benchmarks/crowd_records.py", act]
        answer = subprocess.check_output(
            command, input=json.dumps(given).encode(), env=site.environment | release
        )
        return json.loads(answer)


@contextlib.contextmanager
def installed(release: Path = ROOT, servers: int = 1, **variables: str) -> Iterator[Installation]:
    variables["CONTRATO_SECRET_KEY"] = secrets.token_urlsafe(50)
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        sites = [Site(Path(folder, str(n)), release / "manage.py", **variables) for n in range(servers)]
        for site in sites:
            stack.callback(site.kill)
        yield Installation(sites)


def releases(seconds: float) -> Report:
    """The two take turns at the same work: the same people, making the same choices."""
    activities = math.ceil(seconds / SECONDS_AN_ACTIVITY)
    report = Report("50 people without pauses, on SQLite, beside the first release")
    with first_release() as source, installed(source) as first, installed() as today:
        rows = {first: Row(), today: Row()}
        for each in rows:
            each.warm_up()
        for each in [*rows] * TURNS:
            rows[each].add(functools.partial(each.crowd.get_through, activities))
        times = report.show("Today", rows[today]).rate / report.show("First release", rows[first]).rate
        report.conclude(
            f"{times:.2f}× the first release's requests a second (target {TIMES_THE_FIRST_RELEASE}×).",
            times >= TIMES_THE_FIRST_RELEASE,
        )
        today.audit(report)
    return report


def sqlite(seconds: float) -> Report:
    report = Report("SQLite, one server")
    with installed() as installation:
        _measure_a_year(installation, report, seconds)
        installation.audit(report)
    return report


def postgresql(seconds: float) -> Report:
    report = Report("PostgreSQL, two servers")
    with Cluster() as cluster, installed(servers=2, DATABASE_URL=cluster.url) as installation:
        _measure_a_year(installation, report, seconds)
        work = installation.crowd.work_together
        crash = threading.Timer(seconds / 3, cluster.crash)
        crash.start()
        crashed = report.show("The same, PostgreSQL killed and restarted", Row().add(work, seconds), True)
        crash.join()
        if not crashed.failed:
            report.faults.append("Nobody noticed the restart.")
        installation.await_health()
        report.show(
            f"After that, a request every {HUMAN_PAUSE} s each", Row().add(work, seconds, HUMAN_PAUSE)
        )
        installation.audit(report)
    return report


def _measure_a_year(installation: Installation, report: Report, seconds: float) -> None:
    crowd, paced = installation.crowd, f"50 people, a request every {HUMAN_PAUSE} s each"
    installation.warm_up()
    report.show("One person at a time, no pauses", Row().add(crowd.work_in_turns, seconds))
    report.show(paced, Row().add(crowd.work_together, seconds, HUMAN_PAUSE))
    report.show("50 people, no pauses", Row().add(crowd.work_together, seconds))
    for talks, steps in zip(crowd.talks, STEPS_AHEAD, strict=False):
        crowd.sign_past_year(talks, steps)
    installation.await_seals()
    start, also = len(crowd.ledger), "with returns and amendments"
    report.show(f"{paced}, {also}", Row().add(crowd.work_together, seconds, HUMAN_PAUSE))
    row = Row()
    # On a slow machine one stretch may end before any amendment has its three signatures.
    for _stretch in range(5):
        row.add(crowd.work_together, seconds)
        written = Counter(model for model, _facts in crowd.ledger[start:])
        if written["MonthlyReturn"] and written["Contract"]:
            break
    else:
        report.faults.append("The rows did not both send a return and sign an amendment.")
    report.show(f"50 people, no pauses, {also}", row)


def previews(seconds: float) -> Report:
    """The row lasts until a preview arrives, so that it meets every stage of making one."""
    report = Report(f"One person's pages, while five preview a contract of {LONG_LINES:,} lines")
    with installed() as installation:
        crowd, arrived = installation.crowd, threading.Event()
        reader, talks = crowd.people[0], crowd.talks[-1]
        proposal, _offer = crowd.offer(talks, talks.negotiation, long_scenario())
        # A kept connection would stay with one of the server's processes, perhaps one with no preview.
        reader.visitor.headers["Connection"] = "close"
        Row().add(reader.keep_reading, seconds / 5)
        usual, beside = report.show("Alone", Row().add(reader.keep_reading, seconds)), Row()
        with ThreadPoolExecutor(5) as pool:
            asking = [pool.submit(_preview, person, proposal, arrived) for person in crowd.who_see(talks)]
            try:
                while not any(each.done() for each in asking):
                    beside.add(reader.keep_reading, seconds / 5)
            finally:
                arrived.set()
        for each in asking:
            each.result()
        report.show("Beside the previews", beside)
    median, slow = (beside.percentile(rank) / usual.percentile(rank) for rank in (50, 95))
    report.conclude(
        f"{median:.2f}× the usual median and {slow:.2f}× the usual 95th percentile "
        f"(target {TIMES_THE_USUAL}×), in the {beside.seconds:.0f} s until the first preview arrived.",
        max(median, slow) <= TIMES_THE_USUAL,
    )
    return report


def _preview(person: Person, proposal: str, arrived: threading.Event) -> None:
    """Whoever finds the server busy asks again when told to, as their browser would."""
    deadline = time.monotonic() + PATIENCE
    while not arrived.is_set():
        response = person.visitor.get(f"/proposals/{proposal}/contract.pdf")
        if response.content.startswith(b"%PDF"):
            return
        if response.status_code != 429 or time.monotonic() > deadline:
            raise RuntimeError(f"No preview came. The last answer was {response.status_code}.")
        arrived.wait(int(response.headers["Retry-After"]))


def long_scenario() -> Json:
    """The district's lines many times over, each with other weights and stays."""
    document, chance = json.loads(DISTRICT), random.Random(1)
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


PARTS = {part.__name__: part for part in (releases, sqlite, postgresql, previews)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=PARTS, help="run only this one")
    parser.add_argument("--seconds", type=float, default=10, help="the length of a row")
    options = parser.parse_args()
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, shared by the servers, the database and the people.")
    parts = [PARTS[options.part]] if options.part else PARTS.values()
    if faults := [fault for part in parts for fault in part(options.seconds).faults]:
        sys.exit("\n".join(["\nFAILED", *faults]))


if __name__ == "__main__":
    main()
