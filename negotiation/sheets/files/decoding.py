"""Which encoding a text file is in, and its text."""

import codecs
import io
from collections.abc import Iterator
from contextlib import contextmanager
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
_PASTED = {letter.encode("cp1252")[0]: letter for letter in _EXPECTED_LETTERS + "àèòïÀÈÒÏÜÇ·"}
_SIGNS_OF_UTF8 = [letter.encode() for letter in "áéíóúñÁÉÍÓÚÑ"]


def _pasted_or_stray(error: UnicodeError) -> tuple[str, int]:
    """Rows saved in cp1252 get pasted into UTF-8 files. Any other byte is damage, and becomes no letter."""
    assert isinstance(error, UnicodeDecodeError)
    return _PASTED.get(error.object[error.start], "\ufffd"), error.start + 1


codecs.register_error("pasted_or_stray", _pasted_or_stray)


@contextmanager
def decoded(file: IO[bytes], encoding: str) -> Iterator[IO[str]]:
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, "pasted_or_stray" if encoding.startswith("utf-8") else "replace")
    try:
        yield text
    finally:
        # Or else closing the wrapper would close the file.
        text.detach()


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
    """None too if the accents up to it are in UTF-8: one faulty byte must not spoil them all."""
    file.seek(0)
    decoder = codecs.getincrementaldecoder("utf-8")()
    while stretch := file.read(MEGABYTE):
        if not stretch.isascii() and any(sign in stretch for sign in _SIGNS_OF_UTF8):
            break
        try:
            decoder.decode(stretch)
        except UnicodeDecodeError:
            return stretch
    return None
