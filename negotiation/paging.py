"""Lists of which only the page that is shown is fetched. Slices take no step and no negative end."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

T = TypeVar("T")


class Sliced(Sequence[T]):
    """The ids of all its rows, and how to fetch some of them."""

    def __init__(self, ids: Sequence[Any], fetch: Callable[[Sequence[Any]], Iterable[T]]) -> None:
        self.ids, self.fetch = ids, fetch

    def __len__(self) -> int:
        return len(self.ids)

    def __iter__(self) -> Iterator[T]:
        return iter(self[:])

    def __getitem__(self, wanted: Any) -> Any:
        if not isinstance(wanted, slice):
            return self[wanted : wanted + 1][0]
        ids = self.ids[wanted]
        return list(self.fetch(ids)) if ids else []


def chain(*parts: tuple[Sequence[Any], Callable[[Any], T]]) -> Sliced[T]:
    """Several as one. Each part is its rows, and what to make of one."""

    def fetch(places: Sequence[int]) -> Iterator[T]:
        start, stop = places[0], places[-1] + 1
        for rows, make in parts:
            yield from map(make, rows[max(start, 0) : max(stop, 0)])
            start, stop = start - len(rows), stop - len(rows)

    return Sliced(range(sum(len(rows) for rows, _make in parts)), fetch)
