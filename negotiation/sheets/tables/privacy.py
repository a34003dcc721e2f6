"""Where a row may be one patient, text is kept or quoted only if it behaves as a label."""

from collections.abc import Callable

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from negotiation.sheets.cells import labels, people, periods, subjects
from negotiation.sheets.cells.text import folded
from negotiation.sheets.files.column import Cell, Column, Mask
from negotiation.sheets.tables.mapping import Mapped

# One patient may come twice.
REPEATS = 3
_MOST_ROWS = 0.6
_AGREEMENT = 0.9
_ENOUGH_TEXTS = 200
# As in the RAE-CMBD.
_MOST_DIAGNOSES = 20


def times_seen(column: Column, rows: Mask) -> NDArray[np.intp]:
    """For each row, how many of these rows say the same."""
    alike = column.map(folded)
    return np.bincount(alike.codes[rows], minlength=len(alike.values))[alike.codes]


def labels_among(column: Column, rows: Mask, is_known: Callable[[Cell], object]) -> Mask:
    """The rows whose text repeats or is known. None at all, unless that holds for most of the column."""
    rows = rows & column.filled
    known = column.test(lambda cell: subjects.is_short_code(cell) or is_known(cell))
    seen = times_seen(column, rows)
    return (known | (seen > 1)) & ((known | (seen >= REPEATS))[rows].sum() >= _MOST_ROWS * rows.sum())


def titles_of(codes: Column, titles: Column, rows: Mask) -> Column:
    """The titles that are the same wherever their code appears, if enough codes repeat to show it."""
    rows = rows & codes.filled & titles.filled
    if not rows.any() or _are_patients(titles, rows):
        return Column.constant("", len(titles))
    pairs = codes.paired(titles.map(folded))
    agreeing = np.bincount(pairs.codes[rows], minlength=len(pairs.values))[pairs.codes]
    sharing = np.bincount(codes.codes[rows], minlength=len(codes.values))[codes.codes]
    tested = rows & (sharing > 1)
    usual = agreeing > sharing / 2
    enough = tested.sum() - len(codes.distinct(tested)) >= REPEATS and tested.sum() >= rows.sum() / 3
    proven = enough and (usual & (agreeing > 1))[tested].mean() >= _AGREEMENT
    return titles.where(~(rows & usual & proven), "")


def _are_patients(titles: Column, rows: Mask) -> bool:
    """One with a row for each diagnosis repeats beside one DRG, as its title would.

    Half of all titles in capitals have the form of a name, so that alone is not enough.
    """
    if np.bincount(titles.codes[rows]).max() > _MOST_DIAGNOSES:
        return False
    return people.are_names(titles.distinct(rows)[:_ENOUGH_TEXTS], share=0.8)


def names_among(column: Column, rows: Mask, least_words: int) -> Mask:
    """The rows that may name a person, however often they repeat."""
    if not people.are_names(column.distinct(rows)[:_ENOUGH_TEXTS], least_words):
        return np.zeros(len(column), dtype=bool)
    return column.filled & ~column.test(subjects.is_service)


def options_for(mapped: Mapped, column: Column, rows: Mask, quotable: Mask) -> dict[str, tuple[str, str]]:
    """For each text of these rows, an answer and its label. What cannot be quoted goes by its row."""
    codes, firsts = np.unique(column.codes[rows], return_index=True)
    options = {}
    for code, row in zip(codes.tolist(), np.flatnonzero(rows)[firsts], strict=True):
        text, number = column.values[code], mapped.row_number(row)
        if text and (quotable[row] or _is_harmless(text)):
            options[text] = (text, text)
        else:
            options[text] = (
                f"row {number}",
                _("The rows that say the same as row %(row)s") % {"row": number},
            )
    return options


def _is_harmless(text: str) -> bool:
    tests = (
        subjects.is_short_code,
        subjects.is_hospital,
        periods.period,
        labels.is_day_care,
        labels.is_total,
    )
    return any(test(text) for test in tests)
