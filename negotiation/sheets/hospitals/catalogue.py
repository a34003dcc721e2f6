"""Reads a DRG catalogue: each DRG's weight and, where given, its type, mean stay and category."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import IO, NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from negotiation.sheets import limits
from negotiation.sheets.cells import labels
from negotiation.sheets.files.column import Column, Figures, Mask
from negotiation.sheets.inquiry import Inquiry
from negotiation.sheets.reasons import REASONS, LeftOut, Verdicts
from negotiation.sheets.tables import roles
from negotiation.sheets.tables.choosing import choose_tables
from negotiation.sheets.tables.header import Table
from negotiation.sheets.tables.kinds import read_kinds
from negotiation.sheets.tables.mapping import Mapped, load_table
from negotiation.sheets.tables.outline import Outline, grouped, outline_of
from negotiation.sheets.tables.spelling import read_numbers

# Far above the dearest transplant and the longest stay: a figure beyond them is a misplaced mark or column.
MAX_WEIGHT = 500
MAX_STAY = 20_000


class Entry(NamedTuple):
    code: str
    severity: str
    name: str
    kind: str
    category: str
    weight: float | None
    stay: float | None


class Weights:
    """A catalogue, ready for looking up."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._exact = {(entry.code, entry.severity): entry for entry in entries}
        # A DRG's title, type and category hold at any severity; its weight and stay do not.
        self._any_severity = {e.code: e._replace(weight=None, stay=None) for e in self._exact.values()}

    def find(self, code: str, severity: str = "") -> Entry | None:
        return (
            self._exact.get((code, severity)) or self._exact.get((code, "")) or self._any_severity.get(code)
        )

    def needs_severity(self, code: str) -> bool:
        return code in self._any_severity and (code, "") not in self._exact

    def gives(self, attribute: str) -> bool:
        return any(getattr(entry, attribute) not in ("", None) for entry in self._exact.values())


@dataclass
class CatalogueReading:
    entries: list[Entry] = field(default_factory=list)
    skipped: list[LeftOut] = field(default_factory=list)


def read_catalogue(file: IO[bytes], inquiry: Inquiry) -> CatalogueReading:
    """Raises Invalid, or its kind Unanswered."""
    entries: dict[tuple[str, str], tuple[Entry, int]] = {}
    skipped = []
    for table in choose_tables(file, inquiry, "catalogue", _merit):
        mapped = load_table(table, inquiry, roles.OF_CATALOGUES, inquiry.progress)
        parts = _map_columns(mapped)
        outline = outline_of(mapped, summary=True)
        _add_entries(mapped, outline, parts, entries)
        skipped += _left_out(mapped, outline.verdicts)
    if not any(entry.weight for entry, _row in entries.values()):
        raise limits.refusal("nothing_read", _("No row has both a DRG code and a weight."))
    return CatalogueReading([entries[key][0] for key in sorted(entries)], skipped)


def _merit(table: Table) -> int:
    return ({"drg", "weight"} <= table.families) * (1 + ("discharges" not in table.families))


def _map_columns(mapped: Mapped) -> list[str]:
    mapped.choose_year("weight")
    for role in ("drg", "drg_name", "severity", "category", "year"):
        mapped.assign(role, mapped.candidates(role))
    mapped.assign("type", mapped.candidates("type"), doubt="ask")
    parts = [] if "severity" in mapped else mapped.parts("weight", roles.SEVERITIES)
    for part in parts or [""]:
        for family in ("weight", "stay"):
            candidates = mapped.candidates(f"mean_{family}", family, part=part)
            if family == "stay":
                candidates = mapped.candidates("mean_stay", part=part) or candidates
            mapped.assign(roles.key_of(family, part), candidates, doubt="ask")
    if missing := [key for key in ("drg", *(() if parts else ("weight",))) if key not in mapped]:
        raise mapped.missing(missing)
    return parts or [""]


def _add_entries(
    mapped: Mapped, outline: Outline, parts: list[str], entries: dict[tuple[str, str], tuple[Entry, int]]
) -> None:
    verdicts = outline.verdicts
    _keep_one_year(mapped, verdicts)
    own = mapped.labels("severity").map(labels.severity)

    def label(role: str) -> Column:
        column = mapped.labels(role)
        if role not in mapped or "severity" not in mapped:
            return column
        # A DRG's code, title and type may be written once for its four severities.
        return column.where(own.filled & ~mapped.loaded[mapped.indexes["drg"]].filled, column.filled_down())

    drgs = label("drg")
    verdicts.leave(~drgs.test(labels.drg_code), "no_drg")
    if (count := int(verdicts.kept.sum()) * len(parts) + len(entries)) > limits.MAX_CATALOGUE_ENTRIES:
        message = _("The file has %(count)s DRGs, and a catalogue may have %(limit)s at most.")
        raise limits.refusal(
            "too_many_drgs", message % {"count": count, "limit": limits.MAX_CATALOGUE_ENTRIES}
        )
    names = label("drg_name").map(labels.name).otherwise(drgs.map(labels.drg_title))
    kinds = read_kinds(mapped, label("type"), verdicts.kept)
    categories = label("category").map(labels.category).otherwise(_categories_of_sections(outline))
    severities = own.otherwise(drgs.map(labels.drg_severity))
    repeated = np.zeros(len(mapped), dtype=bool)
    for part in parts:
        weights = _figures(mapped, roles.key_of("weight", part), verdicts.kept, MAX_WEIGHT)
        stays = _figures(mapped, roles.key_of("stay", part), verdicts.kept, MAX_STAY)
        for row in np.flatnonzero(verdicts.kept):
            weight, stay = (
                None if math.isnan(figures[row]) else float(figures[row]) for figures in (weights, stays)
            )
            code = labels.drg_code(drgs[row])
            entry = Entry(
                code, part or severities[row], names[row], kinds[row], categories[row], weight, stay
            )
            repeated[row] |= _is_repeated(entries, entry, mapped.row_number(row))
    verdicts.leave(repeated, "repeated")


def _keep_one_year(mapped: Mapped, verdicts: Verdicts) -> None:
    years = grouped(mapped.labels("year").map(labels.year), verdicts.kept, summary=True)
    mapped.inquiry.check_year(found := years.distinct(verdicts.kept))
    if len(found) > 1:
        year = mapped.inquiry.ask_year(found)
        verdicts.leave(years.test(lambda value: value != year), "other_year")


def _categories_of_sections(outline: Outline) -> Column:
    # A title that names no category, such as "Error DRGs", ends the one before it.
    sections = outline.titles.map(lambda title: title and (labels.category_heading(title) or "-"))
    return sections.filled_down().map(lambda category: category.strip("-"))


def _figures(mapped: Mapped, key: str, rows: Mask, limit: float) -> Figures:
    if key not in mapped:
        return np.full(len(mapped), np.nan)
    index = mapped.indexes[key]
    figures = read_numbers(mapped, index, rows, small=True)
    written = mapped.loaded[index].test(labels.name)
    if (faulty := rows & written & ~((figures >= 0) & (figures <= limit))).any():
        text = _("Column %(column)s has no possible figure in %(count)s rows, the first being row %(row)s.")
        place = {
            "column": mapped.describe(index),
            "count": faulty.sum(),
            "row": mapped.row_number(faulty.argmax()),
        }
        mapped.inquiry.note(text % place)
    return np.where(faulty, np.nan, figures)


def _is_repeated(entries: dict[tuple[str, str], tuple[Entry, int]], entry: Entry, row: int) -> bool:
    earlier, earlier_row = entries.setdefault((entry.code, entry.severity), (entry, row))
    if (earlier.kind, earlier.weight, earlier.stay) != (entry.kind, entry.weight, entry.stay):
        message = _(
            "Rows %(first)s and %(second)s give different figures for the same DRG. "
            "If they differ in severity, say which column holds it."
        )
        raise limits.refusal("conflicting_drg", message % {"first": earlier_row, "second": row})
    return earlier is not entry


def _left_out(mapped: Mapped, verdicts: Verdicts) -> list[LeftOut]:
    groups = {reason: mapped.row_numbers(np.flatnonzero(verdicts.rows(reason))) for reason in REASONS}
    name = mapped.table.sheet.name
    return [
        LeftOut(why, name, rows, [None] * len(rows), [""] * len(rows)) for why, rows in groups.items() if rows
    ]
