"""Several lists as one, of which only the page that is shown is fetched."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import QuerySet

T = TypeVar("T")


class Chain(Sequence[T]):
    """Each part is its rows, and what to make of one. Slices take no step and no negative end."""

    def __init__(self, *parts: tuple[QuerySet[Any] | Sequence[Any], Callable[[Any], T]]) -> None:
        self.parts = parts

    @cached_property
    def _sizes(self) -> list[int]:
        return [rows.count() if isinstance(rows, QuerySet) else len(rows) for rows, _make in self.parts]

    def __len__(self) -> int:
        return sum(self._sizes)

    def __iter__(self) -> Iterator[T]:
        return (make(row) for rows, make in self.parts for row in rows)

    def __getitem__(self, wanted: Any) -> Any:
        if not isinstance(wanted, slice):
            return self[wanted : wanted + 1][0]
        start, stop, _step = wanted.indices(len(self))
        found: list[T] = []
        for (rows, make), size in zip(self.parts, self._sizes, strict=True):
            if start < size and stop > 0:
                found += map(make, rows[max(start, 0) : stop])
            start, stop = start - size, stop - size
        return found
