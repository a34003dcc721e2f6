import datetime
import io

import pytest
from cryptography import x509
from cryptography.x509.oid import AuthorityInformationAccessOID
from django.utils import timezone
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko.sign.validation import DocumentSecurityStore

from negotiation.actions.signing import outside_signatures
from negotiation.actions.signing.outside_signatures import add_signed_version
from negotiation.documents.signing.reader import Reader
from negotiation.documents.signing.signatures import run
from negotiation.documents.signing.trust import judged
from negotiation.documents.signing.verification import MAX_BYTES, Outcome, verify_file
from negotiation.errors import Conflict, Forbidden, Invalid, NotFound
from negotiation.models import Event
from tests.documents import pki, reading
from tests.documents.sealed import pdf_of, sealed_contract

AUTHORITY = pki.authority()
MANAGER = pki.Identity("Gerencia del Hospital Comarcal", issuer=AUTHORITY)
DIRECTOR = pki.Identity("Dirección Médica del Hospital Comarcal")


@pytest.fixture
def contract(cast, monkeypatch):
    return sealed_contract(cast, monkeypatch)


@pytest.fixture
def upload(cast, contract):
    return lambda data: add_signed_version(actor=cast.management, contract=contract, data=data)


def trust(version):
    return [(each["name"], each["is_trusted"]) for each in judged(version.signatures, version.created_at)[1:]]


def test_each_signed_version_is_kept_beside_the_original(cast, contract, upload):
    original = pdf_of(contract)
    once = MANAGER.sign(original)
    twice = DIRECTOR.sign(once, field="Otra", box=pki.MARGIN)
    apart = DIRECTOR.sign(original)
    assert [upload(data).number for data in (once, twice, apart, once)] == [2, 3, 4, 2]
    assert [pdf_of(contract, number) for number in (1, 2, 3, 4)] == [original, once, twice, apart]
    assert [each["kind"] for each in contract.versions.get(number=3).signatures] == [
        "own_seal",
        *["signature"] * 2,
    ]
    assert verify_file(twice).outcome == Outcome.STORED
    assert reading.pdfsig(twice).count("Signature is Valid") == 3
    assert Event.objects.filter(kind="contract_version_added", actor=cast.management).count() == 3


def test_a_visible_signature_fits_in_the_space_left_for_it(contract, upload):
    left, text_ends, right, _ = contract.versions.get(number=1).printed_areas[-1][0]
    assert (
        upload(MANAGER.sign(pdf_of(contract), box=(left, text_ends - 90, right, text_ends - 1))).number == 2
    )


def test_trust_follows_the_list_of_the_day(contract, upload, settings, tmp_path):
    version = upload(DIRECTOR.sign(MANAGER.sign(pdf_of(contract)), field="Otra"))
    manager, director = "Gerencia del Hospital Comarcal", "Dirección Médica del Hospital Comarcal"
    assert trust(version) == [(manager, False), (director, False)]
    (tmp_path / "authority.pem").write_bytes(AUTHORITY.pem())
    (tmp_path / "damaged.crt").write_bytes(b"not a certificate")
    for place in (tmp_path, tmp_path / "authority.pem"):
        settings.TRUSTED_CERTIFICATES = str(place)
        assert trust(version) == [(manager, True), (director, False)]
    # Its certificate had expired by the time that the file arrived, whatever time the signer gave.
    assert not judged(version.signatures, timezone.now() + datetime.timedelta(days=400))[1]["is_trusted"]
    settings.TRUSTED_CERTIFICATES = str(tmp_path / "gone.pem")
    assert trust(version) == [(manager, False), (director, False)]


def test_an_authority_of_the_same_name_with_another_key_is_not_trusted(contract, upload, settings, tmp_path):
    namesake = pki.authority("Otra autoridad")
    namesake.name = AUTHORITY.name
    (tmp_path / "authority.pem").write_bytes(AUTHORITY.pem())
    settings.TRUSTED_CERTIFICATES = str(tmp_path)
    assert trust(upload(pki.Identity("Gerencia", issuer=namesake).sign(pdf_of(contract)))) == [
        ("Gerencia", False)
    ]


def test_no_address_in_a_certificate_is_fetched(contract, upload, settings, tmp_path):
    (tmp_path / "authority.pem").write_bytes(AUTHORITY.pem())
    settings.TRUSTED_CERTIFICATES = str(tmp_path)
    with pki.loopback_server(lambda request: b"") as (address, asked):
        place = x509.UniformResourceIdentifier(address)
        methods = (AuthorityInformationAccessOID.OCSP, AuthorityInformationAccessOID.CA_ISSUERS)
        extensions = [
            x509.AuthorityInformationAccess([x509.AccessDescription(method, place) for method in methods]),
            x509.CRLDistributionPoints([x509.DistributionPoint([place], None, None, None)]),
        ]
        signer = pki.Identity("Gerencia", issuer=AUTHORITY, extensions=extensions)
        assert trust(upload(signer.sign(pdf_of(contract)))) == [("Gerencia", True)]
    assert asked == []


def test_long_term_validation_data_and_a_timestamp_may_follow(contract, upload):
    def store_certificates(writer):
        DocumentSecurityStore.supply_dss_in_writer(writer, None, certs=[MANAGER.signer().signing_cert])

    with_store = pki.updated(MANAGER.sign(pdf_of(contract)), store_certificates)
    writer = IncrementalPdfFileWriter(io.BytesIO(with_store))
    stamped = run(signers.PdfTimeStamper(pki.timestamper()).async_timestamp_pdf(writer, "sha256")).getvalue()
    assert [each["kind"] for each in upload(with_store).signatures] == ["own_seal", "signature"]
    assert [each["kind"] for each in upload(stamped).signatures] == ["own_seal", "signature", "timestamp"]


def set_in_page_tree(key, value):
    def change(writer):
        writer.root["/Pages"][key] = value
        writer.update_container(writer.root["/Pages"])

    return change


def test_the_harmless_marks_that_itext_leaves_are_accepted(contract, upload):
    version_mark = set_in_page_tree("/ITXT", generic.pdf_string("2.1.7"))
    assert upload(MANAGER.sign(pki.with_object_freed(pdf_of(contract)), before=version_mark)).number == 2


def drop_first_pages_content(pdf):
    content = Reader(pdf).root["/Pages"]["/Kids"][0].raw_get("/Contents")
    return MANAGER.sign(pki.with_object_freed(pdf, content.idnum))


def add_note(writer):
    note = {"/Type": generic.pdf_name("/Annot"), "/Subtype": generic.pdf_name("/FreeText")}
    note["/Rect"] = generic.ArrayObject(map(generic.NumberObject, pki.MARGIN))
    annotation = generic.DictionaryObject({generic.pdf_name(key): value for key, value in note.items()})
    writer.register_annotation(writer.find_page_for_modification(0)[0], writer.add_object(annotation))


def add_empty_field(writer):
    fields.append_signature_field(writer, fields.SigFieldSpec("Vacía", box=pki.MARGIN))


def retitle(writer):
    writer.document_meta.title = "Anulado"


def first_tag(writer):
    return writer.root["/StructTreeRoot"]["/K"][0]["/K"][0]


def reword_for_screen_readers(writer):
    first_tag(writer)["/ActualText"] = generic.pdf_string("Anulado")
    writer.update_container(first_tag(writer))


def keep_validation_data_in_a_tag(writer):
    tag = first_tag(writer)
    tag.clear()
    tag["/Certs"] = generic.ArrayObject()
    writer.update_container(tag)
    writer.root["/DSS"] = generic.IndirectObject(tag.container_ref.idnum, 0, writer)
    writer.update_root()


def test_checking_a_signature_reads_no_tag(contract, upload, monkeypatch):
    """A long contract has 70,000, and anyone may ask for the check."""
    data, read, unpack = MANAGER.sign(pdf_of(contract)), [], Reader._get_object_from_stream

    def noting(*arguments, **options):
        found = unpack(*arguments, **options)
        read.append(found.get("/Type") if isinstance(found, dict) else None)
        return found

    monkeypatch.setattr(Reader, "_get_object_from_stream", noting)
    assert upload(data).number == 2
    assert "/Page" in read
    assert "/StructElem" not in read


def test_a_tag_may_be_written_again_unchanged(contract, upload):
    data = MANAGER.sign(pdf_of(contract), before=lambda writer: writer.update_container(first_tag(writer)))
    assert upload(data).number == 2


def spoil_signature(pdf):
    signed = MANAGER.sign(pdf)
    return signed.replace(b"(Firma)", b"(Forma)")


def redraw_signature(pdf):
    def redraw(writer):
        widget = writer.root["/AcroForm"]["/Fields"][-1]
        widget["/AP"]["/N"] = writer.add_object(generic.StreamObject(stream_data=b"0 0 9 9 re f"))
        writer.update_container(widget)

    return DIRECTOR.sign(MANAGER.sign(pdf, box=pki.MARGIN), field="Otra", before=redraw)


REFUSED = {
    "pages turned": (
        "changed",
        lambda pdf: MANAGER.sign(pdf, before=set_in_page_tree("/Rotate", generic.NumberObject(90))),
    ),
    "page emptied, then signed": ("changed", drop_first_pages_content),
    "earlier signature redrawn": ("changed", redraw_signature),
    "page changed, then signed": ("changed", lambda pdf: MANAGER.sign(pdf, before=pki.paint_over_first_page)),
    "signed, then page changed": (
        "changed",
        lambda pdf: pki.updated(MANAGER.sign(pdf), pki.paint_over_first_page),
    ),
    "page changed, not signed": ("changed", lambda pdf: pki.updated(pdf, pki.paint_over_first_page)),
    "tag reworded": ("changed", lambda pdf: MANAGER.sign(pdf, before=reword_for_screen_readers)),
    "tag overwritten": ("changed", lambda pdf: MANAGER.sign(pdf, before=keep_validation_data_in_a_tag)),
    "note added": ("changed", lambda pdf: MANAGER.sign(pdf, before=add_note)),
    "empty field added": ("changed", lambda pdf: MANAGER.sign(pdf, before=add_empty_field)),
    "title changed": ("changed", lambda pdf: MANAGER.sign(pdf, before=retitle)),
    "saved again after signing": (
        "changed",
        lambda pdf: pki.updated(MANAGER.sign(pdf), lambda w: w.update_root()),
    ),
    "signature over the text": (
        "covers_text",
        lambda pdf: MANAGER.sign(pdf, page=0, box=(100, 500, 400, 600)),
    ),
    "signature over the footer": ("covers_text", lambda pdf: MANAGER.sign(pdf, box=(60, 20, 400, 60))),
    "signature spoilt": ("bad_signature", spoil_signature),
    "weak digest": ("weak_signature", lambda pdf: MANAGER.sign(pdf, digest="sha1")),
    "expired": ("certificate_not_in_force", lambda pdf: pki.Identity("Gerencia", days=(-9, -1)).sign(pdf)),
    "byte changed": ("not_the_sealed_file", lambda pdf: pki.with_byte_changed(MANAGER.sign(pdf), 2000)),
    "cut short": ("broken", lambda pdf: MANAGER.sign(pdf)[:-300]),
    "text after the end": ("broken", lambda pdf: MANAGER.sign(pdf) + b"1 0 obj\n" * 300),
    "half a file": ("broken", lambda pdf: pdf[:3000]),
    "unsigned": ("no_signature", lambda pdf: pdf),
    "not a PDF": ("not_a_pdf", lambda pdf: b"PK\x03\x04" + bytes(2000)),
    "too large": ("too_large", lambda pdf: pdf + bytes(MAX_BYTES)),
}


@pytest.mark.parametrize("case", REFUSED)
def test_anything_but_added_valid_signatures_is_refused(contract, upload, case):
    code, make = REFUSED[case]
    data = make(pdf_of(contract))
    with pytest.raises(Invalid) as caught:
        upload(data)
    assert [(problem.path, problem.code) for problem in caught.value.problems] == [("file", code)]
    assert contract.versions.count() == 1
    if case not in {"unsigned", "half a file", "not a PDF", "too large"}:
        assert verify_file(data).outcome == Outcome.ALTERED


def test_only_the_signing_roles_of_this_contract_may_upload(cast, contract):
    data = MANAGER.sign(pdf_of(contract))
    for actor, error in [
        (cast.observer, Forbidden),
        (cast.other_management, NotFound),
        (cast.superuser, NotFound),
    ]:
        with pytest.raises(error):
            add_signed_version(actor=actor, contract=contract, data=data)
    assert contract.versions.count() == 1


def test_versions_are_limited(contract, upload, monkeypatch):
    monkeypatch.setattr(outside_signatures, "MAX_VERSIONS", 2)
    upload(MANAGER.sign(pdf_of(contract)))
    with pytest.raises(Conflict, match="at most 2 versions"):
        upload(DIRECTOR.sign(pdf_of(contract)))


def test_nothing_is_added_to_a_contract_that_is_not_sealed(cast):
    with pytest.raises(Conflict, match="not sealed"):
        add_signed_version(actor=cast.management, contract=cast.signed().contract, data=b"%PDF-1.7 %%EOF")
