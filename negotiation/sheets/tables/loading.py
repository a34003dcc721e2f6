"""Reads the columns that may be of use, and no others."""

import re
from collections.abc import Callable, Collection

from negotiation.sheets.cells import dates, labels, periods
from negotiation.sheets.cells.headings import DATES, Meaning, Rank
from negotiation.sheets.cells.text import folded, shown
from negotiation.sheets.files.column import Cell, Column
from negotiation.sheets.files.sheet import Progress, Reducer, tidy
from negotiation.sheets.tables import roles
from negotiation.sheets.tables.header import Table

_TOTAL, _SOMETHING = "Total", "…"
_MAX_LABEL_COLUMNS = 12
_MAX_YEARS = 15
_FLAGS = {"0", "1", "s", "si", "y", "yes", "n", "no", "true", "false", "verdadero", "falso"}


def meanings_by_content(table: Table) -> list[Meaning | None]:
    """The headings' meanings, put right where the first cells leave no doubt."""
    meanings = [_reconsidered(meaning, table.sample(index)) for index, meaning in enumerate(table.meanings)]
    if "discharge_date" not in table.families:
        meanings = [_as_period(meaning, table.sample(index)) for index, meaning in enumerate(meanings)]
    of_a_kind = [
        (index, meaning) for index, meaning in enumerate(meanings) if meaning and meaning.part in roles.KINDS
    ]
    if len(of_a_kind) == 1 and of_a_kind[0][1].rank == Rank.FAIR:
        # A lone "Quirúrgico" says yes or no, or counts only some of the discharges.
        index = of_a_kind[0][0]
        is_flag = set(map(folded, table.sample(index))) <= _FLAGS
        meanings[index] = Meaning("type", Rank.SURE) if is_flag else None
    return meanings


def _reconsidered(meaning: Meaning | None, sample: list[Cell]) -> Meaning | None:
    def share(holds: Callable[[Cell], object]) -> float:
        return sum(bool(holds(cell)) for cell in sample) / max(len(sample), 1)

    role = meaning.role if meaning else ""
    if role == "labels":
        return Meaning("drg" if share(labels.drg_code) > 0.4 else "service", Rank.FAIR)
    if role == "severity" and share(labels.drg_severity) > 0.5:
        return Meaning("drg", Rank.SURE)
    if role == "drg_name" and share(labels.drg_title) > 0.7:
        return Meaning("drg", Rank.FAIR)
    if role == "discharges" and share(lambda cell: isinstance(cell, str) and labels.kind(cell)) > 0.7:
        return Meaning("type", Rank.FAIR)
    doubtful = not meaning or (role == "service" and meaning.rank < Rank.SURE)
    if doubtful and set(map(labels.kind, sample)) >= set(roles.KINDS) and share(labels.kind) > 0.7:
        # Under "Área", the same words name a division, in which DRGs of both types occur.
        return Meaning("type", Rank.POSSIBLE if meaning else Rank.FAIR)
    return meaning


def _as_period(meaning: Meaning | None, sample: list[Cell]) -> Meaning | None:
    """Years, months and dates show what they are, whatever their heading."""
    if meaning and meaning.role != "year":
        return meaning
    cells = [cell for cell in sample if not labels.is_only_a_total(cell)]
    found = [period for cell in cells if (period := periods.period(cell) or _month_of_date(cell))]
    years = [int(period.year) for period in found if period.year]
    # Dates of birth lie further apart.
    if len(found) <= 0.6 * len(cells) or (years and not meaning and max(years) - min(years) > _MAX_YEARS):
        return meaning
    role = "month" if any(period.month for period in found) else "year"
    return Meaning(role, meaning.rank if meaning else Rank.FAIR)


def _month_of_date(cell: Cell) -> periods.Period | None:
    """Five digits are as likely an amount as a spreadsheet's number for a day."""
    days = dates.readings(cell).values()
    return periods.of_day(min(days)) if days and not re.fullmatch(r"\d{5}([.,]\d+)?", shown(cell)) else None


def load(
    table: Table, uses: dict[int, Collection[str]], progress: Progress, *, summary: bool
) -> dict[int, Column]:
    """`uses` gives, for each column that may be used, the roles that it may have."""
    wanted: dict[int, Reducer] = {
        index: _DATE if set(candidates) <= {*DATES, "month"} and not summary else _WHOLE
        for index, candidates in uses.items()
    }
    first = next((index for index, heading in enumerate(table.headings) if heading), 0)
    if summary:
        # "Total" may stand in any column before the figures.
        figures = [index for index, candidates in uses.items() if set(candidates) & set(roles.FIGURES)]
        for index, meaning in enumerate(table.meanings[: min(figures, default=0)][:_MAX_LABEL_COLUMNS]):
            wanted.setdefault(index, _OUTLINE if meaning and meaning.role == "patient" else _WHOLE)
        for index, meaning in enumerate(table.meanings):
            if not meaning and any(map(labels.is_planned, table.sample(index))):
                wanted.setdefault(index, _WHOLE)
    wanted.setdefault(first, _OUTLINE)
    if table.sheet.cells_can_shift:
        wanted[len(table.headings)] = _OUTLINE
    return table.sheet.columns(wanted, table.start, progress)


def _outline(cell: Cell) -> str:
    """Only whether the cell is empty, says "total" or says something else: it may be a record number."""
    text = str(tidy(cell))
    return text and (_TOTAL if _may_be_total(text) and labels.is_total(text) else _SOMETHING)


def _may_be_total(start: str) -> bool:
    return start[:3].lower() in ("tot", "sub", "sum")


_WHOLE = Reducer(tidy)
_DATE = Reducer(dates.without_time, len("31/12/2026 "), dates.has_time_next)
_OUTLINE = Reducer(_outline, 3, lambda start: tidy(start) == start and not _may_be_total(start))


def with_merges(table: Table, index: int, column: Column) -> Column:
    """Each row under a merged cell gets its value. For labels only: a merged figure counts once."""
    codes = column.codes.copy()
    for merge in table.sheet.merges:
        top = merge.top - table.start
        if merge.left == index and 0 <= top < len(codes):
            codes[top : merge.bottom + 1 - table.start] = codes[top]
    return Column(codes, column.values)
