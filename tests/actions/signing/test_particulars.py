import base64
import io

import pytest
from django.utils import translation
from PIL import Image
from pyhanko.pdf_utils.reader import PdfFileReader

from negotiation.actions.negotiating import drafts, offers
from negotiation.actions.signing import particulars
from negotiation.documents.negotiating.unfinished import proposal_warnings, title_warnings
from negotiation.documents.pdf import render
from negotiation.documents.signing import logo
from negotiation.documents.signing.document import document_of
from negotiation.documents.signing.particulars import signing_warnings
from negotiation.documents.signing.terms import terms_hash
from negotiation.models import Administration, Event
from negotiation.models.region import is_placeholder
from tests.cast import refused
from tests.documents import reading


def picture(mode="RGBA", size=(1800, 600), colour=(0, 90, 120, 128), kind="PNG", **options):
    stored = io.BytesIO()
    Image.new(mode, size, colour).save(stored, kind, **options)
    return stored.getvalue()


def describe_all(cast):
    particulars.describe_administration(
        actor=cast.administration, tax_number="q-0000001-h", address="Plaza Mayor, 1", logo=picture()
    )
    particulars.describe_hospital(
        actor=cast.direction, hospital=cast.hospital, legal_name="Consorcio <b>", tax_number="Q0000002F"
    )
    particulars.set_file_number(actor=cast.administration, negotiation=cast.negotiation, file_number="CP/7")


def test_they_are_hashed_and_printed_and_no_later_change_reaches_the_document(cast):
    describe_all(cast)
    agreement = cast.signed()
    assert signing_warnings(agreement) == []
    particulars.describe_administration(actor=cast.administration, address="Otra", logo=b"")
    particulars.set_file_number(actor=cast.administration, negotiation=cast.negotiation, file_number="")
    agreement.refresh_from_db()
    assert terms_hash(agreement.terms) == agreement.terms_hash

    pdf = render(document_of(agreement.terms)).pdf
    for printed in ("Q0000001H", "Plaza Mayor, 1", "Consorcio <b>", "Q0000002F", "CP/7"):
        assert printed in reading.text(pdf)
    (image,) = reading.poppler("pdfimages", pdf, "-list").splitlines()[2:]
    page, _number, _type, width, height, colour, _parts, _bits, _coding, smoothed = image.split()[:10]
    assert (page, width, height, colour, smoothed) == ("1", "600", "200", "rgb", "no")
    assert b"pdfaid" in PdfFileReader(io.BytesIO(pdf)).root["/Metadata"].data
    assert "Figure" in reading.poppler("pdfinfo", pdf, "-struct")


def test_signers_are_told_what_a_party_changed_after_the_offer(cast):
    offer = cast.offer(cast.administration)
    offers.accept(actor=cast.direction, offer=offer)
    particulars.describe_hospital(actor=cast.management, hospital=cast.hospital, legal_name="Otro, S. L.")
    particulars.describe_administration(actor=cast.administration, logo=picture())
    with translation.override("en"):
        assert [each.message for each in signing_warnings(cast.agreement(offer))] == [
            "The Administration's logo has changed.",
            "The hospital's legal name has been added: “Otro, S. L.”.",
        ]


def test_each_party_sets_only_its_own_and_a_repeat_leaves_no_trace(cast):
    with refused("forbidden"):
        particulars.describe_hospital(actor=cast.administration, hospital=cast.hospital, address="x")
    with refused("forbidden"):
        particulars.describe_administration(actor=cast.management, address="x")
    with refused("forbidden"):
        particulars.set_file_number(actor=cast.management, negotiation=cast.negotiation, file_number="x")
    describe_all(cast)
    before = Event.objects.count()
    describe_all(cast)
    assert Event.objects.count() == before


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("tax_number", "Q0000001A"),
        ("tax_number", "12345678"),
        ("tax_number", "."),
        ("name", " "),
        ("name", "Administración Sanitaria"),
        ("address", "医院"),
        ("address", "x" * 201),
        ("logo", b"<svg xmlns='http://www.w3.org/2000/svg'/>"),
        ("logo", picture()[:200]),
        ("logo", picture("RGB", colour="red", kind="JPEG")[:-200]),
        ("logo", picture("RGB", (9, 9), "red", "GIF")),
        ("logo", picture("1", (4001, 4000), 1)),
        ("logo", picture() + bytes(logo.MAX_BYTES)),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_bad_value_is_refused_and_nothing_is_saved(cast, field, value):
    with refused(field):
        particulars.describe_administration(actor=cast.administration, **{"address": "Calle", field: value})
    assert Administration.current().address == ""


@pytest.mark.parametrize(
    ("upload", "colour"),
    [
        (picture(colour=(0, 0, 0, 0)), (255, 255, 255)),
        (picture("CMYK", colour=(0, 0, 0, 255), kind="JPEG", comment="secret"), (0, 0, 0)),
        (picture("I;16", colour=257 * 100), (100, 100, 100)),
    ],
    ids=["transparent", "cmyk", "sixteen bits"],
)
def test_a_logo_keeps_its_picture_alone(upload, colour):
    stored = Image.open(io.BytesIO(base64.b64decode(logo.redrawn(upload).removeprefix(logo.PREFIX))))
    assert (stored.size, stored.info, stored.convert("RGB").getpixel((5, 5))) == ((600, 200), {}, colour)


@pytest.mark.parametrize("language", ["es", "en"])
def test_the_stand_in_is_known_for_one_and_only_it_is_replaced_at_setup(db, language):
    with translation.override(language):
        assert is_placeholder(Administration.current_name())
        Administration.objects.create(name=Administration.current_name())
    assert [particulars.name_at_setup(name=name) for name in ("Salud", "Otra")] == [True, False]
    assert Administration.current_name() == "Salud"


def test_provisional_titles_and_blanks_are_found(cast):
    provisional = ["Nueva propuesta", "New proposal 2", "Plan (copia)", "Sin título", "...", "BORRADOR"]
    assert list(filter(title_warnings, [*provisional, "Plan", "Pruebas diagnósticas"])) == provisional
    draft = cast.draft()
    assert proposal_warnings(draft) == []
    draft.clauses[1]["text"] = "Se reunirá cada ____ meses."
    assert [(each.path, each.code) for each in proposal_warnings(draft)] == [("clauses", "blank")]


def test_a_suggested_title_tells_only_what_both_sides_know(cast):
    secret, theirs = cast.shared(title="Margen secreto"), cast.offer(cast.administration).proposal
    ours = cast.offer().proposal
    with translation.override("en"):
        answer = drafts.counter(actor=cast.management, proposal=theirs)
        made = [
            drafts.counter(actor=cast.direction, proposal=secret),
            drafts.duplicate(actor=cast.direction, proposal=secret),
            drafts.middle_ground(actor=cast.direction, first=theirs, second=secret),
            answer,
            drafts.duplicate(actor=cast.management, proposal=answer),
            drafts.counter(actor=cast.management, proposal=ours),
            drafts.middle_ground(actor=cast.administration, first=theirs, second=ours),
        ]
    assert [draft.title for draft in made] == [
        *["The hospital's proposal for 2027"] * 3,
        *["Answer to offer 1"] * 2,
        "Revision of offer 2",
        "Between offers 1 and 2",
    ]
