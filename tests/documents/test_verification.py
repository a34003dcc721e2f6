import io
import random

import pytest
from django.core.management import CommandError, call_command

from negotiation.documents.pdf import render_html
from negotiation.documents.signing.verification import Outcome, verify_file
from negotiation.errors import Invalid
from tests.documents import pki, reading
from tests.documents.sealed import pdf_of, sealed_contract


@pytest.fixture
def contract(cast, monkeypatch):
    return sealed_contract(cast, monkeypatch)


@pytest.fixture
def command(tmp_path):
    def call(data, *options):
        path, output = tmp_path / "contrato.pdf", io.StringIO()
        path.write_bytes(data)
        call_command("verify_contract", str(path), *options, stdout=output)
        return output.getvalue()

    return call


def is_authentic(data):
    try:
        return verify_file(data).is_authentic
    except Invalid:
        return False


def test_the_sealed_file_is_authentic(contract):
    verdict = verify_file(pdf_of(contract))
    assert (verdict.outcome, verdict.contract, verdict.version.number) == (Outcome.STORED, contract, 1)


def test_a_changed_byte_fails_wherever_it_is(contract):
    pdf = pdf_of(contract)
    # The signature's zero padding is the one part of the file that the signature does not cover.
    padding = pdf.rindex(b"0000>")
    positions = [0, len(pdf) - 1, padding, *random.Random(7).sample(range(len(pdf)), 150)]
    assert [place for place in positions if is_authentic(pki.with_byte_changed(pdf, place))] == []
    verdict = verify_file(pki.with_byte_changed(pdf, 2000))
    assert (verdict.outcome, verdict.contract) == (Outcome.ALTERED, None)


def test_a_page_changed_by_an_appended_update_fails(contract):
    changed = pki.updated(pdf_of(contract), pki.paint_over_first_page)
    assert "Signature is Valid" in reading.pdfsig(changed), "the seal alone does not give it away"
    assert verify_file(changed).outcome == Outcome.ALTERED


@pytest.mark.parametrize("tail", [b"\n", b"% note\n", bytes(5000), b"startxref\n0\n%%EOF\n"], ids=range(4))
def test_bytes_after_the_end_fail(contract, tail):
    assert verify_file(pdf_of(contract) + tail).outcome == Outcome.ALTERED


def test_a_damaged_addition_is_never_authentic_and_never_crashes(contract):
    pdf = pdf_of(contract)
    signed = pki.Identity("Gerencia").sign(pdf)
    start = signed.index(b"/Contents <", len(pdf))
    covered = [*range(len(pdf), start), *range(signed.index(b">", start), len(signed))]
    places = random.Random(7).sample(covered, 25)
    assert [place for place in places if is_authentic(pki.with_byte_changed(signed, place))] == []


def test_signatures_added_elsewhere_and_never_uploaded_are_reported(contract):
    verdict = verify_file(pki.Identity("Intervención").sign(pdf_of(contract)))
    assert (verdict.outcome, verdict.contract, verdict.version) == (Outcome.SIGNED_ELSEWHERE, contract, None)
    assert [each["name"] for each in verdict.judged_signatures] == ["Contrato-Programa", "Intervención"]


def test_another_pdf_is_unknown_even_if_validly_signed(contract):
    other = pki.Identity("Contrato-Programa").sign(render_html("<html lang=es><title>Otro</title>Otro").pdf)
    assert verify_file(other).outcome == Outcome.UNKNOWN


def test_the_command_reports_an_authentic_file(contract, command):
    report = command(pdf_of(contract))
    assert report.startswith("This is a contract of this installation, unaltered.")
    assert "Hospital Comarcal · 2027" in report
    assert "7K2M-9QXD-4T8W-B3NF-6HJC-5RVZ" in report
    assert "Issued by this installation" in report
    assert command(pdf_of(contract), "--language", "es").startswith("Es un contrato de esta instalación")


def test_the_command_fails_with_a_status_for_each_kind_of_fault(contract, command, tmp_path):
    with pytest.raises(CommandError, match="has been altered") as altered:
        command(pki.with_byte_changed(pdf_of(contract), 2000))
    with pytest.raises(CommandError, match="is not a PDF") as unreadable:
        command(b"")
    with pytest.raises(CommandError, match="No such file") as missing:
        call_command("verify_contract", str(tmp_path / "missing.pdf"))
    assert [caught.value.returncode for caught in (altered, unreadable, missing)] == [1, 2, 2]
