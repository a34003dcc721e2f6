"""A long document is laid out in a process of its own."""

import shutil
import sys

import pytest

from negotiation.actions.signing.sealing import seal_contract
from negotiation.documents import pdf
from negotiation.models.signing.contracts import Contract
from tests.documents import reading

HTML = "<html lang=es><title>Año</title><p>Cirugía, 1.200 €<p style='break-before: page'>Firmas"


@pytest.fixture(autouse=True)
def everything_is_long(monkeypatch):
    monkeypatch.setattr(pdf, "MANY_ROWS", 0)


def test_it_comes_out_the_same_with_no_layout_in_this_process(monkeypatch, tmp_path):
    here = pdf._render_here(HTML)
    monkeypatch.delattr(pdf, "LeanHTML")
    monkeypatch.chdir(tmp_path)

    apart = pdf.render_html(HTML)

    assert (len(apart.printed_areas), apart.printed_areas) == (2, here.printed_areas)
    assert "Cirugía, 1.200 €" in reading.text(apart.pdf) == reading.text(here.pdf)


def test_a_layout_that_dies_stores_nothing_and_is_tried_again(cast, monkeypatch):
    contract = cast.signed().contract
    monkeypatch.setattr(sys, "executable", shutil.which("false"))

    seal_contract(contract.pk)

    contract = Contract.objects.get(pk=contract.pk)
    assert (contract.is_sealed, contract.failure, contract.versions.count()) == (False, "unexpected", 0)
    assert contract.next_attempt_at is not None
