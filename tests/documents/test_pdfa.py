"""People are told when a signature leaves a version that is no longer PDF/A."""

import io

import pytest
from django.core.management import call_command
from django.urls import reverse
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko.stamp import NoOpStampStyle

from negotiation.documents.signing.signatures import run
from negotiation.documents.signing.verification import verify_file
from tests.documents import pki, reading
from tests.documents.sealed import pdf_of, sealed_contract

MANAGER = pki.Identity("Gerencia")


@pytest.fixture
def contract(cast, monkeypatch):
    return sealed_contract(cast, monkeypatch)


def signed(pdf, change=None, **field):
    """`change` is given the signature's widget before it is signed, and nothing is drawn in it."""
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    fields.append_signature_field(writer, fields.SigFieldSpec("Firma", on_page=-1, **field))
    metadata, style = signers.PdfSignatureMetadata(field_name="Firma"), NoOpStampStyle()
    if change:
        change(writer.root["/AcroForm"]["/Fields"][-1], writer)
    return run(
        signers.PdfSigner(metadata, MANAGER.signer(), stamp_style=style).async_sign_pdf(writer)
    ).getvalue()


def drawn_with(resources):
    def draw(widget, writer):
        drawing = generic.StreamObject({"/Resources": resources(writer)}, stream_data=b"0 0 9 9 re f")
        widget["/AP"] = generic.DictionaryObject({"/N": writer.add_object(drawing)})

    return draw


def entries(**values):
    return generic.DictionaryObject({f"/{key}": value for key, value in values.items()})


def embedded_font(writer):
    descriptor = entries(FontFile2=writer.add_object(generic.StreamObject(stream_data=b"glyphs")))
    return entries(Font=entries(F1=entries(BaseFont=generic.pdf_name("/Own"), FontDescriptor=descriptor)))


def image(**properties):
    return drawn_with(lambda writer: entries(XObject=entries(Im1=entries(**properties))))


CASES = {
    "invisible": (True, MANAGER.sign),
    "an embedded font": (True, lambda pdf: signed(pdf, drawn_with(embedded_font), box=pki.MARGIN)),
    "a font that is not embedded": (False, lambda pdf: MANAGER.sign(pdf, box=pki.MARGIN)),
    "CMYK": (
        False,
        lambda pdf: signed(pdf, image(ColorSpace=generic.pdf_name("/DeviceCMYK")), box=pki.MARGIN),
    ),
    "smoothed": (
        False,
        lambda pdf: signed(pdf, image(Interpolate=generic.BooleanObject(True)), box=pki.MARGIN),
    ),
    "hidden": (
        False,
        lambda pdf: signed(pdf, invis_sig_settings=fields.InvisSigSettings(set_hidden_flag=True)),
    ),
    "not printed": (
        False,
        lambda pdf: signed(pdf, invis_sig_settings=fields.InvisSigSettings(set_print_flag=False)),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_what_keeps_the_format_and_what_does_not(contract, case):
    keeps, sign = CASES[case]
    assert [each["keeps_pdfa"] for each in verify_file(sign(pdf_of(contract))).signatures] == [True, keeps]


def test_the_pages_the_api_and_the_command_say_so(cast, contract, client, tmp_path, capsys):
    client.force_login(cast.management)
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    address, visible = reverse("contract", args=[contract.pk]), MANAGER.sign(pdf_of(contract), box=pki.MARGIN)
    assert " no " in reading.poppler("pdffonts", visible), "Poppler too finds a font that is not embedded"
    page = client.post(address, {"file": io.BytesIO(MANAGER.sign(pdf_of(contract)))}, follow=True)
    assert "PDF/A" not in page.text
    assert client.post(address, {"file": io.BytesIO(visible)}, follow=True).text.count("no longer PDF/A") == 2
    assert "no longer PDF/A" in client.post(reverse("verify"), {"file": io.BytesIO(visible)}).text
    versions = client.get(f"/api/v1/contracts/{contract.pk}/").json()["versions"]
    assert [version["is_pdfa"] for version in versions] == [True, True, False]
    (tmp_path / "signed.pdf").write_bytes(visible)
    call_command("verify_contract", tmp_path / "signed.pdf")
    assert "no longer PDF/A" in capsys.readouterr().out
