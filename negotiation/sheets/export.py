from collections.abc import Collection, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_range

from negotiation.sheets.writer import Book, Column, Formula, Sheet, Value


def write_table(
    title: str, columns: Sequence[Column], rows: Sequence[Sequence[Value]], *, totals: Collection[int] = ()
) -> bytes:
    """One table as an xlsx file. `totals` holds the indexes of the columns to add up in a last row."""
    book = Book(title)
    add_table(book, title, columns, rows, totals=totals)
    return book.close()


def add_table(
    book: Book,
    title: str,
    columns: Sequence[Column],
    rows: Sequence[Sequence[Value]],
    *,
    totals: Collection[int] = (),
) -> None:
    sheet = Sheet(book, title, columns)
    sheet.add_headings(frozen_columns=1)
    for row in rows:
        sheet.add(row)
    sheet.worksheet.autofilter(0, 0, len(rows), len(columns) - 1)
    if totals and rows:
        sums = [_sum(rows, index) if index in totals else None for index in range(1, len(columns))]
        sheet.add([_("Total"), *sums], "total")


def _sum(rows: Sequence[Sequence[Value]], index: int) -> Formula:
    figures = (row[index] for row in rows)
    total = sum(Decimal(str(figure)) for figure in figures if isinstance(figure, int | float | Decimal))
    # SUBTOTAL follows the filter, and keeps this row out of what is filtered and sorted.
    return Formula(f"=SUBTOTAL(9,{xl_range(1, index, len(rows), index)})", total)
