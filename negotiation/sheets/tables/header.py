"""Finds the headings among a sheet's first rows: under any titles, and on up to three rows."""

from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

from negotiation.sheets import limits
from negotiation.sheets.cells import dates, labels, numbers, people, periods
from negotiation.sheets.cells.headings import Meaning, Rank, meaning_of, meaning_under, with_kinds_spelled_out
from negotiation.sheets.cells.text import folded, says_nothing, shown
from negotiation.sheets.files.column import Cell
from negotiation.sheets.files.sheet import Sheet
from negotiation.sheets.tables import blocks

_MAX_HEADING_ROWS = 3
_MAX_CANDIDATES = 30
_MAX_WORDS_OF_A_GROUP = 4


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    # The headings are on rows `top` to `start` - 1, counted from 0.
    top: int
    start: int
    headings: list[str]
    meanings: list[Meaning | None]
    # In a reshaped table: how many columns are the file's own, and the row that each row comes from.
    own_columns: int = limits.MAX_COLUMNS + 1
    sources: list[int] | None = None
    # The same for each new column of figures, since each indicator has a row of its own.
    sources_of_figures: dict[int, list[int]] = field(default_factory=dict)

    @property
    def families(self) -> set[str]:
        return {meaning.family for meaning in self.meanings if meaning and meaning.rank > Rank.POSSIBLE}

    @property
    def title_cells(self) -> list[list[str]]:
        rows = (list(filter(None, map(shown, row))) for row in self.sheet.head[: self.top])
        return [row for row in rows if row]

    @property
    def titles(self) -> list[str]:
        return [" ".join(cells) for cells in self.title_cells]

    def group_of(self, index: int) -> str:
        """What stands above a column's own heading."""
        return self.headings[index].rpartition(" / ")[0]

    def sample(self, index: int) -> list[Cell]:
        """The first filled cells of a column."""
        return [row[index] for row in self.sheet.head[self.start :] if index < len(row) and row[index] != ""]


def find_table(sheet: Sheet) -> Table | None:
    rows = [number for number, row in enumerate(sheet.head) if len(_filled(row)) > 1 and not has_data(row)]
    tables = [table_at(sheet, number) for number in rows[:_MAX_CANDIDATES]]
    best = max((len(table.families) for table in tables), default=0)
    if best < 2:
        # Headings in words that we do not know: the user can still say which is which.
        above_data = [t for t in tables if any(map(has_data, sheet.head[t.start : t.start + 3]))]
        return max(above_data, key=lambda table: len(_filled(list(table.headings))), default=None)
    # The first good one, since a second table may follow it; then the best way of reading those same rows.
    first = next(table for table in tables if len(table.families) >= max(2, 0.7 * best))
    rivals = [table for table in tables if first.start <= table.start <= first.start + _MAX_HEADING_ROWS]
    return max(rivals, key=lambda table: (len(table.families), -table.start))


def table_at(sheet: Sheet, row: int) -> Table:
    top, start = row, row + 1
    while start - top < _MAX_HEADING_ROWS and _continues_headings(sheet, top, start):
        start += 1
    while start - top < _MAX_HEADING_ROWS and top > 0 and _groups_headings(sheet, top - 1):
        top -= 1
    table = _table(sheet, top, start)
    if top == row or sheet.head[top][0] == "" or meaning_of(shown(sheet.head[top][0])):
        return table
    # A row that opens with something else may be a title in several cells, whose words spoil the headings.
    return max(table, _table(sheet, row, start), key=lambda reading: len(reading.families))


def _table(sheet: Sheet, top: int, start: int) -> Table:
    width = max(len(cells) for cells in sheet.head[top:start])
    rows = [_texts(sheet, start - 1, width)]
    for number in reversed(range(top, start - 1)):
        rows.insert(0, _spread(sheet, number, ["".join(stack) for stack in zip(*rows, strict=True)]))
    stacks = [list(dict.fromkeys(filter(None, stack))) for stack in zip(*rows, strict=True)]
    spelled = with_kinds_spelled_out([stack[-1] if stack else "" for stack in stacks])
    meanings = [_meaning([*stack[:-1], last]) for stack, last in zip(stacks, spelled, strict=True)]
    return Table(sheet, top, start, [" / ".join(stack) for stack in stacks], meanings)


def _meaning(stack: list[str]) -> Meaning | None:
    if len(stack) < 2:
        return meaning_of("".join(stack))
    readings = [meaning_under(" ".join(stack[:-1]), stack[-1])]
    if len(stack) > 2:
        readings.append(meaning_under(stack[0], " ".join(stack[1:])))
    return max(filter(None, readings), key=lambda meaning: meaning.rank, default=None)


def _filled(row: list[Cell]) -> list[int]:
    return [index for index, cell in enumerate(row) if cell != ""]


def _texts(sheet: Sheet, row: int, width: int) -> list[str]:
    """Headings are quoted, so where each doctor has a block of columns it goes by its number."""
    texts = [shown(cell) for cell, _ in zip_longest(sheet.head[row], range(width), fillvalue="")]
    others = [text for text in dict.fromkeys(texts) if text and not meaning_of(text)]
    names = list(filter(people.is_a_name, others))
    # A few long headings, or units, may have that form too.
    if len(names) < 2 or len(names) <= len(others) / 2:
        return texts
    return [blocks.unnamed(names.index(text) + 1) if text in names else text for text in texts]


def _is_figure(cell: Cell) -> bool:
    return cell != "" and (numbers.is_number(cell) or bool(dates.readings(cell)))


def has_data(row: list[Cell]) -> bool:
    """Years, and the four severities or the months in their order, can be headings."""
    figures = [cell for cell in row if _is_figure(cell) and not _is_year(cell)]
    texts = [shown(cell) for cell in figures]
    are_severities = texts == ["1", "2", "3", "4"] * (len(texts) // 4)
    return not (are_severities or periods.are_numbered(texts) or _are_months(figures))


def _are_months(cells: list[Cell]) -> bool:
    for order in (dates.DAY_FIRST, dates.MONTH_FIRST):
        months = [
            periods.period(cell) or periods.of_day(dates.readings(cell).get(order, 0)) for cell in cells
        ]
        counted = [12 * int(period.year or 0) + period.month for period in months]
        if len(cells) > 2 and {later - earlier for earlier, later in pairwise(counted)} in ({1}, {3}):
            return True
    return False


def _is_year(cell: Cell) -> bool:
    return labels.year(cell) == shown(cell)


def _continues_headings(sheet: Sheet, top: int, row: int) -> bool:
    """Words over columns of figures: neither a row of data nor a section's title."""
    if row >= len(sheet.head) or has_data(sheet.head[row]):
        return False
    cells, first = sheet.head[row], min(_filled(sheet.head[top]), default=0)
    below = sheet.head[row + 1 : row + 6]
    over_figures = [
        cells[index]
        for index in _filled(cells)
        if index > first and any(index < len(other) and _is_figure(other[index]) for other in below)
    ]
    words = [
        cell
        for cell in over_figures
        if not (_is_figure(cell) or says_nothing(cell) or numbers.is_masked(cell))
    ]
    if first >= len(cells) or cells[first] == "":
        return len(over_figures) > 1 or bool(words)
    # With its first cell filled, it may as well be a row that says "no data" all along.
    return any(meaning_of(shown(word)) or str(word).startswith("(") for word in words) or (
        len(set(map(folded, words))) > 1
    )


def _groups_headings(sheet: Sheet, row: int) -> bool:
    cells = sheet.head[row]
    filled = _filled(cells)
    if (
        not filled
        or has_data(cells)
        or any(":" in shown(cell) or str(cell).startswith("#") for cell in cells)
    ):
        return False
    if len(filled) > 1:
        return True
    first_below = min(_filled(sheet.head[row + 1]), default=0)
    return filled[0] > first_below and len(folded(cells[filled[0]]).split()) <= _MAX_WORDS_OF_A_GROUP


def _spread(sheet: Sheet, row: int, below: list[str]) -> list[str]:
    """A group's name, over each of its columns. Text files keep no merges: there it runs to the next name."""
    width = len(below)
    texts = _texts(sheet, row, width)
    merges = [merge for merge in sheet.merges if merge.top == row and merge.left < min(merge.right, width)]
    for merge in merges:
        for index in range(merge.left, min(merge.right + 1, width)):
            texts[index] = texts[merge.left]
    names = blocks.aligned(texts, below)
    if merges and names == texts:
        return texts
    for index in range(1, width):
        if not names[index] and below[index] and below[index - 1]:
            names[index] = names[index - 1]
    return names
