"""Gives each row its year and months, from a column, a title or the sheet's name, and keeps one year."""

import numpy as np
from django.utils.translation import gettext as _

from negotiation.sheets.cells import dates, labels, periods
from negotiation.sheets.cells.headings import DATES, Meaning, Rank
from negotiation.sheets.cells.periods import Period
from negotiation.sheets.files.column import Cell, Column, Mask
from negotiation.sheets.inquiry import ALL
from negotiation.sheets.reasons import Verdicts
from negotiation.sheets.tables.mapping import Mapped
from negotiation.sheets.tables.outline import grouped
from negotiation.sheets.tables.spelling import date_order

# A year's extract may run a little into the next, or be a fiscal year.
_DAYS_OF_ONE_YEAR = 400
_STRAYS = 0.005


def map_periods(mapped: Mapped) -> None:
    """The discharge date says it all. Without one, the finest column of periods or dates does."""
    dated = "discharge_date" in mapped
    titled = any(map(periods.period_of_title, mapped.table.titles))
    years = mapped.candidates("year")
    if dated or titled:
        years = {i: m for i, m in years.items() if m.rank == Rank.SURE or (_varies(mapped, i) and not dated)}
    mapped.assign("year", years, doubt="leave")
    found = {} if dated else mapped.candidates("month", *DATES)
    usable = [index for index, meaning in found.items() if _may_date_rows(mapped, index, meaning)]
    best = max(usable, key=lambda index: _fineness(mapped, index, found[index]), default=None)
    mapped.assign("month", {} if best is None else {best: found[best]})


def _varies(mapped: Mapped, index: int) -> bool:
    return len(mapped.loaded[index].distinct()) > 1


def _may_date_rows(mapped: Mapped, index: int, meaning: Meaning) -> bool:
    """One date all the way down is the day on which the file was made."""
    return meaning.rank == Rank.SURE or _varies(mapped, index) or not _has_dates(mapped.loaded[index])


def _fineness(mapped: Mapped, index: int, meaning: Meaning) -> tuple[bool, bool, int, float]:
    cells = mapped.loaded[index]
    days = np.nan_to_num(cells.figures(_some_day))
    count = 12 if days.any() else len(cells.distinct())
    return meaning.role == "discharge_date", meaning.role != "admission_date", count, days.mean()


def _some_day(cell: Cell) -> int | None:
    return min(dates.readings(cell).values(), default=None)


def _has_dates(cells: Column) -> bool:
    return bool(cells.test(_some_day).sum() > 0.5 * cells.filled.sum())


def check_year(mapped: Mapped, titles: Column, rows: Mask, *, summary: bool) -> None:
    """Ahead of the questions about the rows, which are beside the point in a file of another year."""
    if mapped.inquiry.answers.get("year"):
        found = _periods(mapped, titles, rows, summary=summary, insist=False)
        mapped.inquiry.check_year(found.map(lambda period: period.year).distinct(rows))


def date_rows(mapped: Mapped, titles: Column, verdicts: Verdicts, *, summary: bool, insist: bool) -> Column:
    """A Period for each row. `insist` asks for the order of dates, where else they would give no month."""
    found = _periods(mapped, titles, verdicts.kept, summary=summary, insist=insist)
    cells = mapped.labels(_dating_role(mapped))
    about_a_year = (
        not summary and "year" not in mapped and _has_dates(cells) and _is_about_a_year(cells, verdicts.kept)
    )
    _keep_one_year(mapped, found.map(lambda period: period.year), verdicts, ALL if about_a_year else "")
    return found


def _dating_role(mapped: Mapped) -> str:
    return next((role for role in ("month", "discharge_date", "admission_date") if role in mapped), "month")


def _periods(mapped: Mapped, titles: Column, rows: Mask, *, summary: bool, insist: bool) -> Column:
    role = _dating_role(mapped)
    cells = grouped(mapped.labels(role), rows, summary=True) if summary else mapped.labels(role)
    own = _of_dates(mapped, role, cells, rows, insist) if _has_dates(cells) else _of_labels(mapped, cells)
    years = grouped(mapped.labels("year").map(labels.name), rows, summary=summary)
    found = _completed(years.map(lambda cell: Period(labels.year(cell))), own)
    above = _of_titles(mapped, titles)
    # A row with no date, among rows that have one, is not the title's month's.
    return _completed(found, above.map(lambda title: Period(title.year)) if role in mapped else above)


def _completed(own: Column, other: Column) -> Column:
    def both(first: Period, second: Period) -> Period:
        return (first if first.month else second)._replace(year=first.year or second.year)

    if len(own.values) == 1:
        return other.map(lambda period: both(own.values[0], period))
    if len(other.values) == 1:
        return own.map(lambda period: both(period, other.values[0]))
    return own.paired(other).map(lambda pair: both(*pair))


def _of_dates(mapped: Mapped, role: str, cells: Column, rows: Mask, insist: bool) -> Column:
    if role != "discharge_date":
        text = _("Years and months are taken from column %(column)s.")
        mapped.inquiry.note(text % {"column": mapped.describe(mapped.indexes[role])})
    others = [index for key, index in mapped.indexes.items() if key in (role, *DATES)]
    order = date_order(mapped, others, rows, insist=insist)

    def read(cell: Cell) -> Period:
        found = {periods.of_day(day) for way, day in dates.readings(cell).items() if order in (way, "")}
        # The order of day and month does not change the year.
        return found.pop() if len(found) == 1 else Period(found.pop().year if found else "")

    return cells.map(read)


def _of_labels(mapped: Mapped, cells: Column) -> Column:
    heading = mapped.table.headings[mapped.indexes["month"]] if "month" in mapped else ""

    def read(cell: Cell) -> Period:
        found = periods.period(cell) or periods.numbered(cell, heading)
        if not found:
            return Period()
        return found if found.month else found._replace(since=1, month=12)

    return cells.map(read)


def _of_titles(mapped: Mapped, titles: Column) -> Column:
    """The nearest year and the nearest months above each row, be they above the headings."""
    texts = [mapped.year, mapped.table.sheet.name, *reversed(mapped.table.titles)]
    first = [period for text in texts if (period := periods.period_of_title(text))]
    start = next((period for period in first if period.month), Period())
    start = start._replace(year=next((period.year for period in first if period.year), ""))
    found = titles.map(lambda title: periods.period_of_title(title) or Period())
    years = found.map(lambda period: period.year).filled_down().map(Period)
    spans = found.map(lambda period: period._replace(year="") if period.month else "").filled_down()
    sections = _completed(years, spans.map(lambda span: span or Period()))
    return _completed(sections, Column.constant(start, len(titles)))


def _keep_one_year(mapped: Mapped, of_rows: Column, verdicts: Verdicts, default: str) -> None:
    inquiry, years = mapped.inquiry, sorted(of_rows.distinct(verdicts.kept))
    inquiry.years.update(years)
    if inquiry.lacks_year(years):
        # Another sheet may have it.
        verdicts.leave(verdicts.kept, "other_year")
    elif len(years) == 1:
        inquiry.matched.add("year")
    elif years and (answer := inquiry.ask_year(years, or_all=True, default=default)) != ALL:
        verdicts.leave(of_rows.test(lambda year: year not in ("", answer)), "other_year")
        verdicts.leave(~of_rows.filled, "no_dates")
    elif years:
        text = _("Discharges from more than one year are added together: %(years)s.")
        inquiry.note(text % {"years": ", ".join(years)})


def _is_about_a_year(cells: Column, rows: Mask) -> bool:
    days = cells.figures(_some_day)[rows]
    known = days[~np.isnan(days)]
    if not len(known):
        return True
    first, last = np.quantile(known, [_STRAYS, 1 - _STRAYS])
    return bool(last - first <= _DAYS_OF_ONE_YEAR)
