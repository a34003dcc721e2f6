"""The one place that writes cells. Text goes in as text, whatever it starts with."""

import datetime
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any

import xlsxwriter
from xlsxwriter.format import Format

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_NOT_IN_A_NAME, _LONGEST_NAME = re.compile(r"[\[\]:*?/\\'\x00-\x1f]"), 31

INPUT_COLOUR = "#1F4E79"
RESULT_COLOUR = "#2E6B4F"

# The spreadsheet swaps in the reader's own decimal and thousands marks.
STYLES: dict[str, dict[str, Any]] = {
    "text": {"num_format": "@", "indent": 1},
    "prose": {"text_wrap": True, "indent": 1},
    "general": {},
    "word": {"num_format": "@", "align": "right"},
    "whole": {"num_format": "#,##0"},
    "whole_change": {"num_format": "+#,##0;-#,##0;0"},
    "decimal": {"num_format": "#,##0.00"},
    "fine": {"num_format": "#,##0.00##"},
    "money": {"num_format": '#,##0.00\\ "€"'},
    "money_change": {"num_format": '+#,##0.00\\ "€";-#,##0.00\\ "€";0.00\\ "€"'},
    "euro_change": {"num_format": '+#,##0\\ "€";-#,##0\\ "€";0\\ "€"'},
    "price": {"num_format": '#,##0.00##\\ "€"'},
    "percent": {"num_format": "0.0%"},
    "share": {"num_format": "0.00%"},
    "change": {"num_format": "+0.0%;-0.0%;0.0%"},
    "date": {"num_format": "dd/mm/yyyy"},
    "year": {"num_format": "0"},
}
LOOKS: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 14},
    "left": {"align": "left", "indent": 1},
    "note": {"font_color": "#555555", "align": "left", "indent": 1},
    "aside": {"font_color": "#555555", "italic": True},
    "group": {"bold": True, "font_color": RESULT_COLOUR},
    "warning": {"bold": True, "font_color": "#A4262C"},
    "subtotal": {"bold": True, "top": 1, "bg_color": "#F2F4F6"},
    "total": {"bold": True, "top": 2, "bg_color": "#E1E6EB"},
}


@dataclass(frozen=True)
class Formula:
    """With its value, for readers that do not calculate: previews, Protected View, other programs."""

    text: str
    value: Decimal | float | str


Value = str | int | float | Decimal | datetime.date | Formula | None


@dataclass(frozen=True)
class Column:
    heading: str
    style: str = "text"
    width: int = 14


class Book:
    def __init__(self, title: str) -> None:
        self._buffer = io.BytesIO()
        # In memory, so that no proposal passes through a temporary file.
        self.workbook = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self.workbook.set_properties({"title": "".join(filter(str.isprintable, title))})
        self.format = cache(self._format)

    def _format(self, style: str, look: str = "plain") -> Format:
        return self.workbook.add_format({"valign": "top", **STYLES[style], **LOOKS[look]})

    def close(self) -> bytes:
        self.workbook.close()
        return self._buffer.getvalue()


class Sheet:
    """Filled from the top down. `row` is the number that the next row will have in formulas."""

    def __init__(self, book: Book, name: str, columns: Sequence[Column], colour: str = INPUT_COLOUR) -> None:
        self.book = book
        self.columns = columns
        self.colour = colour
        self._widths = [column.width for column in columns]
        self.row = 1
        self.worksheet = book.workbook.add_worksheet(_NOT_IN_A_NAME.sub(" ", name)[:_LONGEST_NAME])
        self.worksheet.set_tab_color(colour)
        self.worksheet.set_paper(9)  # A4
        self.worksheet.set_landscape()
        self.worksheet.fit_to_pages(1, 0)
        for index, column in enumerate(columns):
            self.worksheet.set_column(index, index, column.width, book.format(column.style))

    def add_headings(self, frozen_columns: int = 0) -> None:
        self.worksheet.freeze_panes(self.row, frozen_columns)
        self.worksheet.repeat_rows(self.row - 1)
        self.start_table(self.columns)

    def start_table(self, columns: Sequence[Column]) -> None:
        """Headings for the rows that follow. The sheet's widths stay."""
        self.columns = columns
        look = {"bold": True, "font_color": "white", "bg_color": self.colour, "text_wrap": True}
        for index, column in enumerate(columns):
            align = LOOKS["left"] if column.style in ("text", "prose") else {"align": "right"}
            heading = self.book.workbook.add_format({**look, **align, "valign": "vcenter"})
            self.worksheet.write_string(self.row - 1, index, column.heading, heading)
        self.worksheet.set_row(self.row - 1, 32)
        self.row += 1

    def add_paragraph(self, text: str, look: str = "plain") -> None:
        prose = self.book.format("prose", look)
        self.worksheet.merge_range(self.row - 1, 0, self.row - 1, len(self._widths) - 1, "", prose)
        self._put(0, text, prose)
        self.row += 1
        self.fit_height(text, sum(self._widths), LOOKS[look].get("font_size", 11))

    def fit_height(self, text: str, width: int, font_size: int = 11) -> None:
        """Make the last row as tall as its text: spreadsheets do not do it for merged cells."""
        lines = math.ceil(len(text) * font_size / 11 / width) + text.count("\n")
        self.worksheet.set_row(self.row - 2, min(lines * (font_size + 4) + 4, 400))

    def add(self, values: Sequence[Value], look: str = "plain", styles: dict[int, str] | None = None) -> None:
        """One row. `styles` overrides the styles of the columns with those indexes."""
        for index, value in enumerate(values):
            style = (styles or {}).get(index, self.columns[index].style)
            self._put(index, value, self.book.format(style, look))
        self.row += 1

    def _put(self, index: int, value: Value, cell_format: Format) -> None:
        cell = (self.row - 1, index)
        if value is None or value == "":
            self.worksheet.write_blank(*cell, None, cell_format)
        elif isinstance(value, str):
            self.worksheet.write_string(*cell, value, cell_format)
        elif isinstance(value, Formula):
            known = value.value if isinstance(value.value, str) else float(value.value)
            self.worksheet.write_formula(*cell, value.text, cell_format, known)
        elif isinstance(value, datetime.date):
            self.worksheet.write_datetime(*cell, value, cell_format)
        else:
            self.worksheet.write_number(*cell, value, cell_format)
