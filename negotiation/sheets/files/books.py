"""Opens xlsx, xls and ods workbooks, once it is known that they fit in memory."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO
from xml.parsers import expat

from django.utils.translation import gettext as _
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from negotiation.errors import Invalid
from negotiation.sheets import limits
from negotiation.sheets.files.sheet import GridSheet, Merge

ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"

_MAX_PARTS = 5_000
# Real sheets shrink to a fiftieth at best; one byte repeated shrinks to a thousandth.
_MAX_PACKING = 300
_REFERENCE = rb"<(?:\w+:)?c\s[^<>]*?\br\s*=\s*[\"']"
_COLUMN_OF_CELL = re.compile(_REFERENCE + rb"([A-Za-z]+)\d[^<>]*(?<!/)>")
# A cell that does not say where it is follows the one before, in the row that holds it.
_ROW_OF_BARE_CELL = re.compile(
    rb"""<(?:\w+:)?row\s[^<>]*?\br=["'](\d+)[^<>]*>\s*<(?:\w+:)?c\b(?![^<>]*\sr=)"""
)
_ROW_OF_CELL = re.compile(_REFERENCE + rb"[A-Za-z]+(\d+)[^<>]*(?<!/)>")


def open_workbook(
    file: IO[bytes],
    *,
    max_unpacked_bytes: int = limits.MAX_UNPACKED_BYTES,
    max_cells: int = limits.MAX_WORKBOOK_CELLS,
) -> list[GridSheet]:
    """Every worksheet. Raises Invalid for a workbook that is damaged, locked or past a limit."""
    with _clear_errors():
        file.seek(0)
        if file.read(4) == ZIP_MARK:
            _measure(zipfile.ZipFile(file), max_unpacked_bytes, max_cells)
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
        limits.check_sheets(len(book.sheet_names))
        sheets, cells = [], 0
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                loaded = book.get_sheet_by_name(about.name)
                cells += loaded.height * loaded.width
                limits.check_cells(cells, max_cells)
                sheets.append(_as_sheet(loaded, hidden=about.visible != SheetVisibleEnum.Visible))
        return sheets


def _as_sheet(loaded: CalamineSheet, *, hidden: bool) -> GridSheet:
    if loaded.start is None or loaded.end is None:
        return GridSheet(loaded.name, list, 0)
    limits.check_rows(loaded.end[0] + 1)
    limits.check_columns(loaded.end[1] + 1)
    # Calamine yields the empty rows above the first cell, but not the empty columns to its left.
    margin = [""] * loaded.start[1]
    sheet = GridSheet(loaded.name, lambda: (margin + row for row in loaded.iter_rows()), loaded.end[0] + 1)
    sheet.hidden = hidden
    sheet.merges = [Merge(*first, *last) for first, last in loaded.merged_cell_ranges or []]
    return sheet


def _damaged() -> Invalid:
    return limits.refusal(
        "unreadable", _("The file is damaged, or is not an xlsx, xls or ods workbook. Save it again as xlsx.")
    )


@contextmanager
def _clear_errors() -> Iterator[None]:
    # The libraries' own messages may quote cells, so none of them is passed on.
    try:
        yield
    except PasswordError:
        message = _("The workbook is protected with a password. Save a copy without it.")
        raise limits.refusal("password", message) from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, expat.ExpatError):
        raise _damaged() from None
    except (OSError, EOFError, ValueError, OverflowError, RuntimeError):
        raise _damaged() from None
    except BaseException as error:
        # A panic in calamine's Rust comes as a BaseException whose class cannot be imported.
        if type(error).__name__ == "PanicException":
            raise _damaged() from None
        raise


def _measure(archive: zipfile.ZipFile, max_unpacked_bytes: int, max_cells: int) -> None:
    """Calamine allocates a sheet's whole rectangle, and ends the process if it cannot: look first."""
    parts = archive.infolist()
    names = {part.filename for part in parts}
    if len(parts) > _MAX_PARTS or not names & {"xl/workbook.xml", "content.xml"}:
        raise _damaged()
    limits.check_unpacked_bytes(sum(part.file_size for part in parts), max_unpacked_bytes)
    for part in parts:
        plausible = max(16 * limits.MEGABYTE, _MAX_PACKING * part.compress_size)
        limits.check_unpacked_bytes(part.file_size, plausible)
    cells = 0
    for part in parts:
        # Reading a part to its end also exposes one that understates its size.
        with archive.open(part) as content:
            if part.filename == "content.xml":
                cells += _OdsExtent(max_cells).measure(content)
            else:
                cells += _xlsx_extent(content, max_cells)
        limits.check_cells(cells, max_cells)


def _xlsx_extent(content: IO[bytes], max_cells: int) -> int:
    height = width = 0
    unfinished = b""
    while block := content.read(limits.MEGABYTE):
        text = unfinished + block
        unfinished = text[text.rfind(b"<") :][-4096:]
        rows = {*_ROW_OF_CELL.findall(text), *_ROW_OF_BARE_CELL.findall(text)}
        height = max([height, *(int(row[:12]) for row in rows)])
        width = max(width, max(map(_column_number, set(_COLUMN_OF_CELL.findall(text))), default=0))
        limits.check_rows(height)
        limits.check_columns(width)
        limits.check_cells(height * width, max_cells)
    return height * width


def _column_number(letters: bytes) -> int:
    number = 0
    for character in letters[:5].upper():
        number = number * 26 + character - ord("A") + 1
    return number


class _OdsExtent:
    """An ods file can say "this cell, a million times over" in a few bytes."""

    def __init__(self, max_cells: int) -> None:
        self.max_cells = max_cells
        self.earlier_sheets = self.height = self.width = self.row = self.column = 0

    def measure(self, content: IO[bytes]) -> int:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._enter
        parser.ParseFile(content)
        return self.cells

    @property
    def cells(self) -> int:
        return self.earlier_sheets + self.height * self.width

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.earlier_sheets = self.cells
            self.height = self.width = self.row = 0
        elif tag == "table:table-row":
            self.row += max(1, int(attributes.get("table:number-rows-repeated", 1)))
            self.column = 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.column += max(1, int(attributes.get("table:number-columns-repeated", 1)))
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                self._reach()

    def _reach(self) -> None:
        self.height, self.width = self.row, max(self.width, self.column)
        limits.check_rows(self.height)
        limits.check_columns(self.width)
        limits.check_cells(self.cells, self.max_cells)
