"""Decides which column has which role: from the answers, then the headings, then the cells."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from django.utils.translation import gettext as _

from negotiation.errors import Invalid
from negotiation.sheets import limits
from negotiation.sheets.cells import dates, labels, numbers, periods
from negotiation.sheets.cells.headings import DATES, Meaning, Rank
from negotiation.sheets.cells.text import folded
from negotiation.sheets.files.column import Cell, Column, letter
from negotiation.sheets.files.sheet import Progress
from negotiation.sheets.inquiry import NO_COLUMN, Inquiry
from negotiation.sheets.tables import loading, roles
from negotiation.sheets.tables.header import Table

# What a cell comes to in each role; nothing if it cannot have that role.
_READERS: dict[str, Callable[[Cell], object]] = {
    "drg": labels.drg_code,
    "type": labels.kind,
    "severity": labels.severity,
    "category": labels.category,
    "year": labels.year,
    "month": lambda cell: periods.period(cell) or periods.numbered(cell, "") or dates.readings(cell),
    **dict.fromkeys(
        roles.FIGURES, lambda cell: tuple(numbers.readings(cell).values()) or numbers.is_masked(cell)
    ),
    **dict.fromkeys(DATES, lambda cell: tuple(dates.readings(cell).values())),
}
# A wrong choice among these changes no figure, so the first will do.
_HARMLESS = ("month", "service_name", "drg_name", "category", "hospital")


@dataclass
class Mapped:
    """A table with its columns loaded, and the roles given to them so far."""

    table: Table
    inquiry: Inquiry
    meanings: list[Meaning | None]
    loaded: dict[int, Column]
    # What the user said; None for "no column".
    given: dict[str, int | None]
    indexes: dict[str, int] = field(default_factory=dict)
    year: str = ""

    def __len__(self) -> int:
        return len(next(iter(self.loaded.values())))

    def __contains__(self, key: str) -> bool:
        return key in self.indexes

    def labels(self, key: str) -> Column:
        if key not in self:
            return Column.constant("", len(self))
        return loading.with_merges(self.table, self.indexes[key], self.loaded[self.indexes[key]])

    def declined(self, key: str) -> bool:
        return key in self.given and self.given[key] is None

    def describe(self, index: int) -> str:
        heading = self.table.headings[index]
        return (
            f"{letter(index) if index < self.table.own_columns else ''} {heading and f'«{heading}»'}".strip()
        )

    def row_numbers(self, rows: Iterable[int | np.integer], index: int | None = None) -> list[int]:
        """As a spreadsheet shows them. In a crosstab they may depend on the column."""
        table = self.table
        sources = table.sources if index is None else table.sources_of_figures.get(index, table.sources)
        return (np.array([sources[row] for row in rows] if sources else rows) + table.start + 1).tolist()

    def row_number(self, row: int | np.integer, index: int | None = None) -> int:
        return self.row_numbers([row], index)[0]

    def drop(self, key: str) -> None:
        del self.indexes[key], self.inquiry.columns[key]

    def candidates(self, *role_names: str, part: str = "") -> dict[int, Meaning]:
        """The free columns whose headings suggest one of these roles, and whose cells bear it out."""
        taken = {*self.given.values(), *self.indexes.values()}
        return {
            index: meaning
            for index, meaning in enumerate(self.meanings)
            if meaning
            and meaning.role in role_names
            and meaning.part == part
            and (meaning.year in ("", self.year) or not self.year)
            and index not in taken
            and index in self.loaded
            and _bears_out(meaning, self.loaded[index])
        }

    def assign(self, key: str, candidates: dict[int, Meaning], *, doubt: str = "take") -> None:
        """`doubt` is what to do when the best heading is only POSSIBLE: "take", "ask" or "leave"."""
        index = self.given[key] if key in self.given else self._pick(key, candidates, doubt)
        if index is not None:
            self.indexes[key] = index
            self.inquiry.columns[key] = letter(index)

    def _pick(self, key: str, candidates: dict[int, Meaning], doubt: str) -> int | None:
        role = roles.role_of(key)
        best = max((meaning.rank for meaning in candidates.values()), default=None)
        if best is None or (best == Rank.POSSIBLE and doubt == "leave"):
            return None
        rivals = self._unlike([index for index, meaning in candidates.items() if meaning.rank == best], role)
        if role in roles.FIGURES and (counts := self.given.get("discharges")) is not None:
            # Choosing a block's discharges chooses its other figures.
            rivals = [i for i in rivals if self.table.group_of(i) == self.table.group_of(counts)] or rivals
        if role in _HARMLESS or (len(rivals) == 1 and (best > Rank.POSSIBLE or doubt == "take")):
            return rivals[0]
        return self.ask_for(key, rivals)

    def ask_for(self, key: str, rivals: list[int]) -> int:
        """Any answer comes back as a given column, so for a role that is not given this always raises."""
        options = {letter(index): self.describe(index) for index in rivals}
        options[NO_COLUMN] = _("None of these")
        text = _("Which column should be read as “%(role)s”?") % {"role": roles.name_of(key)}
        return index_of(self.table, self.inquiry.ask(f"column.{key}", text, options))

    def ask_for_hospitals(self, suspects: list[int]) -> None:
        if suspects and "hospital" not in self.given:
            text = _(
                "These columns have a few values that repeat, as a column of hospitals would. "
                "Does one of them tell hospitals or sites apart?"
            )
            options = {letter(index): self.describe(index) for index in suspects}
            options[NO_COLUMN] = _("No: all the rows are of one hospital")
            # Either answer comes back as a given column, so this call always raises.
            self.inquiry.ask("column.hospital", text, options)

    def _unlike(self, indexes: list[int], role: str) -> list[int]:
        """Of columns that say the same in every row, the first."""
        kept: dict[int, Column] = {}
        for index in indexes:
            column = (
                self.loaded[index].map(_READERS.get(role, folded)) if len(indexes) > 1 else self.loaded[index]
            )
            if not any(all(a == b for a, b in column.paired(other).values) for other in kept.values()):
                kept[index] = column
        return list(kept)

    def parts(self, family: str, possible: tuple[str, ...]) -> list[str]:
        """The types or severities that have columns of their own for this figure."""
        names = (family, f"mean_{family}", f"total_{family}")
        return [
            part
            for part in possible
            if self.given.get(key := roles.key_of(family, part)) is not None
            or (key not in self.given and self.candidates(*names, part=part))
        ]

    def choose_year(self, leading: str) -> None:
        """Where several years stand side by side. `leading` is the figure that cannot be missing."""
        figures = [
            meaning for meaning in self.meanings if meaning and meaning.year and meaning.rank > Rank.POSSIBLE
        ]
        years = sorted({m.year for m in figures if m.family == leading} or {m.year for m in figures})
        if len(years) > 1 and self.given.get(leading) is None:
            self.year = self.inquiry.ask_year(years)
        elif (index := self.given.get(leading)) is not None:
            self.year = labels.year(self.table.headings[index])
        elif years:
            self.year = years[0]

    def missing(self, keys: list[str], advice: str = "") -> Invalid:
        names = {
            "found": ", ".join(f"«{heading}»" for heading in self.table.headings if heading)[:2000],
            "missing": ", ".join(map(roles.name_of, keys)),
        }
        message = _("Some columns are missing: %(missing)s. The columns found are: %(found)s.") % names
        return limits.refusal("missing_columns", " ".join([message, *self._unreadable(keys), advice]).strip())

    def too_many_values(self, index: int | None, limit: int = limits.MAX_SERVICES) -> Invalid:
        message = _(
            "Column %(column)s has more than %(limit)s different values: it must hold something else."
        )
        return limits.refusal(
            "too_many_values", message % {"column": self.describe(index or 0), "limit": limit}
        )

    def _unreadable(self, keys: list[str]) -> Iterator[str]:
        """Otherwise a column would be called missing and found in the same breath."""
        families = {*keys, "drg", *(DATES if "stay" in keys else ())}
        for index, meaning in enumerate(self.meanings):
            if not meaning or meaning.rank < Rank.SURE or meaning.family not in families:
                continue
            if index in self.loaded and not _bears_out(meaning, self.loaded[index]):
                text = _("The cells of column %(column)s are empty, or cannot be read as “%(role)s”.")
                yield text % {"column": self.describe(index), "role": roles.name_of(meaning.family)}


def load_table(table: Table, inquiry: Inquiry, allowed: tuple[str, ...], progress: Progress) -> Mapped:
    inquiry.heading_row = table.start
    inquiry.headings = {letter(index): heading for index, heading in enumerate(table.headings)}
    inquiry.columns = {}
    given = _given(table, inquiry, allowed)
    meanings = loading.meanings_by_content(table)
    uses: dict[int, set[str]] = defaultdict(set)
    for index, meaning in enumerate(meanings):
        if meaning and (role := meaning.family.removesuffix("_code")) in allowed:
            uses[index].add(role)
    for key, chosen in given.items():
        if chosen is not None:
            uses[chosen].add(roles.role_of(key))
            # The type or severity of one column is that of its whole block.
            for index, meaning in enumerate(meanings):
                beside = table.group_of(index) == table.group_of(chosen) != ""
                if beside and meaning and meaning.family in roles.FIGURES and not meaning.part:
                    meanings[index] = replace(meaning, part=roles.part_of(key))
    summary = "discharges" not in allowed or any("discharges" in use for use in uses.values())
    mapped = Mapped(
        table, inquiry, meanings, loading.load(table, dict(uses), progress, summary=summary), given
    )
    if not any(column.filled.any() for column in mapped.loaded.values()):
        raise limits.refusal("no_rows", _("There are no rows under the headings."))
    return mapped


def _given(table: Table, inquiry: Inquiry, allowed: tuple[str, ...]) -> dict[str, int | None]:
    given: dict[str, int | None] = {}
    for name, answer in inquiry.answers.items():
        if (key := name.removeprefix("column.")) == name or not answer:
            continue
        if key not in roles.keys(allowed):
            message = _("“%(role)s” is not a column's role. The roles are: %(roles)s.")
            raise Invalid.at(name, "unknown_role", message % {"role": key, "roles": ", ".join(allowed)})
        given[key] = index = None if answer == NO_COLUMN else index_of(table, answer)
        meaning = None if index is None else table.meanings[index]
        if meaning and meaning.role == "patient" and roles.role_of(key) not in roles.FIGURES:
            message = _("Column %(column)s seems to be about single patients, so it cannot be used.")
            raise Invalid.at(name, "patient_column", message % {"column": letter(index or 0)})
    figures = [
        index for key, index in given.items() if index is not None and roles.role_of(key) in roles.FIGURES
    ]
    if repeated := [index for index in figures if list(given.values()).count(index) > 1]:
        message = _("Column %(column)s has been given more than one role.") % {"column": letter(repeated[0])}
        raise Invalid.at("columns", "repeated_column", message)
    return given


def index_of(table: Table, name: str) -> int:
    """A column by its letter in capitals, or else by its heading."""
    letters = [letter(index) for index in range(len(table.headings))]
    if name in letters:
        return letters.index(name)
    matches = [
        index
        for index, heading in enumerate(table.headings)
        if heading and folded(name) in (folded(heading), folded(heading.rpartition(" / ")[2]))
    ]
    if len(matches) != 1:
        found = ", ".join(
            f"{letters[index]} «{heading}»" for index, heading in enumerate(table.headings) if heading
        )
        message = _("“%(name)s” does not name exactly one column. The columns found are: %(found)s.")
        raise Invalid.at("columns", "unknown_column", message % {"name": name, "found": found[:2000]})
    return matches[0]


def _bears_out(meaning: Meaning, column: Column) -> bool:
    if meaning.role == "type" and meaning.rank == Rank.SURE:
        # Its codes may be the hospital's own, and are asked about later.
        return bool(column.filled.any())
    readable = column.test(_READERS.get(meaning.family, labels.name))
    if meaning.role == "type":
        # A bare "Tipo" with "P" and "U" is the kind of admission.
        plain = column.test(lambda cell: labels.kind(cell) and folded(cell) not in ("p", "s", "c", "cma"))
        return bool(plain.any() and readable.sum() > 0.2 * column.filled.sum())
    least = 0.0 if meaning.rank == Rank.SURE and meaning.role not in DATES else 0.3
    return bool(readable.sum() > least * column.filled.sum())
