"""A column as its distinct values and, for each row, which of them it holds.

A million discharges have a few thousand distinct cells. Parsing those once and leaving the rows to NumPy
is what makes a long file cost little more than reading it.
"""

import datetime
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

# An empty cell is "".
Cell = str | float | datetime.date
Mask = NDArray[np.bool_]
Figures = NDArray[np.float64]


@dataclass(frozen=True)
class Column:
    codes: NDArray[np.int32]
    values: list[Any]

    @classmethod
    def of(cls, cells: Iterable[Hashable]) -> "Column":
        seen: dict[Hashable, int] = {}
        codes = np.array([seen.setdefault(cell, len(seen)) for cell in cells], dtype=np.int32)
        return cls(codes, list(seen))

    @classmethod
    def constant(cls, value: Hashable, length: int) -> "Column":
        return cls(np.zeros(length, dtype=np.int32), [value])

    @classmethod
    def joined(cls, parts: list["Column"]) -> "Column":
        """One after another."""
        merged = cls.of(value for part in parts for value in part.values)
        starts = np.cumsum([0, *(len(part.values) for part in parts)])
        codes = [merged.codes[start:][part.codes] for start, part in zip(starts, parts, strict=False)]
        return cls(np.concatenate(codes) if codes else merged.codes, merged.values)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int | np.integer[Any]) -> Any:
        return self.values[self.codes[row]]

    def map(self, change: Callable[[Any], Hashable]) -> "Column":
        changed = Column.of(map(change, self.values))
        return Column(changed.codes[self.codes], changed.values)

    def test(self, holds: Callable[[Any], object]) -> Mask:
        return np.array([bool(holds(value)) for value in self.values], dtype=bool)[self.codes]

    def figures(self, read: Callable[[Any], float | None]) -> Figures:
        """NaN where `read` gives None."""
        return np.array([read(value) for value in self.values], dtype=np.float64)[self.codes]

    @property
    def filled(self) -> Mask:
        return self.test(lambda value: value != "")

    def distinct(self, rows: Mask | None = None) -> list[Any]:
        """The values that these rows hold, the empty one aside."""
        counts = np.bincount(self.codes if rows is None else self.codes[rows], minlength=len(self.values))
        return [value for value, count in zip(self.values, counts, strict=True) if count and value != ""]

    def where(self, rows: Mask, other: "Column | str") -> "Column":
        """This column, with `other` in the given rows."""
        if not rows.any():
            return self
        if isinstance(other, str):
            other = Column.constant(other, len(self))
        codes = np.where(rows, other.codes + len(self.values), self.codes)
        values = self.values + other.values
        used = np.bincount(codes, minlength=len(values)) > 0
        merged = Column.of(compress(values, used))
        return Column(merged.codes[np.cumsum(used)[codes] - 1], merged.values)

    def otherwise(self, other: "Column") -> "Column":
        return self.where(~self.filled, other)

    def paired(self, other: "Column") -> "Column":
        width = len(other.values)
        codes, pairs = pd.factorize(self.codes.astype(np.int64) * width + other.codes, sort=True)
        values = [(self.values[pair // width], other.values[pair % width]) for pair in pairs.tolist()]
        return Column(codes.astype(np.int32), values)

    def filled_down(self) -> "Column":
        sources = np.maximum.accumulate(np.where(self.filled, np.arange(len(self)), 0))
        return Column(self.codes[sources], self.values)


def letter(index: int) -> str:
    """A column's name in a spreadsheet: 0 is A, 26 is AA."""
    before, last = divmod(index, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)
