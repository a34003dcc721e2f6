"""A month's entries as someone would type them: a row for each line, with no detail by DRG."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from negotiation.follow_up.agreed import Agreed
from negotiation.follow_up.figures import UNCODED, Entry, added
from optimizer.money import to_cents

Key = tuple[str, str, str, str]


class GridRow(NamedTuple):
    blank: Entry
    name: str
    # The heading under which it stands.
    section: str
    # Cases, weight and stays; None where none was given.
    figures: tuple[int | None, Decimal | None, Decimal | None]
    has_weight: bool = True
    has_stays: bool = True

    @property
    def is_uncoded(self) -> bool:
        return self.blank.kind == UNCODED


def grid_of(agreed: Agreed, entries: Iterable[Entry]) -> list[GridRow]:
    """Every line of the contract, then each service's uncoded discharges, then what fits no line."""
    given = by_row(agreed, entries)

    def row(blank: Entry, name: str, section: str, **has: bool) -> GridRow:
        entry = given.pop(blank.key, None)
        return GridRow(blank, name, section, shown(entry) if entry else (None, None, None), **has)

    inpatient = [line for line in agreed.lines.values() if line.is_inpatient]
    others = [line for line in agreed.lines.values() if not line.is_inpatient]
    rows = [row(Entry(line.code), line.name, _("Discharges")) for line in inpatient]
    rows += [
        row(Entry(it.code), it.name, _("Other activity"), has_weight=False, has_stays=False) for it in others
    ]
    services = [
        *(line.service for line in inpatient),
        *(e.service for e in given.values() if e.kind == UNCODED),
    ]
    for code in dict.fromkeys(services):
        name = _("%(service)s, with no DRG yet") % {"service": agreed.services.get(code, code)}
        rows.append(
            row(Entry(service=code, kind=UNCODED), name, _("Discharges with no DRG yet"), has_weight=False)
        )
    return rows + [
        row(Entry(entry.line), entry.line, _("Outside the contract")) for entry in [*given.values()]
    ]


def by_row(agreed: Agreed, entries: Iterable[Entry]) -> dict[Key, Entry]:
    """Uncoded discharges have a row for each service, and what fits no line has one under its label."""
    return {key: added(Entry(*key), parts) for key, parts in _parts(agreed, entries).items()}


def keeping_detail(agreed: Agreed, typed: Sequence[Entry], before: Iterable[Entry]) -> list[Entry]:
    """The typed rows, but for those that read as they did before: these keep their entries."""
    earlier, kept = _parts(agreed, before), []
    for row in typed:
        parts = earlier.get(row.key)
        kept += parts if parts and shown(added(row, parts)) == shown(row) else [row]
    return kept


def shown(row: Entry) -> tuple[int, Decimal | None, Decimal | None]:
    return row.cases, row.weight and to_cents(row.weight), row.stays and to_cents(row.stays)


def _parts(agreed: Agreed, entries: Iterable[Entry]) -> dict[Key, list[Entry]]:
    rows = defaultdict(list)
    for entry in entries:
        if entry.kind == UNCODED:
            rows[Entry(service=entry.service, kind=UNCODED).key].append(entry)
        else:
            line = agreed.line_of(entry)
            rows[Entry(line.code if line else entry.label).key].append(entry)
    return rows
