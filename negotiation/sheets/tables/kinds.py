"""Reads a column of DRG types, whose codes differ from one grouper to the next."""

from django.utils.translation import gettext as _

from negotiation.sheets.cells import labels
from negotiation.sheets.cells.labels import MEDICAL, SURGICAL
from negotiation.sheets.cells.text import folded
from negotiation.sheets.files.column import Cell, Column, Mask
from negotiation.sheets.tables.mapping import Mapped

_MAX_OPTIONS = 5


def read_kinds(mapped: Mapped, column: Column, rows: Mask) -> Column:
    words = sorted(
        {folded(labels.name(cell)) for cell in column.distinct(rows) if _may_be_a_type(cell)} - {""}
    )
    kinds = {word: labels.kind(word) for word in words}
    found = set(kinds.values())
    if "o" in kinds and MEDICAL in found and SURGICAL not in found:
        # "Operative", in the partitions of G-DRG and AR-DRG. Beside a "Q" it would be "otros".
        kinds["o"] = SURGICAL
    elif len(words) == 2 and MEDICAL not in found and (found == {""} or "s" in kinds):
        surgical = _ask_which_is_surgical(mapped, {word: word for word in words})
        kinds = {word: SURGICAL if word == surgical else MEDICAL for word in words}
    elif found == {MEDICAL, ""} and len(words) <= _MAX_OPTIONS:
        unknown = {word: word for word in words if not kinds[word]}
        kinds[_ask_which_is_surgical(mapped, unknown | {"none": _("None of these")})] = SURGICAL
    return column.map(lambda cell: kinds.get(folded(cell), ""))


def _may_be_a_type(cell: Cell) -> bool:
    return not (labels.non_inpatient_kind(cell) or labels.is_day_care(cell) or labels.is_uncoded(cell))


def _ask_which_is_surgical(mapped: Mapped, options: dict[str, str]) -> str:
    text = _("Column %(column)s gives the type in codes of its own. Which of them means surgical?")
    return mapped.inquiry.ask("surgical", text % {"column": mapped.describe(mapped.indexes["type"])}, options)
