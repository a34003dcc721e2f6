"""The ways in which adding a signature usually takes a file out of PDF/A-2. This is no full validator."""

from collections.abc import Iterator
from typing import Any

from pyhanko.pdf_utils import generic
from pyhanko.sign.validation import EmbeddedPdfSignature

from negotiation.documents.signing.reader import widgets_of

PRINTED, CONCEALED = 4, 1 | 2 | 32 | 256
FONT_FILES = {"/FontFile", "/FontFile2", "/FontFile3"}
# Our output intent is RGB.
FORBIDDEN_NAMES = {"/DeviceCMYK", "/LZWDecode"}


def keeps_pdfa(signature: EmbeddedPdfSignature) -> bool:
    reader = signature.reader
    is_declared = "/Metadata" in reader.root and b"pdfaid" in reader.root["/Metadata"].data
    widgets = widgets_of(signature.sig_field)
    return (
        is_declared and "/ID" in reader.trailer and all(_is_fit(each) for each in widgets if "/Rect" in each)
    )


def _is_fit(widget: Any) -> bool:
    if "/F" not in widget or widget["/F"] & (PRINTED | CONCEALED) != PRINTED:
        return False
    if "/AP" in widget:
        return not any(map(_is_forbidden, _everything_in(widget["/AP"])))
    x1, y1, x2, y2 = (each.get_object() for each in widget["/Rect"])
    return bool(x1 == x2 and y1 == y2)


def _everything_in(start: Any) -> Iterator[Any]:
    waiting, seen = [start], set()
    while waiting:
        part = waiting.pop()
        if isinstance(part, generic.IndirectObject):
            waiting += [] if part.idnum in seen else [part.get_object()]
            seen.add(part.idnum)
            continue
        yield part
        if isinstance(part, dict | list):
            waiting += part.values() if isinstance(part, dict) else part


def _is_forbidden(part: Any) -> bool:
    if not isinstance(part, dict):
        return isinstance(part, generic.NameObject) and part in FORBIDDEN_NAMES
    # A composite font is judged by the fonts that it holds.
    if "/BaseFont" in part and "/DescendantFonts" not in part:
        return "/FontDescriptor" not in part or FONT_FILES.isdisjoint(part["/FontDescriptor"])
    return "/Interpolate" in part and bool(part["/Interpolate"])
