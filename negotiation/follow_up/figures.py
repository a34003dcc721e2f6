"""What a return is made of, and the sums that are drawn from it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, NamedTuple

from django.utils import timezone

from optimizer.money import ZERO

MONTHS = range(1, 13)
# The kind of a discharge that has no DRG yet.
UNCODED = "uncoded"
_TYPE_LETTERS = {"medical": "M", "surgical": "Q", UNCODED: ""}


class Entry(NamedTuple):
    """One sum of one month. A typed one names its line; one from a file, its service, DRG and kind."""

    line: str = ""
    service: str = ""
    drg: str = ""
    kind: str = ""
    cases: int = 0
    # None where it was not given.
    weight: Decimal | None = None
    stays: Decimal | None = None

    @property
    def key(self) -> tuple[str, str, str, str]:
        return self.line, self.service, self.drg, self.kind

    @property
    def label(self) -> str:
        """The code that an import would give to a line of such activity."""
        return self.line or "-".join(filter(None, [self.service, _TYPE_LETTERS.get(self.kind, self.kind)]))


def added(into: Entry, parts: Sequence[Entry]) -> Entry:
    """`into`, with the sums of the parts as its figures."""

    def total(figures: Iterable[Decimal | None]) -> Decimal | None:
        given = [figure for figure in figures if figure is not None]
        return sum(given, ZERO) if given else None

    return into._replace(
        cases=sum(part.cases for part in parts),
        weight=total(part.weight for part in parts),
        stays=total(part.stays for part in parts),
    )


def merged(entries: Iterable[Entry]) -> list[Entry]:
    """One entry for each key."""
    by_key = defaultdict(list)
    for entry in entries:
        by_key[entry.key].append(entry)
    return [added(parts[0], parts) for parts in by_key.values()]


def stored(entries: Iterable[Entry]) -> list[list[Any]]:
    """As JSON, in one order and one spelling, so that equal figures are equal."""

    def text(figure: Decimal | None) -> str | None:
        return None if figure is None else f"{figure.normalize():f}"

    ordered = sorted(entries, key=lambda entry: entry.key)
    return [[*entry.key, entry.cases, text(entry.weight), text(entry.stays)] for entry in ordered]


def loaded(rows: Iterable[list[Any]]) -> list[Entry]:
    return [Entry._make([*row[:5], *(text and Decimal(text) for text in row[5:])]) for row in rows]


class Figures(NamedTuple):
    cases: int = 0
    weight: Decimal = ZERO
    stays: Decimal = ZERO
    # The part that counts at the agreed weight, having come with no DRG or no weight.
    provisional: int = 0
    provisional_weight: Decimal = ZERO
    # Cases that count at the agreed stay, having come with none.
    without_stays: int = 0

    @property
    def mean_weight(self) -> Decimal | None:
        return self.weight / self.cases if self.cases else None

    @property
    def mean_stay(self) -> Decimal | None:
        return self.stays / self.cases if self.cases else None


def summed(figures: Iterable[Figures]) -> Figures:
    return Figures._make(map(sum, zip(Figures(), *figures, strict=True)))


def to_euros(amount: Decimal) -> Decimal:
    """As a page shows it, which is what its verdict must go by."""
    return amount.to_integral_value(ROUND_HALF_UP)


def months_over(year: int) -> int:
    """How many of a year's months have ended. Their returns are due."""
    today = timezone.localdate()
    return min(max(12 * (today.year - year) + today.month - 1, 0), 12)


def months_begun(year: int) -> int:
    today = timezone.localdate()
    return min(max(12 * (today.year - year) + today.month, 0), 12)


def missing_months(year: int, sent: Iterable[int], up_to: int = 12) -> list[int]:
    return sorted(set(MONTHS[: min(months_over(year), up_to)]) - set(sent))
