"""What the readers need from a sheet, be it of a workbook or a text file."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from negotiation.sheets.files.column import Cell, Column

# The headings are looked for among this many rows.
HEAD_ROWS = 200
ROWS_AT_ONCE = 50_000

Progress = Callable[[float], None]


class Reducer(NamedTuple):
    """What to keep of a column's cells. Applied as they are read, so that the rest is never piled up."""

    reduce: Callable[[Cell], Cell]
    # For columns in which nearly all cells differ: a short start of a cell that often stands for all of it.
    start_bytes: int = 0
    is_enough: Callable[[str], object] = bool


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    name: str
    head: list[list[Cell]]
    hidden: bool = False
    merges: list[Merge] = field(default_factory=list)
    # In text, a stray separator shifts the cells after it; in a workbook nothing can.
    cells_can_shift: bool = False

    def columns(self, wanted: Mapping[int, Reducer], start: int, progress: Progress) -> dict[int, Column]:
        """The wanted columns, from row `start` (the first is 0) to the end."""
        parts: dict[int, list[Column]] = {index: [] for index in wanted}
        for stretch, done in self.stretches(wanted, start):
            for index, column in stretch.items():
                parts[index].append(column.map(wanted[index].reduce))
            progress(done)
        return {index: Column.joined(columns) for index, columns in parts.items()}

    def stretches(
        self, wanted: Mapping[int, Reducer], start: int
    ) -> Iterator[tuple[dict[int, Column], float]]:
        """Some rows at a time, each time with the share of the sheet that has been read."""
        raise NotImplementedError


class GridSheet(Sheet):
    """A sheet whose rows are already in memory."""

    def __init__(self, name: str, rows: Callable[[], Iterable[list]], height: int) -> None:
        super().__init__(name, [[tidy(cell) for cell in row] for row in islice(rows(), HEAD_ROWS)])
        # From A1 on, with each cell as the workbook has it.
        self.rows = rows
        self._height = height

    def stretches(
        self, wanted: Mapping[int, Reducer], start: int
    ) -> Iterator[tuple[dict[int, Column], float]]:
        rows = ([row[i] if i < len(row) else "" for i in wanted] for row in islice(self.rows(), start, None))
        done = start
        while stretch := list(islice(rows, ROWS_AT_ONCE)):
            done += len(stretch)
            columns = map(Column.of, zip(*stretch, strict=True))
            yield dict(zip(wanted, columns, strict=True)), done / max(self._height, done)


def tidy(cell: object) -> Cell:
    if isinstance(cell, str):
        return cell.strip(" \t\r\n\u00a0\u200b\ufeff\x1a\0")
    if isinstance(cell, datetime.datetime):
        return cell.date()
    if isinstance(cell, datetime.date):
        return cell
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    return str(cell)
