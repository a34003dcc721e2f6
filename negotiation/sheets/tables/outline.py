"""Tells rows of data from the rest of a printed report, and gives each the labels that it stands under."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from negotiation.sheets.cells import labels, numbers, periods, subjects
from negotiation.sheets.cells.headings import DATES, meaning_of
from negotiation.sheets.cells.text import folded, says_nothing, shown
from negotiation.sheets.files.column import Cell, Column, Mask
from negotiation.sheets.reasons import Verdicts
from negotiation.sheets.tables import roles
from negotiation.sheets.tables.loading import SOMETHING
from negotiation.sheets.tables.mapping import Mapped

_HEADINGS_LOOKED_AT = 5_000
_NAMES_A_SERVICE = re.compile(
    r"(?:servicio|service|especialidad|specialty|department)\s*(?::|de\b)\s*", re.IGNORECASE
)


@dataclass
class Outline:
    verdicts: Verdicts
    # The text of each row that is only a title, and "" for the others.
    titles: Column


def outline_of(mapped: Mapped, *, summary: bool, personal: bool = False) -> Outline:
    verdicts = Verdicts(len(mapped))
    verdicts.leave(~_any(mapped, [column.filled for column in mapped.loaded.values()]), "blank")
    if mapped.table.sheet.cells_can_shift:
        verdicts.leave(mapped.loaded[len(mapped.table.headings)].filled, "shifted")
    has_data = _has_data(mapped)
    _leave_out_headings(mapped, verdicts, has_data)
    verdicts.leave(
        _totals(mapped, verdicts.kept & has_data, _may_say_total(mapped, summary, personal)), "total"
    )
    filled = sum(mapped.loaded[index].filled.astype(np.int8) for index in set(mapped.indexes.values()))
    only_text = verdicts.kept & ~has_data & (filled <= 1)
    verdicts.leave(only_text, "text")
    titles = Column.constant("", len(mapped))
    # "TOTAL" with no figures heads a section like any other title.
    if (alone := only_text | verdicts.rows("total") & ~has_data & (filled <= 1)).any():
        for index in sorted(mapped.loaded):
            titles = titles.otherwise(mapped.loaded[index].where(~alone, "").map(shown))
    return Outline(verdicts, titles.map(lambda text: "" if text == SOMETHING else text))


def _may_say_total(mapped: Mapped, summary: bool, personal: bool) -> set[int]:
    """Beside one discharge, "Total" or "Ambos" may describe its operation."""
    first_figure = min(_figure_indexes(mapped), default=0) if summary else 0
    others = {index for index in mapped.loaded if index < first_figure or not personal}
    return {min(mapped.loaded), *mapped.indexes.values(), *others} - set(_figure_indexes(mapped))


def _any(mapped: Mapped, masks: list[Mask]) -> Mask:
    return np.logical_or.reduce([np.zeros(len(mapped), dtype=bool), *masks])


def _figure_indexes(mapped: Mapped) -> list[int]:
    return [index for key, index in mapped.indexes.items() if roles.role_of(key) in (*roles.FIGURES, *DATES)]


def _has_data(mapped: Mapped) -> Mask:
    def is_figure(cell: object) -> bool:
        text = str(cell)
        return (
            text[:1].isdigit() or numbers.is_number(text) or numbers.is_masked(text) or numbers.is_dash(text)
        )

    figures = [mapped.loaded[index].test(is_figure) for index in _figure_indexes(mapped)]
    # "1 Fuente: ..." is a footnote, not DRG 1: a title beside the code does not make a row of data.
    codes = mapped.labels("drg").test(
        lambda cell: labels.drg_code(cell) and not (figures and labels.drg_title(cell))
    )
    return _any(mapped, [*figures, codes])


def _leave_out_headings(mapped: Mapped, verdicts: Verdicts, has_data: Mask) -> None:
    """The same headings again start a new page; different ones, a table that is not ours."""
    indexes = _figure_indexes(mapped) or list(mapped.indexes.values())
    worded = _any(mapped, [mapped.loaded[i].test(lambda cell: not says_nothing(cell)) for i in indexes])
    restarts, foreign = np.zeros(len(mapped), dtype=bool), np.zeros(len(mapped), dtype=bool)
    ours = mapped.table.sheet.head[mapped.table.top : mapped.table.start]
    for row in np.flatnonzero(worded & ~has_data & ~verdicts.rows("blank"))[:_HEADINGS_LOOKED_AT]:
        words = {i: text for i in indexes if not says_nothing(text := shown(mapped.loaded[i][row]))}
        if all(any(i < len(h) and folded(h[i]) == folded(text) for h in ours) for i, text in words.items()):
            restarts[row], foreign[row:] = True, False
        elif _starts_a_table(mapped, int(row), list(words.values()), has_data):
            foreign[row:] = True
    verdicts.leave(restarts, "headings")
    verdicts.leave(foreign, "other_table")
    if foreign.any():
        text = _(
            "Another table starts at row %(row)s. To read it instead, give that row as the headings' row."
        )
        mapped.inquiry.note(text % {"row": mapped.row_number(np.argmax(foreign))})


def _starts_a_table(mapped: Mapped, row: int, words: list[str], has_data: Mask) -> bool:
    if not has_data[row:].any():
        return False
    if any((meaning := meaning_of(word)) and meaning.family in (*roles.FIGURES, *DATES) for word in words):
        return True
    after_a_gap = row > 0 and not has_data[row - 1]
    return after_a_gap and len(set(words)) >= min(2, len(_figure_indexes(mapped)))


def _totals(mapped: Mapped, data: Mask, indexes: set[int]) -> Mask:
    role_at = {index: key for key, index in mapped.indexes.items()}
    has_code = mapped.labels("drg").test(labels.drg_code)
    keys = [mapped.labels(key).filled for key in ("service", "type") if key in mapped and "drg" not in mapped]
    # Beside a code, "Total hip replacement" is a DRG's title.
    identified = has_code if "drg" in mapped else np.logical_and.reduce([data, *keys])
    totals = []
    for index in indexes:
        role = role_at.get(index, "")
        meaning = mapped.meanings[index] if index < len(mapped.meanings) else None
        if not role and meaning and meaning.family in (*roles.FIGURES, *DATES):
            continue
        column = mapped.labels(role) if role else mapped.loaded[index]
        if role in ("", "drg", "drg_name"):
            found = column.test(labels.is_only_a_total) | column.test(labels.is_total) & ~identified
        elif role == "severity":
            found = column.test(lambda cell: labels.is_total(cell) and not labels.severity(cell))
        else:
            found = column.test(labels.is_total)
        # "Financiación: Todos" on every row is a filter that was not used.
        if (data & ~found).any():
            totals.append(found)
    return _any(mapped, totals)


def grouped(column: Column, data: Mask, *, summary: bool) -> Column:
    """Fills in a label written only on its group's first row, as merged cells leave it in a CSV."""
    codes, filled = column.codes[data], column.filled[data]
    written_on_each = (filled[1:] & (codes[1:] == codes[:-1])).any()
    if filled.all() or written_on_each or (not summary and filled.mean() > 0.3):
        return column
    return column.filled_down()


def under_titles(mapped: Mapped, titles: Column, read: Callable[[Cell], str], data: Mask) -> Column:
    """What the nearest title above each row says, be it above the headings. Empty unless it varies."""
    first = next(filter(None, map(read, reversed(mapped.table.titles))), "")
    column = titles.map(lambda title: read(title) if title else "").filled_down()
    column = column.where(~column.filled, first)
    return column if len(column.distinct(data)) > 1 else Column.constant("", len(mapped))


def is_page_furniture(title: str) -> bool:
    """A page's number, a source or a footnote, none of which starts a section."""
    return bool(
        re.match(r"p[aá]g(ina|e|\.)|(fuente|font|source|notas?|notes?)\b|[*(#]", title, re.IGNORECASE)
    )


def service_of_title(title: object) -> str:
    text = labels.name(str(title))
    others = (labels.year, periods.period, labels.spelled_out_kind, labels.category_heading, labels.is_total)
    if is_page_furniture(text) or subjects.is_hospital(text) or any(test(text) for test in others):
        return ""
    return _NAMES_A_SERVICE.sub("", text, count=1)
