"""Reads the columns that may be of use, and no others."""

from collections.abc import Callable, Collection

from negotiation.sheets.cells import dates, labels, periods, subjects
from negotiation.sheets.cells.headings import DATES, Meaning, Rank, concepts_of, has_unknown_word, is_unknown
from negotiation.sheets.files.column import Cell, Column
from negotiation.sheets.files.sheet import Progress, Reducer, tidy
from negotiation.sheets.tables import roles
from negotiation.sheets.tables.header import Table

_TOTAL, SOMETHING = "Total", "…"
_MAX_OTHER_COLUMNS = 60
_MAX_YEARS = 15


def meanings_by_content(table: Table) -> list[Meaning | None]:
    """The headings' meanings, put right where the first cells leave no doubt."""
    meanings = []
    for index, meaning in enumerate(table.meanings):
        heading = table.headings[index] if index < table.own_columns else ""
        sample = [cell for cell in table.sample(index) if not labels.is_only_a_total(cell)]
        meaning = _reconsidered(meaning, heading, sample)
        meanings.append(meaning if "discharge_date" in table.families else _as_period(meaning, sample))
    of_a_kind = [
        (index, meaning) for index, meaning in enumerate(meanings) if meaning and meaning.part in roles.KINDS
    ]
    if len(of_a_kind) == 1 and of_a_kind[0][1].rank == Rank.FAIR:
        # A lone "Quirúrgico" says yes or no, or counts only some of the discharges.
        index = of_a_kind[0][0]
        is_flag = all(map(subjects.is_yes_or_no, table.sample(index)))
        meanings[index] = Meaning("type", Rank.SURE) if is_flag else None
    return meanings


def _reconsidered(meaning: Meaning | None, heading: str, sample: list[Cell]) -> Meaning | None:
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
    # "Cl. GRD" has a word that we do not know, and its cells say what it stands for.
    if role == "drg" and set(map(labels.kind, sample)) == set(roles.KINDS):
        return Meaning("type", Rank.FAIR)
    if doubtful and set(map(labels.kind, sample)) >= set(roles.KINDS) and share(labels.kind) > 0.7:
        # Under "Área", the same words name a division, in which DRGs of both types occur.
        return Meaning("type", Rank.POSSIBLE if meaning else Rank.FAIR)
    if not meaning and is_unknown(heading) and len(set(sample)) > 1 and share(labels.is_named_severity) == 1:
        return Meaning("severity", Rank.FAIR)
    unknown = not meaning and is_unknown(heading)
    if (unknown or role.startswith(("service", "drg_name"))) and share(subjects.is_hospital) >= 0.5:
        return Meaning("hospital", Rank.FAIR)
    if unknown and "hospital" in concepts_of(heading) and len(set(sample)) <= max(len(sample) / 2, 3):
        return Meaning("hospital", Rank.FAIR)
    # "UO médica" is as open as "UO".
    is_open = unknown or (
        not meaning and has_unknown_word(heading) and labels.MEDICAL in concepts_of(heading)
    )
    return Meaning("service", Rank.POSSIBLE) if is_open and share(subjects.is_service) >= 0.5 else meaning


def _as_period(meaning: Meaning | None, sample: list[Cell]) -> Meaning | None:
    """Years, months and dates show what they are, whatever their heading."""
    if meaning and meaning.role != "year":
        return meaning
    found = [period for cell in sample if (period := periods.period(cell) or _month_of_date(cell))]
    years = [int(period.year) for period in found if period.year]
    # Dates of birth lie further apart.
    if not meaning and (len(found) <= 0.6 * len(sample) or (years and max(years) - min(years) > _MAX_YEARS)):
        return meaning
    role = "month" if any(period.month for period in found) else "year"
    return Meaning(role, meaning.rank if meaning else Rank.FAIR)


def _month_of_date(cell: Cell) -> periods.Period | None:
    return periods.of_day(min(dates.readings(cell).values())) if periods.is_a_day(cell) else None


def load(
    table: Table, uses: dict[int, Collection[str]], progress: Progress, *, summary: bool
) -> dict[int, Column]:
    """`uses` gives, for each column that may be used, the roles that it may have."""
    wanted: dict[int, Reducer] = {
        index: _DATE if set(candidates) <= {*DATES, "month"} and not summary else _WHOLE
        for index, candidates in uses.items()
    }
    first = next((index for index, heading in enumerate(table.headings) if heading), 0)
    others = [index for index in range(len(table.headings)) if index not in wanted]
    for index in [index for index in others if _may_tell_rows_apart(table, index, summary)][
        :_MAX_OTHER_COLUMNS
    ]:
        meaning = table.meanings[index]
        wanted[index] = _OUTLINE if meaning and meaning.role == "patient" else _WHOLE
    wanted.setdefault(first, _OUTLINE)
    if table.sheet.cells_can_shift:
        wanted[len(table.headings)] = _OUTLINE
    return table.sheet.columns(wanted, table.start, progress)


def _may_tell_rows_apart(table: Table, index: int, summary: bool) -> bool:
    if summary:
        return True
    sample = table.sample(index)
    texts = set(sample)
    repeats = bool(sample) and len(texts) <= max(len(sample) / 2, 2)
    # The sessions may come after the rows of the sample.
    is_of_care = any(labels.is_day_care(text) or labels.is_inpatient(text) for text in texts)
    return repeats and (is_unknown(table.headings[index]) or is_of_care)


def _outline(cell: Cell) -> str:
    """Only whether the cell is empty, a total, a section's title or something else: it may be a patient's."""
    text = str(tidy(cell))
    if not _may_be_a_title(text):
        return text and SOMETHING
    if labels.is_total(text):
        return _TOTAL
    return text if subjects.is_hospital(text) or periods.period(text) else SOMETHING


def _may_be_a_title(start: str) -> bool:
    return start.lower().startswith(
        ("tot", "sub", "sum", "hos", "h. ", "com", "cen", "añ", "ano", "eje", "yea")
    )


_WHOLE = Reducer(tidy)
_DATE = Reducer(dates.without_time, len("31/12/2026 "), dates.has_time_next)
_OUTLINE = Reducer(_outline, 3, lambda start: tidy(start) == start and not _may_be_a_title(start))


def with_merges(table: Table, index: int, column: Column) -> Column:
    """Each row under a merged cell gets its value. For labels only: a merged figure counts once."""
    codes = column.codes.copy()
    for merge in table.sheet.merges:
        top = merge.top - table.start
        if merge.left == index and 0 <= top < len(codes):
            codes[top : merge.bottom + 1 - table.start] = codes[top]
    return Column(codes, column.values)
