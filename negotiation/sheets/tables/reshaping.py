"""Turns a crosstab into the plain shape, with a column for each figure, ahead of the reader.

The file's own columns keep their letters, and the new ones follow them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress

from django.utils.translation import gettext as _

from negotiation.errors import Invalid
from negotiation.sheets import limits
from negotiation.sheets.cells import numbers, periods, subjects
from negotiation.sheets.cells.headings import Meaning, Rank, meaning_of
from negotiation.sheets.cells.text import folded, shown
from negotiation.sheets.files.column import Cell
from negotiation.sheets.files.sheet import GridSheet, Reducer, tidy
from negotiation.sheets.inquiry import Inquiry
from negotiation.sheets.tables import crosstabs, roles
from negotiation.sheets.tables.crosstabs import Crosstab, Figure
from negotiation.sheets.tables.header import Table, has_data
from negotiation.sheets.tables.mapping import index_of

_NAMES_SHOWN = 3
# Stands for a row with more cells than headings, which keeps one such cell.
_SHIFTED: list[Cell] = ["…"]


def plain(table: Table, inquiry: Inquiry) -> Table:
    crosstab = crosstabs.down_the_side(table) or crosstabs.under_titles(table)
    if not crosstab:
        hospital = inquiry.answers.get("hospital", "")
        crosstab = crosstabs.side_by_side(table) or crosstabs.across_the_top(table, hospital)
        if crosstab and _counts_are_given(table, inquiry):
            inquiry.note(_("The file has several columns of discharges. Only those that you chose are read."))
            return table
    return _Rebuilding(table, crosstab).rebuilt() if crosstab else table


def _counts_are_given(table: Table, inquiry: Inquiry) -> bool:
    for key, answer in inquiry.answers.items():
        if answer and key.startswith("column.") and roles.role_of(key) == "discharges":
            # One of the new columns is unknown to the file's own table.
            with suppress(Invalid):
                return answer == "none" or index_of(table, answer) >= 0
    return False


class _Rebuilding:
    def __init__(self, table: Table, crosstab: Crosstab) -> None:
        self.table, self.spread, self.indicator = table, dict(crosstab.spread), crosstab.indicator
        self.width, self.are_tables = len(table.headings), crosstab.are_tables
        self.labels = [i for i in range(self.width) if i not in self.spread and i not in crosstab.dropped]
        self.depth = _depth(crosstab)
        self.figures: dict[Figure, int] = {}
        self.indicators: dict[str, Figure] = {}
        # Each new row, by what tells it from the others, with its row in the file.
        self.rows: dict[object, tuple[int, list[Cell]]] = {}
        # Column -> new row -> the row of the file with that figure, where it is another.
        self.further_down: dict[int, dict[object, int]] = defaultdict(dict)
        self.seen: Counter[object] = Counter()
        self.above: list[Cell] = [""] * self.width
        self.section = ""
        self.named_above = next(filter(None, map(crosstabs.figure_named, reversed(table.titles))), None)

    def rebuilt(self) -> Table:
        for number, row in enumerate(self._rows_of_the_file()):
            limits.check_cells(len(self.rows) * (self.width + len(self.figures)), limits.MAX_CROSSTAB_CELLS)
            if row[self.width] != "":
                self.rows[number] = (number, _SHIFTED)
            else:
                self._add(number, row)
        return self._table()

    def _rows_of_the_file(self) -> Iterator[list[Cell]]:
        wanted = dict.fromkeys(range(self.width + 1), Reducer(tidy))
        for stretch, _done in self.table.sheet.stretches(wanted, self.table.start):
            columns = (column.map(tidy) for column in stretch.values())
            yield from map(
                list, zip(*([c.values[code] for code in c.codes.tolist()] for c in columns), strict=True)
            )

    def _add(self, number: int, row: list[Cell]) -> None:
        values = {index: row[index] for index in self.spread if row[index] != ""}
        if values and self._heads_a_page(row, values):
            return
        own = self._labels(row)
        if values:
            self._add_figures(number, own, values)
        elif text := " ".join(shown(row[index]) for index in self.labels).strip():
            self._add_title(number, row, text)

    def _heads_a_page(self, row: list[Cell], values: dict[int, Cell]) -> bool:
        if has_data(list(values.values())):
            return False
        ours = self.table.sheet.head[self.table.top : self.table.start]
        if any(all(i < len(h) and folded(h[i]) == folded(cell) for i, cell in values.items()) for h in ours):
            return True
        at = self.indicator
        if at is None or folded(row[at]) != folded(self.table.headings[at]):
            return False
        # The same indicators go on, for other services or months.
        self.spread = {i: found._replace(block=(shown(row[i]),)) for i, found in self.spread.items()}
        return True

    def _labels(self, row: list[Cell]) -> list[Cell]:
        """A label written once stands for the rows under it, until one further left changes."""
        first = next((index for index in self.labels if row[index] != ""), 0)
        self.above = [
            (self.above if index < first else row)[index] if index in self.labels else ""
            for index in range(self.width)
        ]
        return list(self.above)

    def _add_title(self, number: int, row: list[Cell], text: str) -> None:
        if self.indicator is not None and crosstabs.figure_named(row[self.indicator]):
            return
        if named := crosstabs.figure_named(text):
            self.named_above = named
        else:
            self.section = text
            self.rows[number] = (number, [row[i] if i in self.labels else "" for i in range(self.width)])

    def _add_figures(self, number: int, own: list[Cell], values: dict[int, Cell]) -> None:
        of_row = self.named_above or crosstabs.counts()
        if self.indicator is not None:
            name, own[self.indicator] = shown(own[self.indicator]), ""
            spelled = folded(name) + "%" * ("%" in name)
            if spelled not in self.indicators:
                self.indicators[spelled] = Figure(name, meaning_of(name))
            of_row = self.indicators[spelled]
        line = number if self.are_tables else tuple(map(folded, own))
        for index, value in values.items():
            block, figure = self.spread[index]
            at = self.width + self.depth + self.figures.setdefault(figure or of_row, len(self.figures))
            limits.check_columns(len(self.figures))
            key = (self.section, line, block)
            self.seen[key, at] += 1
            start = [*own, *(*block, *[""] * self.depth)[: self.depth]]
            row = (key, self.seen[key, at])
            first, cells = self.rows.setdefault(row, (number, start))
            if number != first:
                self.further_down[at][row] = number
            cells.extend([""] * (at + 1 - len(cells)))
            cells[at] = value

    def _table(self) -> Table:
        old, first_figure = self.table, self.width + self.depth
        kept = [i in self.labels and i != self.indicator for i in range(self.width)]
        headings = [heading if keep else "" for heading, keep in zip(old.headings, kept, strict=True)]
        headings += [*map(self._heading_of_blocks, range(self.depth)), *(f.heading for f in self.figures)]
        meanings = [meaning if keep else None for meaning, keep in zip(old.meanings, kept, strict=True)]
        meanings += [
            *map(self._meaning_of_blocks, range(self.depth)),
            *(figure.meaning for figure in self.figures),
        ]
        found = {
            row: (number, [""] * len(headings) + cells if cells == _SHIFTED else cells)
            for row, (number, cells) in self.rows.items()
            if len(cells) <= self.width or not all(map(_is_nothing, cells[first_figure:]))
        }
        blank: list[list] = [[] for _row in range(old.start - old.top - 1)]
        rows = [*old.sheet.head[: old.top], *blank, headings, *(cells for _number, cells in found.values())]
        sheet = GridSheet(old.sheet.name, lambda: rows, len(rows))
        sheet.cells_can_shift = old.sheet.cells_can_shift
        sources = {row: number for row, (number, _cells) in found.items()}
        of_figures = {
            at: [self.further_down[at].get(row, number) for row, number in sources.items()]
            for at in range(first_figure, len(headings))
        }
        return Table(
            sheet, old.top, old.start, headings, meanings, self.width, list(sources.values()), of_figures
        )

    def _names(self, level: int) -> list[str]:
        blocks = (block for block, _figure in self.spread.values() if level < len(block))
        return list(dict.fromkeys(block[level] for block in blocks))

    def _meaning_of_blocks(self, level: int) -> Meaning | None:
        """Other names show by their own words what they are."""
        return Meaning("month", Rank.FAIR) if periods.are_numbered(self._names(level)) else None

    def _heading_of_blocks(self, level: int) -> str:
        names = self._names(level)
        return ", ".join(names[:_NAMES_SHOWN]) + ("…" if len(names) > _NAMES_SHOWN else "")


def _depth(crosstab: Crosstab) -> int:
    """How many columns the blocks' names take. A lone "Valor" takes none."""
    blocks = [found.block for found in crosstab.spread.values()]
    text = " ".join(blocks[0])
    lone = len(blocks) == 1 and not (
        periods.period(text) or subjects.is_service(text) or subjects.is_hospital(text)
    )
    return 0 if lone else max(map(len, blocks))


def _is_nothing(cell: Cell) -> bool:
    return cell == "" or numbers.is_dash(cell) or set(numbers.readings(cell).values()) == {0}
