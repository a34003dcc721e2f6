"""Months, quarters, halves and "the year so far", in Spain's languages and in English."""

import datetime
import re
from typing import NamedTuple

from negotiation.sheets.cells import dates, labels
from negotiation.sheets.cells.text import folded, numbered_words, shown
from negotiation.sheets.files.column import Cell


class Period(NamedTuple):
    year: str = ""
    # The first and the last month; 0 if unknown.
    since: int = 0
    month: int = 0

    @property
    def months(self) -> set[int]:
        return set(range(self.since, self.month + 1)) - {0}


_ORDINALS = numbered_words(
    "1 i primer primero primeiro first 1er 1r 1o 1st",
    "2 ii segundo segon second 2n 2o 2do 2nd",
    "3 iii tercer tercero terceiro third 3er 3r 3o 3rd",
    "4 iv cuarto quart fourth 4o 4to 4th",
)
# Each part of a year, by its length in months.
_PARTS = {
    **dict.fromkeys(["t", "q", "tr", "trim", "trimestre", "quarter", "qtr", "hiruhilekoa"], 3),
    **dict.fromkeys(["cuatrimestre", "quadrimestre"], 4),
    **dict.fromkeys(["semestre", "half", "seihilekoa"], 6),
}
_SO_FAR = re.compile(r"\b(acum\w*|ac|accum\w*|cumul\w*|ytd|to date|hasta|fins|ata|through|metatua)\b")
_WHOLE_YEAR = {"ano", "any", "year", "anual", "annual", "ejercicio", "exercici", "urtea"}
_FILLERS = {"a", "al", "de", "del", "d", "el", "to", "of", "the", "mes", "month", "periodo", "desde", "from"}
_FILLERS |= {"completo", "complet", "entero", "full", "whole", "total", "fy"}
_YEAR_AND_MONTH = re.compile(r"(?P<year>(?:199|20\d)\d)(?:[-/._ ]?M?(?P<two>\d\d)|[-/_ M](?P<one>\d))", re.I)
_MONTH_AND_YEAR = re.compile(r"(?P<two>\d\d?)[-/._ ](?P<year>(?:199|20\d)\d)(?P<one>)")
_NUMBERED_SHEET = re.compile(
    r"(?:hoja|sheet|tabla|table|mes|month|[tq]|trim\w*|sem\w*)? ?\d+(?: ?(?:t|trim\w*|sem\w*))?"
)
_A_DATE = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d{4}|\d{4}-\d\d-\d\d")
# Hospitals are named after days too.
_A_DAY = re.compile(r"\b(\d\d? de \w+ de \d{4}|(\d\d?|primero|dos|nou|nueve|doce) d(e |['’])\w+)", re.I)


def period(cell: Cell) -> Period | None:
    """The period that the cell names, if it says nothing else. A year alone has no months."""
    text = shown(cell)
    if match := _YEAR_AND_MONTH.fullmatch(text) or _MONTH_AND_YEAR.fullmatch(text):
        month = int(match["two"] or match["one"])
        return Period(match["year"], month, month) if 1 <= month <= 12 else None
    words = _words(_SO_FAR.sub(" ", folded(text)))
    year = labels.year(text)
    if len(words) > 1 and words[-2] in dates.MONTHS and re.fullmatch(r"[123]\d", words[-1]):
        year = f"20{words.pop()}"
    words = [word for word in words if word not in _FILLERS and word != year]
    rest = [word for word in words if word not in _WHOLE_YEAR]
    if rest:
        return _span(rest, year, so_far=says_so_far(text))
    return Period(year) if year else Period("", 1, 12) if words else None


def period_of_title(title: Cell) -> Period | None:
    """A title has other words too, and perhaps the day on which it was printed."""
    text = shown(title)
    if len(days := _A_DATE.findall(text)) == 2:
        first, last = (of_day(min(dates.readings(day).items(), default=("", 0))[1]) for day in days)
        return first._replace(month=last.month) if first.year and first.year == last.year else None
    if whole := period(text):
        return whole
    text = _A_DAY.sub(" ", text) if " al " not in text else text
    year = "" if days else labels.year(text)
    words = _words(folded(text))
    named = [word for word in words if word in dates.MONTHS and (len(word) > 3 or (word == "may" and year))]
    parts = [words[max(at - 1, 0) : at + 1] for at, word in enumerate(words) if word in _PARTS]
    found = _span(named or (parts[0] if parts else []), year, so_far=says_so_far(text))
    return found or (Period(year) if year else None)


def names_no_service(cell: Cell) -> bool:
    """A period, or a sheet's default name."""
    return bool(labels.year(cell) or period(cell) or _NUMBERED_SHEET.fullmatch(folded(cell)))


def says_so_far(cell: Cell) -> bool:
    return bool(_SO_FAR.search(folded(cell)))


def of_day(ordinal: float) -> Period:
    if not ordinal > 0:
        return Period()
    day = datetime.date.fromordinal(int(ordinal))
    return Period(str(day.year), day.month, day.month)


def is_a_day(cell: Cell) -> bool:
    """Five digits are as likely an amount as a spreadsheet's number for a day."""
    return bool(dates.readings(cell)) and not re.fullmatch(r"\d{5}([.,]\d+)?", shown(cell))


def are_numbered(texts: list[str]) -> bool:
    return [text.lstrip("0") for text in texts] == [str(month) for month in range(1, 13)]


def numbered(cell: Cell, heading: str) -> Period | None:
    """A bare 3 is March, unless the heading says that it is a quarter or a half."""
    length = next((_PARTS[word] for word in folded(heading).split() if word in _PARTS), 1)
    text = re.sub(r"^[sh] ?| ?s$", "", folded(cell)) if length == 6 else folded(cell)
    number = int(text) if text.isdecimal() and len(text) < 3 else _ORDINALS.get(text, 0)
    return _nth(number, length, "")


def _words(text: str) -> list[str]:
    return [part for word in text.split() for part in ([word] if word in _ORDINALS else _runs(word))]


def _runs(word: str) -> list[str]:
    return re.findall(r"\d+|\D+", word)


def _span(words: list[str], year: str, *, so_far: bool) -> Period | None:
    months = [dates.MONTHS[word] for word in words if word in dates.MONTHS]
    others = [word for word in words if word not in dates.MONTHS]
    found = None
    if len(months) == 2 and not others and months[0] <= months[1]:
        return Period(year, *months)
    # "03 Marzo" says it twice.
    if len(months) == 1 and all(word.lstrip("0") == str(months[0]) for word in others):
        found = Period(year, months[0], months[0])
    elif len(words) == 2:
        for part, number in (words, words[::-1]):
            found = found or (_nth(_ORDINALS.get(number, 0), _PARTS[part], year) if part in _PARTS else None)
    return found._replace(since=1) if found and so_far else found


def _nth(number: int, length: int, year: str) -> Period | None:
    return Period(year, (number - 1) * length + 1, number * length) if 1 <= number * length <= 12 else None
