"""Killing a process between the writes of one act. `benchmarks.crashes` does the same to PostgreSQL."""

import contextlib
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import requests
from django.apps import apps
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from negotiation.models import Agreement, Event, Lock, Negotiation
from negotiation.models.operations import Heartbeat
from negotiation.models.signing.contracts import Contract
from negotiation.operations import queue
from negotiation.operations.backups import rows
from tests import settling, splits
from tests.cast import PASSWORD
from tests.installed import ROOT, Visitor, wait_until


def everything():
    return {label: list(rows.read(table)) for label, table in rows.tables(apps).items()}


class Killer:
    """Kills a site's server in a request, and its worker in a task."""

    def __init__(self, site):
        self.site = site
        site.program = Path(__file__).with_name("mortal.py")
        site.environment["PYTHONPATH"] = str(ROOT)

    def serve(self):
        self.server = self.site.serve("--no-worker", "--processes", 1)

    def in_request(self, statement, send):
        """Sees that nothing is left of the request and nothing else is lost. The site is then up again."""
        before = everything()
        with ThreadPoolExecutor(1) as pool, self._stopping_after(statement) as reached:
            answer = pool.submit(send)
            wait_until(lambda: reached.exists() or answer.done(), "the act has written")
            assert reached.exists(), answer.result().text
            self.kill(self.server)
        self.recover(answer)
        assert everything() == before

    def in_task(self, statement):
        with self._stopping_after(statement) as reached:
            worker = self.site.start("worker")
            wait_until(reached.exists, "the task has written")
            self.kill(worker)
            assert DBTaskResult.objects.running().count() == 1
            # As the next half minute would leave it.
            Heartbeat.objects.update(seen_at=timezone.now() - queue.DEAD_AFTER)

    def kill(self, process):
        os.killpg(process.pid, signal.SIGKILL)
        assert process.wait() == -signal.SIGKILL

    def recover(self, answer):
        assert isinstance(answer.exception(), requests.ConnectionError)
        self.serve()

    def resume_work(self):
        return self.site.start("worker")

    @contextlib.contextmanager
    def _stopping_after(self, statement):
        draft, reached = self.site.folder / "fuse.new", self.site.folder / "reached"
        draft.write_text(statement)
        draft.rename(self.site.folder / "fuse")
        try:
            yield reached
        finally:
            reached.unlink(missing_ok=True)


def end_a_year(cast, killer):
    """Each act is cut short as it records its last event, and then made again. Yields each that held."""
    year = settling.ready_year(cast)
    # The contract's own PDF, which nothing here reads.
    DBTaskResult.objects.all().delete()
    killer.serve()
    administration, management = (
        Visitor(killer.site.url).log_in(name, PASSWORD) for name in ("administration", "management")
    )

    def twice(visitor, path, body, event):
        def send():
            return visitor.post(f"/api/v1/{path}", json=body)

        killer.in_request(f"INSERT INTO \"negotiation_event\".*'{event}'", send)
        answer = send()
        assert (answer.ok, Event.objects.filter(kind=event).count()) == (True, 1), answer.text
        return answer.json()

    first = twice(administration, f"negotiations/{year.pk}/settlements/", {}, "settlement_proposed")
    assert Agreement.objects.get(kind="settlement").terms_hash == first["terms_hash"]
    yield "Proposing a settlement"

    lines = settling.month_lines(settling.agreed_in(cast, year), 12)
    december = {"month": 12, "lines": [{"code": line["code"], "cases": line["cases"] + 1} for line in lines]}
    assert (
        twice(management, f"negotiations/{year.pk}/returns/", december, "returns_corrected")["version"] == 2
    )
    assert Agreement.objects.get(kind="settlement").voided_at
    yield "A return, which voids that settlement"

    settling.confirm(cast, year, "Audited", mean_stay=None)
    settlement = settling.propose(cast, year)
    cast.sign(settlement, cast.administration, cast.direction)
    proof = {"terms_hash": settlement.terms_hash, "password": PASSWORD}
    signed = twice(management, f"agreements/{settlement.pk}/sign/", proof, "document_fully_signed")
    document = Contract.objects.filter(agreement=settlement)
    assert (settlement.signatures.count(), str(document.get().pk)) == (3, signed["contract"])
    yield "A settlement's last signature"

    splits.newcomer()
    amounts = {"COM": 19_000_000, "UNI": 19_500_000, "NEW": 2_000_000}
    fixed = splits.by_hospital(**{code: {"fixed": amount} for code, amount in amounts.items()})
    split = splits.start(cast, 50_000_000, hospitals=fixed, **splits.PRICES)
    seen = administration.get(f"/api/v1/splits/{split.pk}/preview/").json()["fingerprint"]
    twice(administration, f"splits/{split.pk}/apply/", {"fingerprint": seen}, "split_applied")
    assert dict(Lock.objects.values_list("round__negotiation__hospital__code", "level")) == amounts
    assert Negotiation.objects.filter(year=splits.YEAR).count() == 3
    yield "Applying a split"

    killer.in_task("INSERT INTO \"negotiation_event\".*'document_sealed'")
    assert (document.get().is_sealed, document.get().versions.count()) == (False, 0)
    killer.resume_work()
    wait_until(lambda: document.get().is_sealed, "the settlement is sealed")
    assert (document.get().versions.count(), Event.objects.filter(kind="document_sealed").count()) == (1, 1)
    yield "Sealing the settlement"
