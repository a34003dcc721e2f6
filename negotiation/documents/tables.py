"""The shape that the tables of all documents share."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from negotiation.formatting import Figure, day, number

# A table of up to this many rows is never split between pages.
SHORT = 12
# Measures in em of the tables' font.
PAGE_WIDTH, CHARACTER, PADDING, NARROWEST_FIGURES, LONGEST_CODE = 51.5, 0.53, 1.3, 6.8, 16


class Column(NamedTuple):
    """`style` is num (figures), word (our own words), tag (codes) or name, which takes the room left."""

    title: str
    style: str = "name"


class Row(NamedTuple):
    """A row of one cell spans the table. `style` is its class in the style sheets."""

    cells: list[str]
    style: str = ""


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    columns: list[Column]
    rows: list[Row]

    @property
    def is_short(self) -> bool:
        return len(self.rows) <= SHORT

    def header(self) -> list[tuple[Column, str]]:
        """Each column with its width: WeasyPrint would take minutes to size a table of long names."""
        return [
            (column, "" if column.style == "name" else f"{100 * self._width(index) / PAGE_WIDTH:.1f}%")
            for index, column in enumerate(self.columns)
        ]

    def _width(self, index: int) -> float:
        column = self.columns[index]
        cells = [row.cells[index] for row in self.rows if len(row.cells) > 1]
        if column.style == "word":
            cells = [word for cell in cells for word in cell.split(" ")]
        longest = max(map(len, [*column.title.split(), *cells]))
        if column.style == "tag":
            # Codes are mostly capitals, which are wider.
            return min(longest, LONGEST_CODE) * CHARACTER * 1.15 + PADDING
        if column.style == "word":
            return (longest + 1) * CHARACTER + PADDING
        return max(longest * CHARACTER + PADDING, NARROWEST_FIGURES)

    def laid_out(self) -> Iterator[tuple[str, str, list[tuple[str, str]]]]:
        for row in self.rows:
            rest = zip(row.cells[1:], (column.style for column in self.columns[1:]), strict=False)
            yield row.style, row.cells[0], list(rest)


def figures(*titles: str) -> list[Column]:
    return [Column(title, "num") for title in titles]


def figure(value: Figure | None, places: int = 0) -> str:
    return "—" if value is None else number(value, places)


def written_day(iso: str, style: str = "long") -> str:
    return day(datetime.date.fromisoformat(iso), style)
