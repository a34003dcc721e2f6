"""The workbook in which a month's return is filled in, and reading it back."""

import io
from collections.abc import Iterable
from decimal import Decimal
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation import formatting
from negotiation.errors import Invalid
from negotiation.files import File
from negotiation.follow_up.figures import MONTHS, UNCODED, Entry, stored
from negotiation.follow_up.grid import GridRow
from negotiation.models import Negotiation
from negotiation.sheets import limits
from negotiation.sheets.cells.text import folded
from negotiation.sheets.files.column import Cell
from negotiation.sheets.files.opening import open_sheets
from negotiation.sheets.files.sheet import Reducer, Sheet, tidy
from negotiation.sheets.reasons import REASONS
from negotiation.sheets.writer import XLSX_TYPE, Book, Column
from negotiation.sheets.writer import Sheet as SheetWriter
from negotiation.typed_numbers import parse_number
from negotiation.wording.follow_up import month_name

# Room for twelve months of the largest contract. A larger file is not looked at as this workbook.
MAX_BYTES, MAX_ROWS = 4 * limits.MEGABYTE, 72_000
# Before a service's code, it marks the row of its discharges with no DRG yet.
UNCODED_MARK = "?"
YEAR, MONTH, CODE, NAME, CASES, WEIGHT, STAYS = _COLUMNS = range(7)
_HEADING_ROWS = 10
_MAX_CODE = 100


def _columns() -> list[Column]:
    return [
        Column(_("Year"), "year", 8),
        Column(_("Month"), "year", 8),
        Column(_("Line code"), "text", 18),
        Column(pgettext("column", "Line"), "text", 48),
        Column(_("Cases"), "whole"),
        Column(_("Weight units"), "decimal"),
        Column(_("Days of stay"), "decimal"),
    ]


def workbook_to_fill(negotiation: Negotiation, month: int, rows: Iterable[GridRow]) -> File:
    title = _("Return for %(month)s %(year)s") % {"month": month_name(month), "year": negotiation.year}
    book = Book(title)
    sheet = SheetWriter(book, _("Monthly return"), _columns())
    sheet.add_paragraph(f"{title} · {negotiation.hospital}", "title")
    instructions = _(
        "Give the month's own figures, not the year's so far. Weight units and days of stay are sums, not "
        "means. For another month, copy the rows and change the month. Then upload this file on the page of "
        "monthly returns."
    )
    sheet.add_paragraph(instructions, "note")
    sheet.add_headings()
    for row in rows:
        code = UNCODED_MARK + row.blank.service if row.is_uncoded else row.blank.line
        sheet.add([negotiation.year, month, code, row.name, *row.figures])
    return File(f"{slugify(f'{negotiation.hospital.code} {title}')}.xlsx", XLSX_TYPE, book.close())


def read_filled_workbook(file: IO[bytes]) -> list[list[Any]]:
    """Rows of year, month and stored entry; none if the file is anything else. Raises Invalid."""
    if file.seek(0, io.SEEK_END) > MAX_BYTES:
        return []
    known = _headings()
    for sheet in open_sheets(file):
        for number, row in enumerate(sheet.head[:_HEADING_ROWS], 1):
            found = {known[key]: at for at, cell in enumerate(row) if (key := folded(str(cell))) in known}
            if found.keys() >= {MONTH, CODE, CASES}:
                width = max(at for at, cell in enumerate(row) if cell != "") + 1
                return _filled_rows(sheet, number, found, width)
    return []


def _headings() -> dict[str, int]:
    """The column that each heading names, in either language."""
    known: dict[str, int] = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            known |= {folded(column.heading): index for index, column in enumerate(_columns())}
    return known


def _filled_rows(sheet: Sheet, heading_row: int, places: dict[int, int], width: int) -> list[list[Any]]:
    columns = sheet.columns(
        dict.fromkeys([*places.values(), width], Reducer(tidy)), heading_row, lambda done: None
    )
    if len(columns[width].codes) > MAX_ROWS:
        message = _("This workbook may have %(limit)s rows at most.") % {"limit": formatting.number(MAX_ROWS)}
        raise limits.refusal("too_many_rows", message)
    found: dict[tuple[str, int, Any], list[Any]] = {}
    for index in range(len(columns[width].codes)):
        cells = [columns[places[column]][index] if column in places else "" for column in _COLUMNS]
        number = heading_row + index + 1
        if sheet.cells_can_shift and columns[width][index] != "":
            raise _fault(number, CASES, str(REASONS["shifted"]))
        if any(cell != "" for cell in cells[CASES:]):
            year, month, entry = _read_row(cells, number)
            if (year, month, entry.key) in found:
                raise _fault(number, CODE, _("This line is listed twice for the same month."))
            found[year, month, entry.key] = [year, month, *stored([entry])[0]]
    if not found:
        raise limits.refusal(
            "nothing_read", _("The workbook has no figures. Fill in the cases of its lines.")
        )
    return list(found.values())


def _read_row(cells: list[Cell], row: int) -> tuple[str, int, Entry]:
    year, month, cases, weight, stays = (
        _number(cells[column], row, column) for column in (YEAR, MONTH, CASES, WEIGHT, STAYS)
    )
    code = f"{cells[CODE]:.0f}" if isinstance(cells[CODE], float) else str(cells[CODE])
    if month is None or month not in MONTHS:
        raise _fault(row, MONTH, _("The month must be a number from 1 to 12."))
    if not (0 < len(code.removeprefix(UNCODED_MARK)) <= _MAX_CODE and code.isprintable()):
        raise _fault(row, CODE, _("This is not a line's code."))
    if cases is None or cases % 1:
        raise _fault(row, CASES, _("This must be a whole number."))
    if not cases and (weight or stays):
        raise _fault(row, CASES, _("There can be no weight or stays without cases."))
    entry = Entry(code, cases=int(cases), weight=weight, stays=stays)
    if code.startswith(UNCODED_MARK):
        entry = entry._replace(line="", service=code[1:], kind=UNCODED, weight=None)
    return "" if year is None else f"{year:.0f}", int(month), entry


def _number(cell: Cell, row: int, column: int) -> Decimal | None:
    if cell == "":
        return None
    try:
        figure = parse_number(f"{cell:.6f}" if isinstance(cell, float) else str(cell), None)
    except ValidationError as error:
        # The cell is not quoted: whatever is dropped in here may hold a patient's name.
        raise _fault(
            row, column, error.messages[0] if error.code == "ambiguous" else _("Type a number.")
        ) from None
    if figure < 0:
        raise _fault(row, column, _("Type %(limit)s or more.") % {"limit": 0})
    return round(figure, 6)


def _fault(row: int, column: int, problem: str) -> Invalid:
    place = {"row": row, "column": _columns()[column].heading, "problem": problem}
    return limits.refusal("invalid", _("Row %(row)s, column “%(column)s”: %(problem)s") % place)
