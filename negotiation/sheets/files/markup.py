"""Reporting tools often give a web page or Excel 2003 XML the name of an xls file."""

import datetime
from contextlib import suppress
from html.parser import HTMLParser
from typing import IO

from negotiation.sheets import limits
from negotiation.sheets.files.column import Cell
from negotiation.sheets.files.sheet import GridSheet, Merge, Sheet

# Parsed in Python and held whole, so the limits are lower than a real workbook's.
MAX_BYTES = 32 * limits.MEGABYTE
_MAX_CELLS = 3_000_000


def open_markup(text: IO[str]) -> list[Sheet]:
    parser = _Tables()
    # The parser asserts, rather than raises, on a declaration that it does not know.
    with suppress(AssertionError):
        parser.feed(text.read())
    return [grid.as_sheet() for grid in parser.grids]


class _Grid:
    def __init__(self, name: str) -> None:
        self.name = name
        self.rows: list[list[Cell]] = []
        self.merges: list[Merge] = []
        # Column -> the last row that a cell from above covers.
        self.covered: dict[int, int] = {}

    def add_cell(self, at: int, across: int, down: int) -> int:
        """Makes room for a cell, and returns its column."""
        row, number = self.rows[-1], len(self.rows) - 1
        column = max(at, len(row))
        while self.covered.get(column, -1) >= number:
            column += 1
        limits.check_columns(column + across + 1)
        row.extend([""] * (column + across + 1 - len(row)))
        if across or down:
            self.merges.append(Merge(number, column, number + down, column + across))
            self.covered |= dict.fromkeys(range(column, column + across + 1), number + down)
        return column

    def as_sheet(self) -> Sheet:
        sheet = GridSheet(self.name, lambda: self.rows, len(self.rows))
        sheet.merges = self.merges
        return sheet


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.grids: list[_Grid] = []
        self._name = ""
        self._type = ""
        self._cells = 0
        self._column: int | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        about = {name.removeprefix("ss:"): value or "" for name, value in attrs}
        tag = tag.removeprefix("ss:")
        if tag == "worksheet":
            self._name = about.get("name", "")
        elif tag == "table":
            self.grids.append(_Grid(self._name or str(len(self.grids) + 1)))
            self._column = None
            limits.check_sheets(len(self.grids))
        elif tag in ("tr", "row") and self.grids:
            self._start_row(_whole(about.get("index")))
        elif tag in ("td", "th", "cell") and self.grids and self.grids[-1].rows:
            self._start_cell(about)
        elif tag == "data":
            self._type = about.get("type", "")
        elif tag == "comment":
            self._column = None
        elif tag == "br":
            self.handle_data(" ")

    def _start_row(self, number: int) -> None:
        rows = self.grids[-1].rows
        added = max(1, number - len(rows))
        self._count(added)
        rows.extend([] for _ in range(added))
        self._column = None

    def _start_cell(self, about: dict[str, str]) -> None:
        grid = self.grids[-1]
        across = max(_whole(about.get("colspan")) - 1, _whole(about.get("mergeacross")))
        down = max(_whole(about.get("rowspan")) - 1, _whole(about.get("mergedown")))
        before = len(grid.rows[-1])
        self._column = grid.add_cell(_whole(about.get("index")) - 1, across, down)
        self._type = ""
        self._count(len(grid.rows[-1]) - before)

    def _count(self, cells: int) -> None:
        self._cells += cells
        limits.check_cells(self._cells, _MAX_CELLS)

    def handle_endtag(self, tag: str) -> None:
        if tag.removeprefix("ss:") in ("td", "th", "cell", "data", "table"):
            self._column = None

    def handle_data(self, data: str) -> None:
        if self._column is None:
            return
        row = self.grids[-1].rows[-1]
        row[self._column] = f"{row[self._column]}{data}"
        with suppress(ValueError):
            if self._type == "Number":
                row[self._column] = float(data)
            elif self._type == "DateTime":
                row[self._column] = datetime.date.fromisoformat(data[:10])


def _whole(text: str | None) -> int:
    return int(text[:9]) if text and text.isdecimal() else 0
