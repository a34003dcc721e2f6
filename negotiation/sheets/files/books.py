"""Opens xlsx, xls and ods workbooks, once it is known that they fit in memory."""

import subprocess
import sys
import zipfile
import zlib
from pathlib import Path
from typing import IO

import python_calamine
from django.utils.translation import gettext as _
from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from negotiation.errors import Invalid
from negotiation.sheets import limits
from negotiation.sheets.files import trial
from negotiation.sheets.files.sheet import GridSheet, Merge

ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"

_MAX_PARTS = 5_000
# Real sheets shrink to a fiftieth at best; one byte repeated shrinks to a thousandth.
_MAX_PACKING = 300
# A filled cell takes this much of a file, so the rest of a larger rectangle is empty.
_LEAST_BYTES_A_CELL = 4
# Calamine's memory: a cell of a rectangle takes 32 bytes, and the file's content is held several times.
_BYTES_TO_START, _BYTES_A_CELL, _BYTES_A_BYTE = 96 * limits.MEGABYTE, 40, 16
_LONGEST_TRIAL = 600
_PACKAGES = Path(python_calamine.__file__).parents[1]


def open_workbook(file: IO[bytes]) -> list[GridSheet]:
    """Every worksheet. Raises Invalid for a workbook that is damaged, locked or past a limit."""
    file.seek(0)
    content = file.read()
    try:
        is_packed = content.startswith(ZIP_MARK)
        size = _unpacked_size(zipfile.ZipFile(file)) if is_packed else len(content)
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, OverflowError, RuntimeError):
        raise _damaged() from None
    _try_under_a_cap(content, size)
    file.seek(0)
    book = CalamineWorkbook.from_filelike(file)
    limits.check_sheets(len(book.sheet_names))
    return [
        _as_sheet(book.get_sheet_by_name(about.name), hidden=about.visible != SheetVisibleEnum.Visible)
        for about in book.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet
    ]


def _as_sheet(loaded: CalamineSheet, *, hidden: bool) -> GridSheet:
    if loaded.start is None or loaded.end is None:
        return GridSheet(loaded.name, list, 0)
    # Calamine yields the empty rows above the first cell, but not the empty columns to its left.
    margin = [""] * loaded.start[1]
    sheet = GridSheet(loaded.name, lambda: (margin + row for row in loaded.iter_rows()), loaded.end[0] + 1)
    sheet.hidden = hidden
    sheet.merges = [Merge(*first, *last) for first, last in loaded.merged_cell_ranges or []]
    return sheet


def _damaged() -> Invalid:
    message = _(
        "The file is damaged, has cells far beyond its table, or is not an xlsx, xls or ods workbook. "
        "Copy the table to a new workbook, and save that as xlsx."
    )
    return limits.refusal("unreadable", message)


def _unpacked_size(archive: zipfile.ZipFile) -> int:
    parts = archive.infolist()
    names = {part.filename for part in parts}
    if len(parts) > _MAX_PARTS or not names & {"xl/workbook.xml", "content.xml"}:
        raise _damaged()
    size = sum(part.file_size for part in parts)
    limits.check_unpacked_bytes(size)
    for part in parts:
        plausible = max(16 * limits.MEGABYTE, _MAX_PACKING * part.compress_size)
        limits.check_unpacked_bytes(part.file_size, plausible)
    for part in parts:
        # Reading a part to its end exposes one that understates its size.
        with archive.open(part) as content:
            while content.read(limits.MEGABYTE):
                pass
    return size


def _try_under_a_cap(content: bytes, size: int) -> None:
    """Calamine allocates each sheet's whole rectangle, and ends the process if it cannot: let another try."""
    allowed_by_size = limits.MAX_CELLS_OF_A_SMALL_WORKBOOK + size // _LEAST_BYTES_A_CELL
    max_cells = min(limits.MAX_WORKBOOK_CELLS, allowed_by_size)
    cap = _BYTES_TO_START + _BYTES_A_CELL * max_cells + _BYTES_A_BYTE * size
    command = [sys.executable, "-I", "-S", trial.__file__, str(cap), str(_PACKAGES)]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_LONGEST_TRIAL, check=False
        )
    except subprocess.TimeoutExpired:
        raise _damaged() from None
    if done.returncode == trial.LOCKED:
        raise limits.refusal(
            "password", _("The workbook is protected with a password. Save a copy without it.")
        )
    if done.returncode == trial.TOO_LARGE or done.returncode < 0:
        raise limits.too_many_cells(max_cells)
    if done.returncode:
        raise _damaged()
    cells = 0
    for height, width in (map(int, line.split()) for line in done.stdout.splitlines()):
        limits.check_rows(height)
        limits.check_columns(width)
        cells += height * width
    limits.check_cells(cells, max_cells)
