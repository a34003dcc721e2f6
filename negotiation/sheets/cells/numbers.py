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
# A published table's "1.200 (70,6%)" and "7,5 ± 2,1".
_SHARE_OR_SPREAD = re.compile(r"(?<=\d)\s*(?:\([\d.,]+\s?%\)|±\s*[\d.,]+)$")
_SPACED_THOUSANDS = re.compile(r"(?<=\d) (?=\d{3}(?!\d))")
_APOSTROPHES = str.maketrans("’´`", "'''")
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
        mark: float(spelled.translate(_AS_PYTHON[mark]))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(spelled := _without_apostrophes(text, mark))
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def _bare(cell: str) -> str:
    # NFKC would turn a footnote's "¹" into one more digit.
    text = unicodedata.normalize(
        "NFKC", _FOOTNOTE.sub("", _SHARE_OR_SPREAD.sub("", cell)).translate(_APOSTROPHES)
    )
    return _SPACED_THOUSANDS.sub("", _UNIT.sub("", text.replace("−", "-").strip("='\" ")))


def _without_apostrophes(text: str, mark: str) -> str:
    """One is an old Spanish decimal comma, as in 7'5. Elsewhere they part thousands, as in 1'234.5."""
    if mark == POINT or (text.count("'") == 1 and "," not in text):
        return text.replace("'", ",")
    return text.replace("'", ".")


def as_count(cell: Cell) -> float:
    """For rough checks, which ask nothing: in a count, "2.140" is the larger reading. 0 if there is none."""
    return max(readings(cell).values(), default=0)


def is_number(cell: Cell) -> bool:
    return bool(readings(cell))


def is_dash(cell: Cell) -> bool:
    """How accounting formats show a zero."""
    return cell in ("-", "–", "—", "--")


def is_masked(cell: Cell) -> bool:
    """A small count hidden to protect patients."""
    return isinstance(cell, str) and bool(_MASK.fullmatch(cell) or _MASK_WORDS.fullmatch(folded(cell)))
