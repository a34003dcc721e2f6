"""The rules of a forecast's document, and its figures as one array."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer import fields
from optimizer.checking import CODE, FAULTY, REQUIRED, Checker, Shape, Values, as_given
from optimizer.fields import printable

MAX_SERIES = 20_000
MAX_PAST_YEARS = 50
MAX_MONTHLY = 10**12
FIRST_YEAR, LAST_YEAR = 1900, 2999
# Older years say little about this one.
YEARS_USED = 3

_DOCUMENT: Shape = {
    "year": (fields.whole(LAST_YEAR, least=FIRST_YEAR), REQUIRED),
    "series": (as_given, REQUIRED),
}
_SERIES: Shape = {"code": CODE, "months": (as_given, REQUIRED), "history": (as_given, {})}
_MONTH = fields.number(MAX_MONTHLY)
_YEARS = {str(year): year for year in range(FIRST_YEAR, LAST_YEAR)}
_NOTHING = [None] * 12


class Observed(NamedTuple):
    """`figures` is by series, year and month, and NaN where unknown. The year to forecast comes last."""

    codes: list[str]
    years: NDArray[np.int_]
    figures: NDArray[np.float64]


def observed(document: object) -> Observed:
    """Raises InvalidScenario, which lists every faulty field."""
    checker = _ForecastChecker(reads_figures=False)
    year, series = checker.forecast(document)
    # A large document has a quarter of a million figures. Only one that may be faulty is read one by one.
    if checker.errors or not _are_plain(checker.unread):
        checker = _ForecastChecker(reads_figures=True)
        year, series = checker.forecast(document)
        checker.raise_errors()
    years: list[int] = []
    figures: list[Any] = []
    for entry in series:
        for past, months in (*_latest(entry["history"], year), (year, entry["months"])):
            years.append(past)
            figures += months
    return Observed(
        [entry["code"] for entry in series],
        np.array(years, dtype=int).reshape(-1, YEARS_USED + 1),
        np.array(figures, dtype=float).reshape(-1, YEARS_USED + 1, 12),
    )


def _are_plain(figures: list[Any]) -> bool:
    known = [figure for figure in figures if figure is not None]
    if not set(map(type, known)) <= {int, float}:
        return False
    # The sum shows a NaN.
    return not known or (min(known) >= 0 and max(known) <= MAX_MONTHLY and sum(known) >= 0)


def _latest(history: dict[int, list[Any]], year: int) -> list[tuple[int, list[Any]]]:
    return ([(year, _NOTHING)] * YEARS_USED + sorted(history.items()))[-YEARS_USED:]


class _ForecastChecker(Checker):
    def __init__(self, *, reads_figures: bool) -> None:
        super().__init__()
        self.reads_figures = reads_figures
        self.unread: list[Any] = []

    def forecast(self, document: object) -> tuple[int, list[Values]]:
        values = self.document(document, _DOCUMENT, {"series": MAX_SERIES})
        year = values["year"]
        return year, self.table(
            values["series"], "series", lambda given, path: self.series(given, path, year)
        )

    def series(self, given: Any, path: str, year: int) -> Values:
        series = self.record(given, path, _SERIES)
        series["months"] = (self.months(series["months"], f"{path}.months") + _NOTHING)[:12]
        series["history"] = self.history(series["history"], f"{path}.history", year)
        return series

    def months(self, given: Any, path: str) -> list[Any]:
        if not self.reads_figures and type(given) is list and len(given) <= 12:
            self.unread += given
            return given
        return [
            None if figure is None else self.value(_MONTH, figure, place)
            for figure, place in self.entries(given, path, 12)
        ]

    def history(self, given: Any, path: str, year: int) -> dict[int, list[Any]]:
        if not isinstance(given, dict):
            return {} if given is FAULTY else self.refuse(path, "not_an_object")
        if len(given) > MAX_PAST_YEARS:
            return self.refuse(path, "too_many", count=len(given), limit=MAX_PAST_YEARS)
        history = {}
        for key, months in given.items():
            name = str(key) if type(key) is int and 0 <= key <= LAST_YEAR else key
            past = _YEARS.get(name, LAST_YEAR)
            place = f"{path}.{name if past < LAST_YEAR else printable(name)}"
            if year is not FAULTY and past >= year:
                self.refuse(place, "not_a_year", year=year)
            elif isinstance(months, list | tuple) and len(months) != 12:
                self.refuse(place, "not_twelve_months", count=len(months))
            elif (figures := self.months(months, place)) != _NOTHING:
                history[past] = figures
        return history
