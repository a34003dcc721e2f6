"""Dates as Spain and English write them. Times are dropped: a stay counts midnights."""

import datetime
import re

from negotiation.sheets.cells.text import folded, numbered_words
from negotiation.sheets.files.column import Cell
from negotiation.sheets.files.sheet import tidy

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"

MONTHS = numbered_words(
    "enero january gener xaneiro urtarrila ene jan gen xan",
    "febrero february febrer febreiro otsaila feb febr",
    "marzo march marc martxoa mar",
    "abril april apirila abr apr",
    "mayo maig maio maiatza may mai",
    "junio june juny xuno ekaina jun",
    "julio july juliol xullo uztaila jul",
    "agosto august agost abuztua ago aug",
    "septiembre setiembre september setembre setembro iraila sep sept set",
    "octubre october outubro urria oct out",
    "noviembre november novembre novembro azaroa nov",
    "diciembre december desembre decembro abendua dic dec des",
)
_YEARS = range(1980, 2100)
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30).toordinal()
_TIME = r"(?:[ T:,_-].*)?"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)" + _TIME)
_YEAR_LAST = re.compile(r"(\d\d?)[-/. ](\d\d?)[-/. ](\d{4}|\d\d)" + _TIME)
# With no separators, and perhaps with the leading zero lost: ddmmaaaa, ddmmaaaa hhmi, aaaammddhhmiss.
_COMPACT = re.compile(r"(\d{7,8})(?:\d{4}|\d{6})?(?:\.0|[ T].*)?")
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?")
_NAMED = [
    re.compile(
        r"(?:[a-z]+ )?(?P<day>\d\d?) ?(?:de )?(?P<month>[a-z]{3,}) ?(?:del? )?(?P<year>\d{4}|\d\d)(?: .*)?"
    ),
    re.compile(r"(?:[a-z]+ )?(?P<month>[a-z]{3,}) (?P<day>\d\d?)(?:st|nd|rd|th)? (?P<year>\d{4})(?: .*)?"),
]
_DATE_BEFORE_TIME = re.compile(r"(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d{7,8})[ T].*")


def readings(cell: Cell) -> dict[str, int]:
    """The day's ordinal under each order that can spell it: both, one or none."""
    if isinstance(cell, datetime.date):
        return _either_way(_ordinal(cell.year, cell.month, cell.day))
    text = f"{cell:.6f}".rstrip("0").rstrip(".") if isinstance(cell, float) else " ".join(cell[:60].split())
    if match := _YEAR_FIRST.fullmatch(text):
        return _either_way(_ordinal(*map(int, match.groups())))
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        days = {DAY_FIRST: _ordinal(year, second, first), MONTH_FIRST: _ordinal(year, first, second)}
        return {order: day for order, day in days.items() if day}
    if match := _COMPACT.fullmatch(text):
        return _compact(match[1])
    if match := _SERIAL.fullmatch(text):
        day = _SPREADSHEET_EPOCH + int(match[1])
        return _either_way(day if datetime.date.fromordinal(day).year in _YEARS else None)
    return _with_month_name(folded(text))


def _compact(digits: str) -> dict[str, int]:
    digits = digits.zfill(8)
    if day := _ordinal(int(digits[:4]), int(digits[4:6]), int(digits[6:]), short_years=False):
        return _either_way(day)
    first, second, year = int(digits[:2]), int(digits[2:4]), int(digits[4:])
    days = {
        DAY_FIRST: _ordinal(year, second, first, short_years=False),
        MONTH_FIRST: _ordinal(year, first, second, short_years=False),
    }
    return {order: day for order, day in days.items() if day}


def is_compact(cell: Cell) -> bool:
    """The CMBD's own spelling, in which the day comes first."""
    return bool(_COMPACT.fullmatch(f"{cell:.0f}" if isinstance(cell, float) else str(cell)))


def _with_month_name(text: str) -> dict[str, int]:
    for pattern in _NAMED:
        match = pattern.fullmatch(text)
        if match and (month := MONTHS.get(match["month"]) or MONTHS.get(match["month"][:3])):
            return _either_way(_ordinal(int(match["year"]), month, int(match["day"])))
    return {}


def _ordinal(year: int, month: int, day: int, *, short_years: bool = True) -> int | None:
    if short_years and year < 100:
        year += 2000 if year < 80 else 1900
    try:
        return datetime.date(year, month, day).toordinal() if year in _YEARS else None
    except ValueError:
        return None


def _either_way(day: int | None) -> dict[str, int]:
    return {DAY_FIRST: day, MONTH_FIRST: day} if day else {}


def has_time_next(start: str) -> bool:
    """Whether a cell that starts like this has a whole date there, followed by its time."""
    return bool(_DATE_BEFORE_TIME.fullmatch(start))


def without_time(cell: Cell) -> Cell:
    """With their times nearly all dates differ; without them a year has 365, each parsed once."""
    match = _DATE_BEFORE_TIME.fullmatch(cell) if isinstance(cell, str) else None
    return match[1] if match else tidy(cell)
