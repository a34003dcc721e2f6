"""Opens an uploaded xlsx file within limits, and gives its sheets as rows of values.

openpyxl reads it because it streams, and because it tells a failed formula from an empty cell.
"""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import openpyxl
from django.utils.translation import gettext as _

from negotiation.errors import Invalid

MAX_UNPACKED_MEGABYTES = 40
MAX_COLUMNS = 100
_LAST_ROW = 1_048_576

# Its warnings are about features that only matter when saving, and some quote a cell.
warnings.filterwarnings("ignore", module="openpyxl")

Rows = dict[int, list[Any]]


@dataclass(frozen=True)
class Broken:
    """A formula with no value: `error` is the spreadsheet's, or empty if it was never calculated."""

    error: str


class Grid:
    def __init__(self, data: bytes) -> None:
        self._data = data
        with _damage_refused():
            self._check_size()
            self._as_typed = self._open(data_only=False)
            self.sheet_names: list[str] = [sheet.title for sheet in self._as_typed.worksheets]

    def rows(self, name: str, most: int) -> Rows:
        """The rows that hold something, by number. Stops at the first one past `most`."""
        rows: Rows = {}
        formulas: dict[int, list[int]] = {}
        with _damage_refused():
            for number, cells in _filled_rows(self._as_typed[name]):
                rows[number] = [_value(cell) for cell in cells]
                if columns := [index for index, cell in enumerate(cells) if cell.data_type == "f"]:
                    formulas[number] = columns
                if len(rows) > most:
                    return rows
            if formulas:
                self._fill_in(name, rows, formulas)
        return rows

    def _fill_in(self, name: str, rows: Rows, formulas: dict[int, list[int]]) -> None:
        for number, cells in _all_rows(self._calculated[name], last=max(formulas)):
            for index in formulas.get(number, ()):
                cell = cells[index]
                # A formula that gave "" is stored as text; one never calculated has no type.
                is_pending = cell.value is None and cell.data_type == "n"
                rows[number][index] = Broken("") if is_pending else _value(cell)

    @cached_property
    def _calculated(self) -> Any:
        return self._open(data_only=True)

    def _open(self, *, data_only: bool) -> Any:
        return openpyxl.load_workbook(
            io.BytesIO(self._data), read_only=True, data_only=data_only, keep_links=False
        )

    def _check_size(self) -> None:
        # zipfile never gives more than a member's stated size, so the sum is a true bound.
        with zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_MEGABYTES * 2**20:
            message = _(
                "Unpacked, this workbook takes up more than %(limit)s MB. Remove your own sheets from it."
            )
            raise Invalid.at("", "file_too_large", message % {"limit": MAX_UNPACKED_MEGABYTES})


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except Invalid:
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file: any may come out.
        message = _("This file is damaged, or is not an Excel workbook. Save it as .xlsx and try again.")
        raise Invalid.at("", "unreadable", message) from None


def _all_rows(sheet: Any, last: int) -> Iterator[tuple[int, tuple[Any, ...]]]:
    return enumerate(sheet.iter_rows(min_row=1, max_row=last, min_col=1, max_col=MAX_COLUMNS), start=1)


def _filled_rows(sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    previous = None
    for number, row in _all_rows(sheet, _LAST_ROW):
        # Every row that the file leaves out is one and the same tuple, and there may be a million.
        if row is not previous and (used := [i for i, cell in enumerate(row) if cell.value is not None]):
            yield number, row[: used[-1] + 1]
        previous = row


def _value(cell: Any) -> Any:
    if cell.data_type == "e":
        return Broken(cell.value or "#N/A")
    # The one escape of the file format that a scenario's text may need.
    return cell.value.replace("_x000D_", "\r") if isinstance(cell.value, str) else cell.value
