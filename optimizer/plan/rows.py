"""Linear rows over the lines' volumes, and the regions that they bound."""

from collections.abc import Sequence
from copy import copy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[Any]

# A sum this small beside its terms is rounding error, not a coefficient.
CANCELLED = 1e-10
# Dividing by less than this could overflow.
NEGLIGIBLE = 1e-100


def clip(values: Vector, low: Vector, high: Vector) -> Vector:
    """`np.clip` at a third of its cost on short vectors."""
    return np.minimum(np.maximum(values, low), high)


class Row(NamedTuple):
    """Σ values · x[columns] ≤ limit."""

    columns: Vector
    values: Vector
    limit: float

    def excess(self, x: Vector) -> float:
        return float(self.values.dot(x[self.columns])) - self.limit

    def opposite(self) -> "Row":
        return Row(self.columns, -self.values, -self.limit)


class Region(NamedTuple):
    """The volumes still allowed: bounds stay bounds, and everything else is a row."""

    low: Vector
    high: Vector
    rows: tuple[Row, ...]


class Matrix:
    """Rows in sparse coordinates, each divided by its largest coefficient.

    One unit of any row is then one case of its most demanding line, so the solver's absolute tolerance is
    worth the same sliver of a case in a clinic and in a region. SciPy's sparse classes are not used here
    because each of their operations costs more than a small scenario's whole arithmetic.
    """

    def __init__(self, rows: Sequence[Row], width: int) -> None:
        self.height, self.width = len(rows), width
        self.row = np.arange(self.height).repeat([len(row.columns) for row in rows])
        self.column = np.concatenate([np.empty(0, int), *(row.columns for row in rows)])
        values = np.concatenate([np.empty(0), *(row.values for row in rows)])
        self.unit = np.zeros(self.height)
        np.maximum.at(self.unit, self.row, np.abs(values))
        self.unit[self.unit < NEGLIGIBLE] = 1.0
        self.value = values / self.unit[self.row]
        self.limit = np.array([row.limit for row in rows]) / self.unit

    def excess(self, x: Vector) -> Vector:
        return self._row_sums(self.value * x[self.column]) - self.limit

    def least_excess(self, low: Vector, high: Vector) -> Vector:
        """Of each row alone, between the bounds. With the bounds swapped, the greatest."""
        best = np.where(self.value > 0, low[self.column], high[self.column])
        return self._row_sums(self.value * best) - self.limit

    def rounding_error(self, x: Vector) -> Vector:
        return 1e-9 + 1e-13 * self._row_sums(np.abs(self.value) * x[self.column])

    def combined(self, multipliers: Vector) -> Vector:
        """Each line's coefficient in the weighted sum of the rows."""
        terms = self.value * multipliers[self.row]
        total = np.bincount(self.column, terms, self.width)
        total[np.abs(total) <= CANCELLED * np.bincount(self.column, np.abs(terms), self.width)] = 0.0
        return total

    def admitting(self, x: Vector) -> "Matrix":
        """Loosened by just what `x` lacks, so that an earlier answer's rounding cannot empty a region."""
        loosened = copy(self)
        loosened.limit = self.limit + np.maximum(self.excess(x), 0.0)
        return loosened

    def part(self, rows: Vector, columns: Vector) -> tuple[Vector, Vector, Vector]:
        """The entries in the rows and columns of two masks, renumbered."""
        kept = rows[self.row] & columns[self.column]
        return (
            (rows.cumsum() - 1)[self.row[kept]],
            (columns.cumsum() - 1)[self.column[kept]],
            self.value[kept],
        )

    def dense(self, rows: Vector, columns: Vector) -> Vector:
        row, column, value = self.part(rows, columns)
        block = np.zeros((np.count_nonzero(rows), np.count_nonzero(columns)))
        block[row, column] = value
        return block

    def _row_sums(self, terms: Vector) -> Vector:
        return np.bincount(self.row, terms, self.height)
