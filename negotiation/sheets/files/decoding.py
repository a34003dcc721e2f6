"""Which encoding a text file is in."""

import codecs
from typing import IO

from negotiation.sheets.limits import MEGABYTE

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
# Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)". The first wins a tie.
_CODE_PAGES = ["cp1252", "cp850", "mac-roman"]
_EXPECTED_LETTERS = "áéíóúñüçÁÉÍÓÚÑºª€—–“”’\u00a0"


def encoding_of(file: IO[bytes]) -> str:
    file.seek(0)
    start = file.read(4096)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return encoding
    stretch = _first_stretch_not_in_utf8(file)
    if stretch is None:
        return "utf-8"
    return max(
        _CODE_PAGES, key=lambda page: sum(map(stretch.decode(page, "replace").count, _EXPECTED_LETTERS))
    )


def _first_stretch_not_in_utf8(file: IO[bytes]) -> bytes | None:
    file.seek(0)
    decoder = codecs.getincrementaldecoder("utf-8")()
    while stretch := file.read(MEGABYTE):
        try:
            decoder.decode(stretch)
        except UnicodeDecodeError:
            # A file pasted together from both has its UTF-8 cells mended later, which needs cp1252.
            return b"" if any(letter.encode() in stretch for letter in "áéíóúñ") else stretch
    return None
