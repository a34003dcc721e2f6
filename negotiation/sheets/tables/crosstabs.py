"""Recognises tables that lack a column for each figure: indicators down the side, blocks across the top."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _

from negotiation.sheets.cells import labels, numbers, periods, subjects
from negotiation.sheets.cells.headings import (
    DATES,
    FIGURES,
    Meaning,
    Rank,
    concepts_of,
    meaning_of,
    meaning_under,
)
from negotiation.sheets.cells.text import folded, says_nothing, shown
from negotiation.sheets.files.column import Cell
from negotiation.sheets.tables.blocks import unnamed
from negotiation.sheets.tables.header import Table, has_data

_NUMBERED_TABLE = re.compile(r"^(?:tabla|taula|t[aá]boa|table|cuadro|quadre) [\d.]+\W*", re.IGNORECASE)


class Figure(NamedTuple):
    heading: str
    meaning: Meaning | None


class Spread(NamedTuple):
    """A column of a block."""

    # What its heading says besides the figure, such as a month or a service: a text for each row of headings.
    block: tuple[str, ...]
    # None where the row, or a title above it, names the figure.
    figure: Figure | None


@dataclass
class Crosstab:
    spread: dict[int, Spread]
    # The column that names each row's figure.
    indicator: int | None = None
    # Totals of the blocks, and columns that only describe the indicator.
    dropped: set[int] = field(default_factory=set)
    # Whether each block is a whole table, with its own labels.
    are_tables: bool = False


def figure_named(cell: Cell) -> Figure | None:
    meaning = meaning_of(_NUMBERED_TABLE.sub("", shown(cell)))
    return (
        Figure(shown(cell), meaning)
        if meaning and meaning.role in FIGURES and meaning.rank == Rank.SURE
        else None
    )


def counts() -> Figure:
    return Figure(_("Discharges"), Meaning("discharges", Rank.SURE))


def side_by_side(table: Table) -> Crosstab | None:
    """Tables with the same headings, each with its own list of services or DRGs."""
    own = [heading.rpartition(" / ")[2] for heading in table.headings]
    filled = [index for index, heading in enumerate(own) if heading]
    starts = [index for index in filled if folded(own[index]) == folded(own[filled[0]])]
    tables = [[i for i in filled if start <= i < end] for start, end in pairwise([*starts, len(own)])]
    # A column of remarks may follow the last.
    tables[-1:] = [columns[: len(tables[0])] for columns in tables[-1:]]
    if len(tables) < 2 or len({tuple(folded(own[i]) for i in columns) for columns in tables}) > 1:
        return None
    figures = [Figure(own[index], meaning_of(own[index])) for index in tables[0]]
    keys = [at for at, (_text, found) in enumerate(figures) if found and found.role in ("service", "drg")]
    # With the same list in each, they are blocks of one table.
    if all(table.sample(columns[at]) == table.sample(tables[0][at]) for columns in tables for at in keys):
        return None
    spread = {
        index: Spread((table.group_of(columns[0]) or unnamed(number),), figure)
        for number, columns in enumerate(tables, 1)
        for index, figure in zip(columns, figures, strict=True)
    }
    return Crosstab(spread, are_tables=True)


def under_titles(table: Table) -> Crosstab | None:
    """A table for each indicator, one under another, with a column for each type."""
    kinds = [index for index, heading in enumerate(table.headings) if labels.spelled_out_kind(heading)]
    if len(kinds) < 2 or table.families & {"weight", "stay", "patient", *DATES}:
        return None
    rows = (" ".join(map(shown, row)) for row in table.sheet.head[table.start :] if not has_data(row))
    if not any(map(figure_named, rows)):
        return None
    others = {i for i in range(kinds[0], len(table.headings)) if _is_derived(table.headings[i])}
    return Crosstab({index: Spread((table.headings[index],), None) for index in kinds}, None, others)


def down_the_side(table: Table) -> Crosstab | None:
    """A column whose cells read "Altas", "Estancias", "Peso medio"."""
    if table.families & {"weight", "stay", "patient", *DATES}:
        return None
    rows = [row for row in table.sheet.head[table.start :] if any(map(numbers.is_number, row))]
    for index in range(len(table.headings)):
        texts = {row[index] for row in rows if index < len(row) and not numbers.is_number(row[index])}
        if not any(figure_named(text) for text in texts - {table.headings[index]}):
            continue
        found = [at for at in range(len(table.headings)) if _has_values(table, at, index)]
        values = [at for at in found if at > index] or found
        if values and not any(figure_named(table.headings[at]) for at in values):
            kept = [at for at in values if not _is_derived(table.headings[at])] or values[:1]
            spread = {at: Spread(tuple(table.headings[at].split(" / ")), None) for at in kept}
            describing = {at for at in range(len(table.headings)) if _describes(table, at, index)}
            return Crosstab(spread, index, {*values, *describing} - {*kept, index})
    return None


def _is_a_period(heading: Cell) -> bool:
    return bool(periods.period(heading) or periods.is_a_day(heading))


def _has_numbers(table: Table, index: int) -> bool:
    sample = [cell for cell in table.sample(index) if not says_nothing(cell)]
    found = [cell for cell in sample if numbers.is_number(cell) or numbers.is_masked(cell)]
    return bool(table.headings[index]) and len(found) >= 0.6 * len(sample)


def _is_a_label(table: Table, index: int) -> bool:
    meaning = table.meanings[index]
    if not meaning or meaning.role in FIGURES or meaning.rank == Rank.POSSIBLE:
        return False
    if meaning.role == "hospital":
        # "Hospital General" beside "Hospital Clínico" heads figures, not a column of hospitals.
        named = [at for at, text in enumerate(table.headings) if subjects.is_hospital(text)]
        return sum(_has_numbers(table, at) for at in named) < 2
    return not (periods.period(table.headings[index]) or subjects.is_service(table.headings[index]))


def _by_indicator(table: Table, index: int, indicator: int) -> list[set[str]]:
    found: dict[Cell, set[str]] = {}
    for row in table.sheet.head[table.start :]:
        if len(row) > max(index, indicator) and row[indicator] != "" and row[index] != "":
            found.setdefault(row[indicator], set()).add(folded(row[index]))
    return list(found.values())


def _has_values(table: Table, index: int, indicator: int) -> bool:
    """A column of codes has the same numbers for every indicator."""
    if index == indicator or not _has_numbers(table, index) or _is_a_label(table, index):
        return False
    first, *others = _by_indicator(table, index, indicator) or [set()]
    same = bool(others) and all(other <= first for other in others)
    return _is_a_period(table.headings[index]) or not same


def _describes(table: Table, index: int, indicator: int) -> bool:
    """Such as the indicator's code, or its unit."""
    found = _by_indicator(table, index, indicator)
    return len(found) > 1 and all(len(cells) == 1 for cells in found) and len(set().union(*found)) > 1


def _is_derived(heading: str) -> bool:
    return "%" in heading or any(re.match(r"tot|sum", folded(level)) for level in heading.split(" / "))


def across_the_top(table: Table, hospital: str) -> Crosstab | None:
    """Two or more columns of discharges that differ in a month, a service or anything else."""
    if table.families & {"patient", *DATES}:
        return None
    numeric = [i for i in range(len(table.headings)) if _has_numbers(table, i) and not _is_a_label(table, i)]
    named = {index: found for index in numeric if (found := _named(table, index))}
    named |= _unnamed_blocks(table, named)
    counted = [index for index in named if _is_a_count(named[index])]
    wholes = [index for index in counted if all(map(_is_everything, named[index].block))]
    if len(counted) > 2 and named[counted[0]].block == (unnamed(1),) and not wholes:
        # A total often goes unnamed before its parts.
        wholes = counted[:1] if _add_up(table, {i: named[i] for i in counted[1:]}, counted[:1]) else []
    if blocks := {_key(named[index].block) for index in counted if index not in wholes}:
        spread = {index: found for index, found in named.items() if _key(found.block) in blocks}
    else:
        rest = [index for index in numeric if index not in named and "%" not in table.headings[index]]
        totals = [index for index in rest if _is_derived(table.headings[index])]
        spread = _unnamed(table, [index for index in rest if index not in totals], has_count=bool(wholes))
        wholes += totals
    if len(blocks) == 1 or len(spread) < 2:
        return None
    texts = [" ".join(found.block) for found in spread.values()]
    wanted = (
        _are_worth_keeping(texts) or periods.are_numbered(texts) or folded(hospital) in map(folded, texts)
    )
    if wholes and not (wanted and _add_up(table, spread, wholes)):
        return None
    families = {_family(found) for found in spread.values()}
    rivals = {index for index, found in named.items() if _family(found) in families}
    return Crosstab(_spelled_alike(spread), None, {*wholes, *rivals} - spread.keys())


def _unnamed_blocks(table: Table, named: dict[int, Spread]) -> dict[int, Spread]:
    """The same headings twice over other figures are two blocks, though no row above them says so."""
    twins: dict[str, list[int]] = defaultdict(list)
    for index in named:
        twins[table.headings[index]].append(index)
    differ = any(table.sample(index) != table.sample(same[0]) for same in twins.values() for index in same)
    return {
        index: named[index]._replace(block=(unnamed(number),))
        for indexes in twins.values()
        if len(indexes) > 1 and differ
        for number, index in enumerate(indexes, 1)
    }


def _family(column: Spread) -> str:
    return column.figure.meaning.family if column.figure and column.figure.meaning else "discharges"


def _is_a_count(column: Spread) -> bool:
    return _family(column) == "discharges"


def _is_everything(text: str) -> bool:
    """Years side by side are chosen from, not added."""
    year = periods.period(text)
    return labels.is_only_a_total(text) or _is_derived(text) or bool(year and not year.month)


def _named(table: Table, index: int) -> Spread | None:
    """Parts a heading into the figure that it names and the rest."""
    heading, meaning = table.headings[index], table.meanings[index]
    levels = heading.split(" / ")
    if "%" in heading:
        return None
    for at, level in reversed(list(enumerate(levels))):
        if len(levels) > 1 and (figure := figure_named(level)):
            return _with_levels(figure, levels[:at], levels[at + 1 :])
    least = Rank.FAIR if meaning and meaning.part else Rank.SURE
    if meaning and meaning.role in FIGURES and meaning.rank >= least and not meaning.year:
        return Spread((), Figure(heading, meaning))
    words = re.sub(r"[_()/]", " ", heading).split()
    for size in range(len(words) - 1, 0, -1):
        for own, rest in ((words[:size], words[size:]), (words[-size:], words[:-size])):
            text = " ".join(own)
            if (
                (figure := figure_named(text))
                and not labels.year(text)
                and "hospital" not in concepts_of(text)
            ):
                kinds = [word for word in rest if labels.spelled_out_kind(word) and len(rest) == 2]
                return _with_levels(figure, [*kinds, " ".join(w for w in rest if w not in kinds)], [])
    return None


def _with_levels(figure: Figure, above: list[str], below: list[str]) -> Spread:
    """A type or a severity belongs to the figure, and so does the end of a name that takes two rows."""
    block = []
    for level in filter(None, [*above, *below]):
        whole = meaning_under(level, figure.heading)
        is_part = bool(whole and whole.part and figure.meaning and not figure.meaning.part)
        ends_name = level in below and concepts_of(level) <= {"mean", "days", "total_weight", "number"}
        if (is_part and not subjects.is_service(level)) or (ends_name and not re.search(r"\d", level)):
            figure = Figure(f"{figure.heading} {level}", whole and replace(whole, year=""))
        else:
            block.append(level)
    return Spread(tuple(block), figure)


def _unnamed(table: Table, indexes: list[int], *, has_count: bool) -> dict[int, Spread]:
    """Columns headed only "Enero" or "Urología"."""
    texts = {index: table.headings[index].replace(" / ", " ") for index in indexes}
    chosen = [index for index in indexes if _is_a_period(texts[index])]
    numbered = [index for index in indexes if texts[index].isdecimal()]
    chosen = numbered if periods.are_numbered([texts[index] for index in numbered]) else chosen
    if len(chosen) < 2:
        chosen = [i for i in indexes if subjects.is_service(texts[i]) or "other" not in concepts_of(texts[i])]
        nothing_else = "drg" in table.families and not (
            has_count or table.families & {"weight", "stay", "trait"}
        )
        if not (_are_worth_keeping([texts[index] for index in chosen]) or nothing_else):
            return {}
    return {index: Spread(tuple(table.headings[index].split(" / ")), None) for index in chosen}


def _are_worth_keeping(texts: Sequence[str]) -> bool:
    tests: list[Callable[[Cell], object]] = [_is_a_period, subjects.is_service, subjects.is_hospital]
    return bool(texts) and any(sum(bool(test(text)) for text in texts) >= len(texts) / 2 for test in tests)


def _add_up(table: Table, spread: dict[int, Spread], wholes: list[int]) -> bool:
    def count(row: list[Cell], index: int) -> float:
        return numbers.as_count(row[index]) if index < len(row) else 0

    parts = [index for index, found in spread.items() if _is_a_count(found)]
    rows = table.sheet.head[table.start :]
    pairs = [([count(row, index) for index in wholes], sum(count(row, i) for i in parts)) for row in rows]
    agreeing = [total in (*stated, sum(stated)) for stated, total in pairs if any(stated)]
    return sum(agreeing) >= 0.6 * len(agreeing)


def _key(block: tuple[str, ...]) -> tuple[str, ...]:
    """ "Altas programadas" and "Peso programado" are of one block."""
    return tuple(re.sub(r"(?<=[a-z]{4})[aeo]?s?\b", "", folded(text)) for text in block)


def _spelled_alike(spread: dict[int, Spread]) -> dict[int, Spread]:
    """One spelling for each block, and one heading for each figure."""
    blocks: dict[tuple[str, ...], tuple[str, ...]] = {}
    figures: dict[object, Figure | None] = {}
    seen: Counter[object] = Counter()
    found = {}
    for index, (block, figure) in spread.items():
        # Two blocks whose names differ only in their endings must not be taken for one.
        key = block if seen[_key(block), figure] else _key(block)
        meaning = figure and figure.meaning
        seen.update([(_key(block), figure), (key, meaning)])
        same = figures.setdefault((meaning, seen[key, meaning]), figure) if figure else None
        found[index] = Spread(blocks.setdefault(key, block), same)
    return found
