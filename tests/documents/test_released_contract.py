"""The demo's invented contract as version 1.0 sealed it. Every later version must verify this very file."""

from pathlib import Path

import pytest
from django.urls import reverse

from negotiation.documents.signing.document import document_of
from negotiation.documents.signing.verification import Outcome, verify_file
from negotiation.operations.backups.restore import restore_backup
from tests.documents import pki, reading
from tests.operations.test_released_backup import BACKUP, FACTS

pytestmark = pytest.mark.both_databases

PDF = (Path(__file__).parents[1] / "released" / "1.0" / "contract.pdf").read_bytes()


def test_poppler_finds_it_validly_signed_over_the_whole_document():
    report = reading.pdfsig(PDF)
    assert "Signature is Valid" in report
    assert "Total document signed" in report


def test_it_verifies_wherever_its_backup_is_restored(transactional_db, settings, client):
    settings.SECRET_KEY = FACTS["secret_key"]
    restore_backup(BACKUP)
    settings.SECRET_KEY = "the secret key of another server, which never had the first one"
    verdict = verify_file(PDF)
    assert verdict.outcome == Outcome.STORED
    assert verify_file(pki.Identity("Archivo").sign(PDF)).outcome == Outcome.SIGNED_ELSEWHERE
    assert verify_file(pki.with_byte_changed(PDF, 2000)).outcome == Outcome.ALTERED
    assert verify_file(pki.updated(PDF, pki.paint_over_first_page)).outcome == Outcome.ALTERED
    assert client.post(reverse("verify"), {"code": verdict.contract.code, "download": "1"}).content == PDF
    terms = verdict.contract.agreement.terms
    assert terms["total_in_words"] in document_of(terms).body()
