"""Whose time counts, and the timestamp servers that a seal can use."""

import datetime
import functools
import io
import socket

import pytest
from asn1crypto import tsp
from cryptography.x509.oid import ExtendedKeyUsageOID
from django.urls import reverse
from django.utils import timezone
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers

from negotiation.actions.signing import sealing
from negotiation.actions.signing.outside_signatures import add_signed_version
from negotiation.documents.pdf import render_html
from negotiation.documents.signing.signatures import run
from negotiation.documents.signing.verification import signatures_of, verify_file
from negotiation.models.signing.contracts import Contract
from tests.cast import refused
from tests.documents import pki, reading
from tests.documents.sealed import pdf_of

AUTHORITY = pki.authority()
MANAGER = pki.Identity("Gerencia", issuer=AUTHORITY)
NOT_BELIEVED = {
    "home-made": {},
    "home-made and backdated": {"days_ago": 500},
    "before the seal": {"issuer": AUTHORITY, "days_ago": 500},
    "in the future": {"issuer": AUTHORITY, "days_ago": -1},
    "a person's certificate": {"issuer": AUTHORITY, "purpose": ExtendedKeyUsageOID.EMAIL_PROTECTION},
    "an expired authority": {"issuer": AUTHORITY, "days": (-900, -1)},
}


@pytest.fixture
def seal(cast, monkeypatch, settings, tmp_path):
    (tmp_path / "authority.pem").write_bytes(AUTHORITY.pem())
    settings.TRUSTED_CERTIFICATES = str(tmp_path)
    monkeypatch.setattr(sealing, "render", lambda document: render_html("<html lang=es><title>C</title>C"))

    def seal_one():
        sealing.seal_contract(cast.signed().contract.id)
        return Contract.objects.get()

    return seal_one


def with_document_timestamp(pdf, timestamper):
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    return run(signers.PdfTimeStamper(timestamper).async_timestamp_pdf(writer, "sha256")).getvalue()


def last_signature(pdf):
    return verify_file(pdf).judged_signatures[-1]


def test_only_a_trusted_authoritys_time_counts_and_none_before_the_seal(seal, client):
    pdf = pdf_of(seal())
    assert last_signature(MANAGER.sign(pdf, timestamper=pki.timestamper(AUTHORITY)))["timestamped"]
    for case, options in NOT_BELIEVED.items():
        signed = MANAGER.sign(pdf, timestamper=pki.timestamper(**options))
        found = last_signature(signed)
        assert (found["timestamped"], found["has_ignored_timestamp"]) == (False, True), case
        assert abs(found["signed_at"] - timezone.now()) < datetime.timedelta(hours=1), case
    found = last_signature(with_document_timestamp(pdf, pki.timestamper(days_ago=500)))
    assert (found["kind"], found["timestamped"], found["signed_at"]) == ("timestamp", False, None)
    page = client.post(
        reverse("verify"), {"file": io.BytesIO(signed)}, headers={"Accept-Language": "en"}
    ).text
    assert "Its timestamp does not count" in page
    assert "with a timestamp" not in page


def test_no_backdating_gets_an_expired_certificate_accepted(cast, seal, monkeypatch):
    contract, expired = seal(), pki.Identity("Gerencia", issuer=AUTHORITY, days=(-600, -400))
    files = [
        expired.sign(pdf_of(contract), timestamper=pki.timestamper(issuer, days_ago=500))
        for issuer in (None, AUTHORITY)
    ]

    class Backdated(datetime.datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.datetime.now(tz) - datetime.timedelta(days=500)

    monkeypatch.setattr("pyhanko.sign.signers.pdf_signer.datetime", Backdated)
    for data in [*files, expired.sign(pdf_of(contract))]:
        with refused("file") as raised:
            add_signed_version(actor=cast.management, contract=contract, data=data)
        assert raised.value.problems[0].code == "certificate_not_in_force"


def test_a_trusted_timestamp_keeps_a_signature_good_after_its_certificate_expires(seal, monkeypatch):
    pdf, signer = pdf_of(seal()), pki.Identity("Gerencia", issuer=AUTHORITY, days=(-1, 10))
    plain = signer.sign(pdf)
    stamped = signer.sign(pdf, timestamper=pki.timestamper(AUTHORITY))
    stamped_later = with_document_timestamp(plain, pki.timestamper(AUTHORITY))
    next_month = timezone.now() + datetime.timedelta(days=30)
    monkeypatch.setattr(timezone, "now", lambda: next_month)
    assert not verify_file(plain).is_authentic
    for data in (stamped, stamped_later):
        assert verify_file(data).judged_signatures[1]["is_trusted"]


def test_a_version_that_the_first_release_described_is_judged_alike(cast, seal):
    contract = seal()
    data = MANAGER.sign(pdf_of(contract), box=pki.MARGIN, timestamper=pki.timestamper(days_ago=500))
    version = add_signed_version(actor=cast.management, contract=contract, data=data)
    today = version.signatures
    version.signatures = [{"kind": each["kind"], "timestamped": True} for each in today]
    assert signatures_of(version) == today


def granted_with_modifications(request):
    reply = tsp.TimeStampResp.load(pki.timestamp_reply(request))
    return tsp.TimeStampResp({"status": {"status": 1}, "time_stamp_token": reply["time_stamp_token"]}).dump()


@pytest.mark.parametrize(
    "server",
    [
        {"reply": granted_with_modifications},
        {"media_type": "application/timestamp-reply; charset=UTF-8"},
        {"media_type": "application/timestamp-response"},
    ],
    ids=["grantedWithMods", "charset", "response"],
)
def test_the_replies_that_servers_give_are_taken(seal, settings, server):
    with pki.loopback_server(**server) as (settings.TIMESTAMP_URL, _):
        pdf = pdf_of(seal())
    assert "Signature is Valid" in reading.pdfsig(pdf)
    # Being the server in the settings does not make it trusted.
    assert last_signature(pdf)["has_ignored_timestamp"]


def test_the_server_is_reached_through_the_proxy(seal, settings, monkeypatch):
    reply = functools.partial(pki.timestamp_reply, issuer=AUTHORITY)
    with socket.socket() as closed, pki.loopback_server(reply) as (proxy, asked):
        closed.bind(("127.0.0.1", 0))
        settings.TIMESTAMP_URL = f"http://127.0.0.1:{closed.getsockname()[1]}/tsa"
        monkeypatch.setenv("http_proxy", proxy)
        monkeypatch.setenv("no_proxy", "")
        contract = seal()
    assert set(asked) == {settings.TIMESTAMP_URL}
    assert last_signature(pdf_of(contract))["timestamped"]
