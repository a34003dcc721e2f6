"""Real processes, killed between two writes of one act."""

import os
import signal
import subprocess
import uuid

import pytest
from django.db import connection

from negotiation.actions.hospitals.imports.outcome import outcome_of
from negotiation.actions.negotiating import offers
from negotiation.models import Event, Offer, PastActivity, Signature
from negotiation.models.hospitals.imports import Import, ImportPiece
from negotiation.models.operations import Heartbeat
from negotiation.models.signing.contracts import Contract, ContractVersion
from negotiation.operations import queue
from tests.cast import PASSWORD
from tests.installed import PATIENCE, Visitor, wait_until
from tests.operations.kills import Killer, end_a_year


@pytest.fixture
def killer(site):
    return Killer(site)


def test_an_offer_cut_short_leaves_the_last_one_on_the_table(cast, site, killer):
    earlier, proposal = cast.offer(), cast.shared()
    for endorser in (cast.management, cast.direction):
        offers.endorse(actor=endorser, proposal=proposal)
    killer.serve()
    visitor = Visitor(site.url).log_in("management", PASSWORD)

    def offer():
        return visitor.post(f"/api/v1/proposals/{proposal.pk}/offer/", json={})

    killer.in_request('INSERT INTO "negotiation_notification"', offer)
    assert Offer.objects.get(state="open") == earlier
    assert offer().status_code == 201
    site.kill()
    assert (Offer.objects.get(state="open").proposal, Offer.objects.count()) == (proposal, 2)


@pytest.mark.both_databases
def test_the_last_signature_and_its_seal_each_happen_exactly_once(cast, site, killer):
    agreement = cast.agreement()
    cast.sign(agreement, cast.administration, cast.direction)
    killer.serve()
    visitor = Visitor(site.url).log_in("management", PASSWORD)

    def sign():
        body = {"terms_hash": agreement.terms_hash, "password": PASSWORD}
        return visitor.post(f"/api/v1/agreements/{agreement.pk}/sign/", json=body)

    killer.in_request('INSERT INTO "negotiation_contract"', sign)
    assert sign().status_code == 200
    site.kill()
    assert (Signature.objects.count(), Contract.objects.count()) == (3, 1)

    events = Event.objects.count()
    killer.in_task('INSERT INTO "negotiation_contractversion"')
    assert (ContractVersion.objects.count(), Contract.objects.get().is_sealed) == (0, False)
    site.start("worker")
    wait_until(lambda: Contract.objects.get().is_sealed, "another worker seals it")
    assert (ContractVersion.objects.count(), Event.objects.count()) == (1, events + 1)


def test_a_return_a_settlement_and_a_split_cut_short_each_happen_whole_and_once(cast, killer):
    assert len(list(end_a_year(cast, killer))) == 5


def test_an_import_cut_short_at_each_step_keeps_the_year_as_it_was(cast, site, killer):
    killer.serve()
    visitor = Visitor(site.url).log_in("management", PASSWORD)

    def upload(discharges):
        table = f"Servicio;Tipo GRD;Altas;Estancias;Peso Total\nPediatría;Médico;{discharges};900;300\n"
        form, file = {"key": str(uuid.uuid4())}, {"file": ("altas.csv", table.encode())}
        return visitor.post(f"/hospitals/{cast.hospital.pk}/import/", form, files=file)

    def confirm():
        return visitor.post(f"/imports/{Import.objects.get().pk}/", {"revision": 1, "year": 2026})

    def discharges():
        return list(PastActivity.objects.values_list("cases", flat=True))

    upload(200)
    while queue.run_next("test"):
        pass
    confirm()
    assert discharges() == [200]

    killer.in_request('INSERT INTO "negotiation_importpiece"', lambda: upload(250))
    assert (Import.objects.count(), ImportPiece.objects.count()) == (0, 0)
    upload(250)
    killer.in_task('UPDATE "negotiation_import" SET "attempts"')
    worker = site.start("worker")
    wait_until(lambda: Import.objects.get().outcome, "another worker takes the import up")
    # The file may be what killed the first worker, so it is not read again.
    assert outcome_of(Import.objects.get()).problem
    assert (discharges(), ImportPiece.objects.count()) == ([200], 0)
    Import.objects.all().delete()
    upload(250)
    wait_until(lambda: Import.objects.get().outcome, "that worker reads the file sent again")
    worker.terminate()
    worker.wait(PATIENCE)

    killer.in_request('INSERT INTO "negotiation_pastactivity"', confirm)
    assert discharges() == [200]
    confirm()
    assert (discharges(), Import.objects.count(), ImportPiece.objects.count()) == ([250], 0, 0)


def test_serve_replaces_its_worker(site):
    site.serve("--processes", 1)
    first = wait_until(Heartbeat.objects.first, "the worker starts")
    os.kill(worker_of(site.processes[0]), signal.SIGKILL)
    wait_until(Heartbeat.objects.exclude(pk=first.pk).exists, "another starts")


def worker_of(server):
    listing = subprocess.check_output(["ps", "-A", "-ww", "-o", "pid=,args="], text=True)
    (line,) = (line for line in listing.splitlines() if line.endswith(f"worker --parent={server.pid}"))
    return int(line.split()[0])


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has no connection to lose.")
@pytest.mark.both_databases
def test_the_server_and_the_worker_outlive_their_connections(cast, site):
    site.serve("--processes", 1)
    worker = wait_until(Heartbeat.objects.first, "the worker starts")
    visitor = Visitor(site.url).log_in("management", PASSWORD)
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity"
            " WHERE datname = current_database() AND pid <> pg_backend_pid()"
        )
        assert cursor.rowcount >= 2
    assert visitor.get("/").status_code == 200
    cast.signed()
    wait_until(lambda: Contract.objects.get().is_sealed, "the contract is sealed")
    assert Heartbeat.objects.get() == worker
