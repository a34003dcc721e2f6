import datetime
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import DatabaseError, connection, transaction
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from negotiation.actions.signing import sealing
from negotiation.actions.signing.sealing import retry_due_seals, retry_sealing, seal_contract
from negotiation.documents.pdf import render_html
from negotiation.documents.signing import certificates, seal
from negotiation.documents.signing.document import document_of
from negotiation.documents.signing.verification import verify_file
from negotiation.errors import Forbidden
from negotiation.models import Administration, Event
from negotiation.models.operations import Heartbeat
from negotiation.models.signing.contracts import Contract, ContractVersion, OwnCertificate
from negotiation.operations import queue
from tests.documents import pki, reading
from tests.documents.sealed import pdf_of


@pytest.fixture
def one_page(monkeypatch):
    """These tests are about the seal, and the whole document takes seconds to lay out."""
    monkeypatch.setattr(sealing, "render", lambda document: render_html("<html lang=es><title>C</title>C"))


def sealed(agreement):
    seal_contract(agreement.contract.id)
    return Contract.objects.get(agreement=agreement)


def another_agreement(cast, year):
    return cast.signed(cast.offer(negotiation=cast.open(cast.hospital, year)))


def queued_seals():
    return DBTaskResult.objects.filter(task_path__endswith="seal_in_background", status="READY").count()


def work_the_queue():
    while queue.run_next("test"):
        pass


def test_the_last_signature_leads_to_a_seal_that_poppler_accepts(cast):
    agreement = cast.agreement()
    cast.sign(agreement, cast.administration, cast.management)
    assert (Contract.objects.count(), queued_seals()) == (0, 0)
    cast.sign(agreement, cast.direction)
    work_the_queue()
    contract = Contract.objects.get()
    report = reading.pdfsig(pdf_of(contract))
    for finding in ("Signature is Valid", "Total document signed", "ETSI.CAdES.detached", "SHA-256"):
        assert finding in report
    assert agreement.terms_hash in reading.text(pdf_of(contract))
    assert (contract.is_sealed, contract.attempts, contract.next_attempt_at) == (True, 1, None)


def test_what_changes_after_the_agreement_does_not_reach_the_document(cast):
    agreement = cast.signed()
    before = document_of(agreement.terms, agreement.signatures.all()).body()
    cast.hospital.name = cast.management.name = "Renombrado"
    cast.hospital.save()
    cast.management.save()
    Administration.objects.update(name="Renombrado")
    agreement.refresh_from_db()
    assert document_of(agreement.terms, agreement.signatures.all()).body() == before


@pytest.mark.both_databases
def test_a_sealed_contract_is_never_sealed_again_or_changed(cast, one_page):
    agreement = cast.signed()
    pdf = pdf_of(sealed(agreement))
    assert (sealed(agreement).attempts, pdf_of(agreement.contract)) == (1, pdf)
    for change in (
        lambda: ContractVersion.objects.update(pdf=b"other"),
        lambda: ContractVersion.objects.all().delete(),
        lambda: Contract.objects.update(code="0" * 24),
    ):
        with pytest.raises(DatabaseError), transaction.atomic():
            change()


def test_the_own_certificate_is_issued_once_and_its_key_is_not_stored_in_clear(cast):
    Administration.objects.update(name="Consejería de Sanidad de " + "ñ" * 150)
    first, second = certificates.seal_identity(), certificates.seal_identity()
    assert first.certificate == second.certificate
    assert "PRIVATE KEY" not in OwnCertificate.objects.get().encrypted_key


def test_the_own_certificate_is_renewed_before_it_expires(db, monkeypatch):
    first = certificates.seal_identity()
    later = first.certificate.not_valid_after_utc - datetime.timedelta(days=30)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert certificates.seal_identity().certificate.not_valid_after_utc > later + datetime.timedelta(
        days=3000
    )
    assert OwnCertificate.objects.count() == 2


def test_older_contracts_verify_after_the_certificate_or_the_secret_key_changes(
    cast, one_page, settings, tmp_path
):
    contracts = [sealed(cast.signed())]
    settings.SECRET_KEY = "that of another server, where the backup was restored" * 2
    contracts.append(sealed(another_agreement(cast, 2028)))
    authority = pki.authority()
    for year in (2029, 2030):
        pki.use_for_sealing(pki.Identity(f"Sello {year}", issuer=authority), settings, tmp_path)
        contracts.append(sealed(another_agreement(cast, year)))
    (tmp_path / "authority.pem").write_bytes(authority.pem())
    settings.TRUSTED_CERTIFICATES = str(tmp_path)
    verdicts = [verify_file(pdf_of(contract)) for contract in contracts]
    assert [verdict.contract for verdict in verdicts] == contracts
    seals = [verdict.judged_signatures[0] for verdict in verdicts]
    assert [(each["kind"], each["is_trusted"]) for each in seals] == [("own_seal", False)] * 2 + [
        ("seal", True)
    ] * 2
    assert len({each["fingerprint"] for each in seals}) == 4


@pytest.mark.parametrize(
    ("failure", "identity", "overrides"),
    [
        ("certificate_expired", {"days": (-9, -1)}, {}),
        ("certificate_not_yet_valid", {"days": (1, 9)}, {}),
        ("certificate_not_for_signing", {"usage": "key_encipherment"}, {}),
        ("certificate_unreadable", {}, {"SEAL_PASSWORD": "another"}),
        ("certificate_unreadable", {}, {"SEAL_CERTIFICATE": __file__}),
        ("certificate_missing", {}, {"SEAL_CERTIFICATE": __file__ + ".p12"}),
    ],
)
def test_a_bad_certificate_keeps_the_signatures_until_it_is_mended(
    cast, one_page, settings, tmp_path, failure, identity, overrides
):
    pki.use_for_sealing(pki.Identity("Sello", **identity), settings, tmp_path)
    for name, value in overrides.items():
        setattr(settings, name, value)
    agreement = cast.signed()
    contract = sealed(agreement)
    assert (contract.failure, contract.is_sealed, agreement.signatures.count()) == (failure, False, 3)
    assert not OwnCertificate.objects.exists()
    pki.use_for_sealing(pki.Identity("Sello"), settings, tmp_path)
    contract = sealed(agreement)
    assert (contract.failure, contract.is_sealed) == ("", True)


def test_a_timestamp_is_added_when_a_server_is_set(cast, one_page, settings):
    with pki.loopback_server() as (settings.TIMESTAMP_URL, asked):
        contract = sealed(cast.signed())
    assert asked
    assert contract.versions.get().signatures[0]["timestamp"]
    assert "Signature is Valid" in reading.pdfsig(pdf_of(contract))


def spoilt_reply(request):
    reply = pki.timestamp_reply(request)
    return pki.with_byte_changed(reply, len(reply) - 1)


@pytest.mark.parametrize(
    ("reply", "status"),
    [
        (pki.timestamp_reply, 503),
        (lambda request: b"<html>", 200),
        (lambda request: b"", 200),
        (lambda request: bytes.fromhex("30053003020102"), 200),  # A well-formed rejection.
        (spoilt_reply, 200),
        (lambda request: pki.timestamp_reply(request, days_ago=500), 200),
        (lambda request: threading.Event().wait(1.5) or b"", 200),
    ],
    ids=["error", "html", "empty", "rejected", "spoilt", "misdated", "slow"],
)
def test_a_faulty_timestamp_server_is_named_as_the_cause(
    cast, one_page, settings, monkeypatch, reply, status
):
    monkeypatch.setattr(seal, "TIMESTAMP_SECONDS", 1)
    with pki.loopback_server(reply, status=status) as (settings.TIMESTAMP_URL, _):
        contract = sealed(cast.signed())
    assert (contract.failure, contract.versions.count()) == ("timestamp", 0)


@pytest.mark.both_databases
def test_attempts_go_on_with_growing_pauses_until_one_works(cast, one_page, settings):
    settings.SEAL_CERTIFICATE = __file__
    cast.signed()
    pauses = []
    for _ in range(7):
        work_the_queue()
        retry_due_seals()
        assert queued_seals() == 0
        pauses.append(round((Contract.objects.get().next_attempt_at - timezone.now()).total_seconds(), -1))
        Contract.objects.update(next_attempt_at=timezone.now())
        retry_due_seals()
        retry_due_seals()
        assert queued_seals() == 1
    assert pauses == [10, 30, 90, 270, 810, 900, 900]
    settings.SEAL_CERTIFICATE = ""
    work_the_queue()
    news = Event.objects.filter(kind__contains="seal").order_by("created_at")
    assert [event.kind for event in news] == ["sealing_failed", "contract_sealed"]


def test_a_signer_may_cut_the_pause_short(cast, settings):
    settings.SEAL_CERTIFICATE = __file__
    contract = cast.signed().contract
    work_the_queue()
    with pytest.raises(Forbidden):
        retry_sealing(actor=cast.observer, contract=contract)
    retry_sealing(actor=cast.direction, contract=contract)
    retry_sealing(actor=cast.management, contract=contract)
    assert queued_seals() == 1


def test_an_unforeseen_error_is_recorded_and_retried(cast, monkeypatch):
    monkeypatch.setattr(sealing, "render", lambda document: 1 / 0)
    contract = sealed(cast.signed())
    assert contract.failure == "unexpected"
    assert contract.next_attempt_at < timezone.now() + datetime.timedelta(minutes=1)


def at_once(*jobs):
    barrier = threading.Barrier(len(jobs))

    def run(job):
        try:
            barrier.wait()
            job()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        list(pool.map(run, jobs))


def check_sealed_once():
    version = ContractVersion.objects.get()
    assert verify_file(bytes(version.pdf)).contract == Contract.objects.get()
    assert Event.objects.filter(kind="contract_sealed").count() == 1


@pytest.mark.django_db(transaction=True)
@pytest.mark.both_databases
def test_two_last_signatures_at_once_and_then_two_workers_leave_one_contract(cast, monkeypatch):
    agreement = cast.agreement()
    cast.sign(agreement, cast.administration)
    at_once(lambda: cast.sign(agreement, cast.management), lambda: cast.sign(agreement, cast.direction))
    assert queued_seals() == 1
    both_rendering = threading.Barrier(2)

    def render(document):
        both_rendering.wait(60)
        return render_html("<html lang=es><title>C</title>C")

    monkeypatch.setattr(sealing, "render", render)
    contract_id = Contract.objects.get().id
    at_once(lambda: seal_contract(contract_id), lambda: seal_contract(contract_id))
    check_sealed_once()
    assert (Contract.objects.get().attempts, OwnCertificate.objects.count()) == (2, 1)


WORKER = """
import os, sys, django
from django.conf import settings
os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
settings.DATABASES["default"]["NAME"], settings.SECRET_KEY, settings.TIMESTAMP_URL = sys.argv[1:]
django.setup()
from negotiation.operations import queue
while queue.run_next("doomed"):
    pass
"""


@pytest.mark.django_db(transaction=True)
@pytest.mark.both_databases
def test_a_worker_killed_while_sealing_leaves_one_contract(cast, one_page, settings, pytestconfig):
    cast.signed()
    sealing_now, killed = threading.Event(), threading.Event()

    def hold_the_worker(request):
        sealing_now.set()
        killed.wait(60)
        return b""

    with pki.loopback_server(hold_the_worker) as (address, _):
        arguments = [connection.settings_dict["NAME"], settings.SECRET_KEY, address]
        with subprocess.Popen(
            [sys.executable, "-c", WORKER, *arguments], cwd=pytestconfig.rootpath
        ) as worker:
            reached = sealing_now.wait(180)
            worker.kill()
        killed.set()
    assert reached
    assert (Contract.objects.get().attempts, ContractVersion.objects.count()) == (1, 0)
    long_ago = timezone.now() - datetime.timedelta(hours=1)
    Heartbeat.objects.all().delete()
    DBTaskResult.objects.filter(status="RUNNING").update(started_at=long_ago)
    Contract.objects.update(next_attempt_at=long_ago)
    # Both safety nets catch it, and so it is queued twice.
    queue.take_up_abandoned("test")
    retry_due_seals()
    assert queued_seals() == 2
    work_the_queue()
    check_sealed_once()
