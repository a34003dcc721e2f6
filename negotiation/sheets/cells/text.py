"""Text as it is shown, and text as it is compared."""

import re
import unicodedata
from contextlib import suppress

from negotiation.sheets.files.column import Cell

MAX_LENGTH = 200
_NOTHING = {
    "",
    "na",
    "n a",
    "nd",
    "n d",
    "nan",
    "null",
    "none",
    "s d",
    "en blanco",
    "blank",
    "vacio",
    "vacias",
}


def shown(cell: Cell) -> str:
    """On one line, without control characters, and no longer than a name may be."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    text = str(cell)[: 4 * MAX_LENGTH]
    if "Ã" in text or "Â" in text:
        # UTF-8 that was once read as cp1252.
        with suppress(UnicodeError):
            text = text.encode("cp1252").decode()
    words = unicodedata.normalize("NFC", text).split()
    return "".join(filter(str.isprintable, " ".join(words)))[:MAX_LENGTH].strip()


def folded(cell: Cell) -> str:
    """Lower case, with no accents or punctuation: "Cirugía  Gral." is "cirugia gral"."""
    letters = unicodedata.normalize("NFKD", shown(cell).replace("º", " ").replace("ª", " "))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare.casefold()))


def as_code(name: str) -> str:
    return folded(name).upper().replace(" ", "_")


def says_nothing(cell: Cell) -> bool:
    return folded(cell) in _NOTHING


def numbered_words(*rows: str) -> dict[str, int]:
    """Each word of the first row means 1, of the second 2, and so on."""
    return {word: number for number, words in enumerate(rows, 1) for word in words.split()}
