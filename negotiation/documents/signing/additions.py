"""What was appended to a sealed file. Valid signatures are allowed, and nothing else.

pyHanko's comparison of revisions catches changed pages. It lets through a few things that would
still change what a reader sees, such as a signature drawn over the text; those are checked here.
"""

from collections.abc import Iterator
from contextlib import closing
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from pyhanko.sign.fields import enumerate_sig_fields
from pyhanko.sign.validation import EmbeddedPdfSignature, SignatureCoverageLevel

from negotiation.documents.signing.reader import Reader, widgets_of
from negotiation.documents.signing.revisions import only_signs
from negotiation.documents.signing.signatures import DigitalSignature, describe, status_of
from negotiation.documents.signing.trust import judged
from negotiation.errors import Invalid

Rectangle = list[float]

MAX_SIGNATURES = 12
MAX_REVISIONS = 3 * MAX_SIGNATURES
WEAK_DIGESTS = {"md2", "md5", "sha1"}
# With these flags a viewer draws an annotation outside its rectangle.
NO_ZOOM_OR_ROTATION = 8 | 16


def added_signatures(
    data: bytes, original: bytes, printed_areas: list[list[Rectangle]]
) -> list[DigitalSignature]:
    """The signatures that `data` adds to `original`. Raises Invalid if it differs in any other way."""
    if not data.startswith(original):
        raise _refusal(
            "not_the_sealed_file",
            _(
                "This is not the sealed file of this contract with signatures added. Download the "
                "contract, sign that file, and do not print, convert or compress it."
            ),
        )
    try:
        with closing(Reader(data)) as reader, closing(Reader(original)) as sealed:
            return _inspect(data, reader, sealed, printed_areas)
    except Invalid:
        raise
    except Exception as error:  # A PDF parser given arbitrary bytes can raise anything.
        raise _refusal(
            "broken", _("What was added to the sealed file is damaged and cannot be read.")
        ) from error


def _refusal(code: str, message: str) -> Invalid:
    return Invalid.at("file", code, message)


def _changed() -> Invalid:
    return _refusal(
        "changed", _("After it was sealed, this file was changed in some way other than signing.")
    )


def _inspect(
    data: bytes, reader: Reader, original: Reader, printed_areas: list[list[Rectangle]]
) -> list[DigitalSignature]:
    fields = list(enumerate_sig_fields(reader))
    if len(fields) > MAX_SIGNATURES + 1 or reader.xrefs.total_revisions > MAX_REVISIONS:
        message = _("A file can have at most %(limit)s signatures besides the seal.")
        raise _refusal("too_many", message % {"limit": MAX_SIGNATURES})
    seal, *added = reader.embedded_signatures
    # An empty field, or a signature of an unknown kind, would be shown by viewers but checked by nobody.
    if (
        not added
        or len(fields) != len(added) + 1
        or seal.signed_revision != original.xrefs.total_revisions - 1
    ):
        raise _changed()
    statuses = [_checked_status(signature) for signature in added]
    _check_end(reader, added[-1])
    # Reading the metadata leaves a reader unfit for comparing revisions.
    with closing(Reader(data)) as another:
        _check_form_and_title(another, original)
    _check_places(reader, original, printed_areas)
    for signature in added:
        _check_appearance(reader, signature)
    if not only_signs(reader, seal.signed_revision):
        raise _changed()
    described = [_described(signature, status) for signature, status in zip(added, statuses, strict=True)]
    _check_in_force(
        added, judged([describe(seal, status_of(seal), kind="seal"), *described], timezone.now())[1:]
    )
    return described


def _checked_status(signature: EmbeddedPdfSignature) -> Any:
    status = status_of(signature)
    stamp = getattr(status, "timestamp_validity", None)
    if not (status.intact and status.valid) or (stamp and not (stamp.intact and stamp.valid)):
        raise _refusal("bad_signature", _("One of the file's signatures is not valid."))
    if status.md_algorithm in WEAK_DIGESTS:
        message = _(
            "One of the signatures uses an algorithm that is no longer safe. Sign with SHA-256 or better."
        )
        raise _refusal("weak_signature", message)
    if status.coverage < SignatureCoverageLevel.ENTIRE_REVISION:
        raise _changed()
    return status


def _check_end(reader: Reader, last: EmbeddedPdfSignature) -> None:
    """Only the certificates and revocation lists that Acrobat stores may follow the last signature."""
    has_later_revision = reader.xrefs.total_revisions > last.signed_revision + 1
    if last.coverage != SignatureCoverageLevel.ENTIRE_FILE and not (
        has_later_revision and "/DSS" in reader.root
    ):
        raise _changed()


def _check_appearance(reader: Reader, signature: EmbeddedPdfSignature) -> None:
    """A signature must still look as it did when it was made."""
    then = reader.get_historical_resolver(signature.signed_revision)
    now = reader.get_historical_resolver(reader.xrefs.total_revisions - 1)
    field = signature.sig_field.container_ref
    drawn_then, drawn_now = (_drawing(revision, field) for revision in (then, now))
    if drawn_then != drawn_now or any(
        reader.xrefs.get_last_change(each) > then.revision for each in drawn_now[1]
    ):
        raise _changed()


def _drawing(revision: Any, field_reference: Any) -> tuple[list[Any], set[Any]]:
    """The rectangles of a field's widgets, and the objects that they are drawn with."""
    widgets = widgets_of(revision(field_reference))
    parts = [revision.collect_dependencies(widget.raw_get("/AP")) for widget in widgets if "/AP" in widget]
    return [list(widget["/Rect"]) for widget in widgets if "/Rect" in widget], set().union(*parts)


def _check_form_and_title(reader: Reader, original: Reader) -> None:
    redraws_fields = getattr(reader.root["/AcroForm"].get("/NeedAppearances"), "value", False)
    if redraws_fields or _titles(reader) != _titles(original):
        raise _changed()


def _titles(reader: Reader) -> tuple[Any, Any]:
    return reader.trailer_view["/Info"].get("/Title"), str(reader.document_meta_view.title)


def _pages(node: Any) -> Iterator[Any]:
    for kid in (each.get_object() for each in node["/Kids"]):
        yield from _pages(kid) if "/Kids" in kid else [kid]


def _annotations(page: Any) -> dict[int, Any]:
    return {each.idnum: each.get_object() for each in page["/Annots"]} if "/Annots" in page else {}


def _check_places(reader: Reader, original: Reader, printed_areas: list[list[Rectangle]]) -> None:
    pages = zip(_pages(reader.root["/Pages"]), _pages(original.root["/Pages"]), printed_areas, strict=True)
    for number, (page, original_page, areas) in enumerate(pages, 1):
        ours = _annotations(original_page)
        for widget in (each for key, each in _annotations(page).items() if key not in ours):
            if widget["/Subtype"] != "/Widget" or "/A" in widget or "/AA" in widget:
                raise _changed()
            if _covers(widget, areas):
                message = _(
                    "A visible signature lies over the text of page %(page)s. Sign again with an invisible "
                    "signature, or put it in the space left for it on the last page."
                )
                raise _refusal("covers_text", message % {"page": number})


def _covers(widget: Any, areas: list[Rectangle]) -> bool:
    x1, y1, x2, y2 = (float(each.get_object()) for each in widget["/Rect"])
    (left, right), (bottom, top) = sorted((x1, x2)), sorted((y1, y2))
    if left == right or bottom == top:
        return False
    if "/F" in widget and widget["/F"] & NO_ZOOM_OR_ROTATION:
        return True
    return any(left < area[2] and area[0] < right and bottom < area[3] and area[1] < top for area in areas)


def _described(signature: EmbeddedPdfSignature, status: Any) -> DigitalSignature:
    kind = "timestamp" if signature.sig_object_type == "/DocTimeStamp" else "signature"
    return describe(signature, status, kind=kind)


def _check_in_force(added: list[EmbeddedPdfSignature], judgements: list[dict[str, Any]]) -> None:
    for signature, judgement in zip(added, judgements, strict=True):
        certificate = signature.signer_cert
        if not certificate.not_valid_before <= judgement["existed_at"] <= certificate.not_valid_after:
            message = _(
                "The certificate of %(name)s is not in force, and no timestamp of a trusted authority "
                "shows that it was when it was used to sign."
            )
            raise _refusal("certificate_not_in_force", message % {"name": judgement["name"]})
