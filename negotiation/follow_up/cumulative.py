"""A month's own figures, from those of a longer period that ends in it."""

from collections.abc import Iterable, Sequence

from negotiation.follow_up.agreed import Agreed
from negotiation.follow_up.figures import UNCODED, Entry, merged
from negotiation.follow_up.grid import by_row


def last_month_of(agreed: Agreed, period: Sequence[Entry], earlier: Iterable[Entry]) -> list[Entry]:
    """The period less its earlier months. An entry with negative cases shows that they do not fit in it."""
    topics = set(map(agreed.topic, period))
    taken = [entry for entry in earlier if agreed.topic(entry) in topics]
    rest = _less(period, taken)
    if all(entry.cases >= 0 for entry in rest):
        return rest
    # The months were sent in other detail, or discharges have been coded since: subtract line by line.
    uncoded = [entry for entry in rest if entry.kind == UNCODED]
    coded_since = [_negated(entry) for entry in uncoded if entry.cases < 0]
    by_line = _less(_by_line(agreed, _coded(period)), _by_line(agreed, [*_coded(taken), *coded_since]))
    return by_line + [entry for entry in uncoded if entry.cases > 0]


def _coded(entries: Iterable[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry.kind != UNCODED]


def _by_line(agreed: Agreed, entries: list[Entry]) -> list[Entry]:
    """As they count: with the agreed weight and stay where they came with none."""
    placed = agreed.place(entries)
    counted = [Entry(code, cases=f.cases, weight=f.weight, stays=f.stays) for code, f in placed.lines.items()]
    outside = by_row(agreed, (entry for entry in entries if not agreed.shares_of(entry)))
    return [*counted, *outside.values()]


def _less(whole: Iterable[Entry], part: Iterable[Entry]) -> list[Entry]:
    rest = merged([*whole, *map(_negated, part)])
    # A line that is named keeps its zero, which says that it was reported.
    return [entry for entry in rest if entry.cases or entry.weight or entry.stays or entry.line]


def _negated(entry: Entry) -> Entry:
    weight, stays = (figure and -figure for figure in (entry.weight, entry.stays))
    return entry._replace(cases=-entry.cases, weight=weight, stays=stays)
