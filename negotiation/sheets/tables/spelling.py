"""Reads whole columns of numbers and dates, settling how they are spelled or asking."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date

import numpy as np
from django.utils.translation import gettext as _

from negotiation.sheets.cells import dates, numbers
from negotiation.sheets.cells.dates import DAY_FIRST, MONTH_FIRST
from negotiation.sheets.cells.headings import DATES
from negotiation.sheets.cells.numbers import COMMA, POINT
from negotiation.sheets.files.column import Cell, Figures, Mask
from negotiation.sheets.tables import roles
from negotiation.sheets.tables.mapping import Mapped

Readings = Mapping[str, float]


def _is_ambiguous(readings: Readings) -> bool:
    return len(set(readings.values())) > 1


def _evidence(cells: Iterable[Cell], read: Callable[[Cell], Readings]) -> set[str]:
    """The spellings without which some cell could not be read."""
    return {next(iter(readings)) for cell in cells if len(readings := read(cell)) == 1}


def read_numbers(
    mapped: Mapped, index: int, rows: Mask, *, whole: bool = False, small: bool = False
) -> Figures:
    """NaN where there is no number. `small` figures, such as one DRG's weight, never reach a thousand."""
    column = mapped.loaded[index]
    readings = {cell: numbers.readings(cell) for cell in column.values}
    ambiguous = column.test(lambda cell: _is_ambiguous(readings[cell]))
    if small or not (ambiguous & rows).any():
        return column.figures(lambda cell: min(readings[cell].values(), default=None))
    # Among whole hundreds, as in a column of bed-days, "1,638" is hardly a little over one.
    plain = [min(found.values()) for found in readings.values() if found and not _is_ambiguous(found)]
    whole = whole or (max(plain, default=0) >= 100 and not any(value % 1 for value in plain))
    mark = _decimal_mark(mapped, index, int(np.argmax(ambiguous & rows)), whole=whole)
    return column.figures(lambda cell: readings[cell].get(mark, min(readings[cell].values(), default=None)))


def _decimal_mark(mapped: Mapped, index: int, doubtful_row: int, *, whole: bool) -> str:
    column = mapped.loaded[index]
    marks = _evidence_of_the_file(mapped)
    default = marks.pop() if len(marks) == 1 else ""
    doubtful = [readings for cell in column.values if _is_ambiguous(readings := numbers.readings(cell))]
    if whole and default and any(readings[default] % 1 for readings in doubtful):
        default = ""
    cell = column[doubtful_row]
    text = _(
        "Row %(row)s has %(value)s in column %(column)s. Does the file write decimals "
        "with a comma or a point?"
    )
    place = {"row": mapped.row_number(doubtful_row, index), "value": cell, "column": mapped.describe(index)}
    options = {COMMA: _("With a comma: 1.234,5"), POINT: _("With a point: 1,234.5")}
    return mapped.inquiry.ask("decimal", text % place, options, default=default)


def _evidence_of_the_file(mapped: Mapped) -> set[str]:
    meanings = dict(enumerate(mapped.meanings))
    figures = [i for i, m in meanings.items() if m and m.family in roles.FIGURES]
    figures += [index for key, index in mapped.indexes.items() if roles.role_of(key) in roles.FIGURES]
    cells = (cell for index in set(figures) if index in mapped.loaded for cell in mapped.loaded[index].values)
    # Percentages and money tell too, but codes such as 139.2 do not.
    unused = (
        cell for index, meaning in meanings.items() if not meaning for cell in mapped.table.sample(index)
    )
    return _evidence(cells, numbers.readings) or _evidence(
        (cell.strip("%€$ ") for cell in unused if isinstance(cell, str)), numbers.readings
    )


def read_dates(mapped: Mapped, indexes: list[int], rows: Mask) -> list[Figures]:
    """Day numbers, NaN where there is no date. The columns share one spelling."""
    order = date_order(mapped, indexes, rows, insist=True)

    def day(cell: Cell) -> int | None:
        readings = dates.readings(cell)
        return readings.get(order) if order else min(readings.values(), default=None)

    return [mapped.loaded[index].figures(day) for index in indexes]


def date_order(mapped: Mapped, indexes: list[int], rows: Mask, *, insist: bool) -> str:
    """Empty if these rows read the same either way or, unless `insist`, if nothing shows the order."""
    columns = [mapped.loaded[index] for index in indexes]
    readings = {cell: dates.readings(cell) for column in columns for cell in column.values}
    ambiguous = [column.test(lambda cell: _is_ambiguous(readings[cell])) & rows for column in columns]
    if not any(mask.any() for mask in ambiguous):
        return ""
    orders = _evidence(readings, readings.__getitem__)
    if not orders and all(dates.is_compact(cell) for cell in readings if _is_ambiguous(readings[cell])):
        orders = {DAY_FIRST}
    if not orders and not any(role in mapped for role in DATES):
        # A report's months, each written as its first day.
        days = [found for found in readings.values() if found]
        orders = {
            way for way in (DAY_FIRST, MONTH_FIRST) if all(date.fromordinal(d[way]).day == 1 for d in days)
        }
    default = orders.pop() if len(orders) == 1 else ""
    if not (insist or default or mapped.inquiry.answers.get("dates")):
        return ""
    index, mask = next((index, mask) for index, mask in zip(indexes, ambiguous, strict=True) if mask.any())
    # The date itself is a patient's, and stays out of the question.
    text = _("The date in row %(row)s, column %(column)s, can be read in two ways. Which comes first?")
    place = {"row": mapped.row_number(np.argmax(mask)), "column": mapped.describe(index)}
    options = {DAY_FIRST: _("The day: 01/02 is 1 February"), MONTH_FIRST: _("The month: 01/02 is 2 January")}
    return mapped.inquiry.ask("dates", text % place, options, default=default)
