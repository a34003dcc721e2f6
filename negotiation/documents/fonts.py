"""The contract's fonts, and what becomes of a character that they lack.

Left alone, it would be drawn in whatever font the server happens to have, or as an empty box, which
PDF/A forbids. It is printed as its code point instead, the same on every machine.
"""

import functools
import unicodedata
from importlib.resources import files
from typing import Any

from fontTools.ttLib import TTFont

FILES = {
    "serif": ("font_source_serif_pro", "SourceSerifPro-Regular.ttf"),
    "serif-bold": ("font_source_serif_pro", "SourceSerifPro-Semibold.ttf"),
    "sans": ("font_source_sans_pro", "SourceSansPro-Regular.ttf"),
    "sans-bold": ("font_source_sans_pro", "SourceSansPro-Semibold.ttf"),
}
# What word processors leave in pasted text: hyphens of their own, and invisible hints on line breaks.
_PLAINER = str.maketrans({"\u2011": "-", "\t": " "} | dict.fromkeys("\r\u00ad\u200b\u2060\ufeff\ufe0f"))
# The text engine takes these from the system's emoji font, even though ours have them.
_EMOJI = {0x2615, 0x26BE, *range(0x1F000, 0x20000)}


def font_bytes(name: str) -> bytes:
    package, file = FILES[name]
    return (files(package) / "files" / file).read_bytes()


@functools.cache
def repertoire() -> frozenset[str]:
    covered: set[int] = set()
    for package, file in FILES.values():
        with (files(package) / "files" / file).open("rb") as stream:
            covered |= TTFont(stream, lazy=True).getBestCmap().keys()
    characters = map(chr, covered - _EMOJI)
    return frozenset(c for c in characters if not unicodedata.category(c).startswith("C")) | {"\n"}


def code_point(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def first_unprintable(text: str) -> str | None:
    return next((c for c in _plain(text) if c not in repertoire()), None)


def printable(value: Any) -> Any:
    """`value`, with every text inside it made fit for the fonts."""
    if isinstance(value, dict):
        return {key: printable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [printable(item) for item in value]
    if not isinstance(value, str) or repertoire().issuperset(value):
        return value
    return "".join(c if c in repertoire() else code_point(c) for c in _plain(value))


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFC", text.translate(_PLAINER))
    return "".join(" " if c not in repertoire() and unicodedata.category(c) == "Zs" else c for c in text)
