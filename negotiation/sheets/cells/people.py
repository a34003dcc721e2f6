"""Text in the form of a person's name. A doctor's repeats as a label does, so only its form shows it."""

import re
from collections.abc import Iterable

from negotiation.sheets.cells import labels, periods, subjects
from negotiation.sheets.cells.text import folded, shown
from negotiation.sheets.cells.vocabulary import CONCEPTS
from negotiation.sheets.files.column import Cell

_TITLED = re.compile(r"[\s(/:,-]*\b(?:dra?|doctora?|dña)(?:\.ª?\s*|\s+)([^\W\d]{2,}).*", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{3,}(?:[-'’][^\W\d_]+)?\.?")
_PARTICLES = {"del", "las", "los", "dos", "das"}
# Hospitals are named after people too.
_OF_PLACES = {"san", "sant", "santa", "virgen", "virxe", "verge", "reina", "infanta", "principe"}
_KNOWN = CONCEPTS.keys() | _OF_PLACES
_MOST_WORDS = 6
_LONGEST_ABBREVIATION = 4


def without_doctor(text: str) -> str:
    """«Cardiología (Dra. Pérez)» is «Cardiología»."""
    titled = _TITLED.search(text)
    if not titled or folded(titled[1]) in CONCEPTS or subjects.is_hospital(text):
        return text
    return text[: titled.start()]


def is_a_name(cell: Cell, least_words: int = 3) -> bool:
    """A name and two surnames, by default: two unknown words are as likely a unit or a place."""
    text = shown(cell)
    if without_doctor(text) != text:
        return True
    words = [
        word for word in re.split(r"[ ,:]+", text) if _WORD.fullmatch(word) and word.lower() not in _PARTICLES
    ]
    # "Mutuas laborales" is a phrase. A file may be all in one case, though.
    is_a_phrase = not text.islower() and any(word.islower() for word in words)
    if is_a_phrase or not (2 if "," in text else least_words) <= len(words) <= _MOST_WORDS:
        return False
    if max(map(len, words)) <= _LONGEST_ABBREVIATION:
        return False
    explained = (subjects.is_service, subjects.is_hospital, periods.period, labels.is_day_care, labels.kind)
    return _KNOWN.isdisjoint(map(folded, words)) and not any(test(text) for test in explained)


def are_names(cells: Iterable[Cell], least_words: int = 3, share: float = 0.5) -> bool:
    """Most of them, since a surname may be a word that is known."""
    found = [is_a_name(cell, least_words) for cell in cells]
    return sum(found) > share * len(found)
