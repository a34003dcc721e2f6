"""Numbers in Spanish and English spelling."""

import math
import re
import unicodedata

from negotiation.sheets.cells.text import folded
from negotiation.sheets.files.column import Cell

# The decimal marks.
COMMA, POINT = "comma", "point"

_UNIT = re.compile(r"\s*(d[ií]as?|days?|d|altas?|casos?|cases?|discharges?)\.?$", re.IGNORECASE)
_FOOTNOTE = re.compile(r"(?<=\d) ?(?:[¹²³⁴⁵†*]+|\([a-z1-9*]\))$")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_SPELLINGS = {
    POINT: re.compile(
        r"[-+]?(?:(?:\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII
    ),
    COMMA: re.compile(
        r"[-+]?(?:(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?|,\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII
    ),
}
_AS_PYTHON = {POINT: str.maketrans("", "", ","), COMMA: str.maketrans(",", ".", ".")}
_MASK = re.compile(r"\*+|\(\*+\)|[<≤]\s*=?\s*\d+\s*\**|\d\s*[-–]\s*\d{1,2}|[xX]+")
_MASK_WORDS = re.compile(
    r"suppressed|masked|redacted|suprimido|oculto|confidencial|(menos de|(less|fewer) than) \d+"
)


def readings(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that can spell it: both, one or none."""
    if isinstance(cell, float):
        return dict.fromkeys(_SPELLINGS, cell) if math.isfinite(cell) else {}
    if not isinstance(cell, str) or len(cell) > 40:
        return {}
    text = _bare(cell)
    values = {
        mark: float(text.translate(_AS_PYTHON[mark]))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def _bare(cell: str) -> str:
    # NFKC would turn a footnote's "¹" into one more digit.
    text = unicodedata.normalize("NFKC", _FOOTNOTE.sub("", cell)).replace("−", "-").strip("='\" ")
    return _SPACED_THOUSANDS.sub("", _UNIT.sub("", text))


def is_number(cell: Cell) -> bool:
    return bool(readings(cell))


def is_dash(cell: Cell) -> bool:
    """How accounting formats show a zero."""
    return cell in ("-", "–", "—", "--")


def is_masked(cell: Cell) -> bool:
    """A small count hidden to protect patients."""
    return isinstance(cell, str) and bool(_MASK.fullmatch(cell) or _MASK_WORDS.fullmatch(folded(cell)))
