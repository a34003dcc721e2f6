"""Guards against counting the same discharges twice, or not at all, where no label warns of it."""

from collections import Counter
from collections.abc import Sequence
from functools import reduce

import numpy as np
from django.utils.translation import gettext as _

from negotiation.formatting import number
from negotiation.sheets.cells import labels, numbers, people
from negotiation.sheets.cells.headings import Rank
from negotiation.sheets.files.column import Column, Mask
from negotiation.sheets.files.sheet import Reducer, tidy
from negotiation.sheets.hospitals.figures import Block
from negotiation.sheets.hospitals.labelling import Labels
from negotiation.sheets.hospitals.sums import Sum
from negotiation.sheets.inquiry import Inquiry
from negotiation.sheets.reasons import Verdicts
from negotiation.sheets.tables.mapping import Mapped

_MAX_ROWS_SEARCHED = 1_000
_LEEWAY = 0.01
# Few patients come back with other figures, and fewer still with the same.
_READMISSIONS, _COINCIDENCES = 0.25, 0.05


def ask_about_repeated_discharges(mapped: Mapped, verdicts: Verdicts) -> None:
    """An extract joined to its diagnoses or procedures has each discharge on several rows."""
    table = mapped.table
    index = next((i for i in range(len(table.headings)) if _identifies_repeats(mapped, i)), None)
    if index is None:
        return
    # Read again, and only now: identifiers are slow to load, and nothing else needs them.
    patients = table.sheet.columns({index: Reducer(tidy)}, table.start, lambda done: None)[index]
    keys = reduce(Column.paired, (mapped.loaded[i] for i in mapped.indexes.values()), patients)
    again = verdicts.kept & patients.filled
    again[np.unique(keys.codes, return_index=True)[1]] = False
    if again.any():
        text = _(
            "Row %(row)s repeats an earlier one's patient and figures, as when each diagnosis has a row. "
            "Are such rows other discharges?"
        )
        options = {"add": _("Yes: count every row"), "skip": _("No: count each discharge once")}
        if (
            mapped.inquiry.ask("repeats", text % {"row": mapped.row_number(again.argmax())}, options)
            == "skip"
        ):
            verdicts.leave(again, "repeated")


def _identifies_repeats(mapped: Mapped, index: int) -> bool:
    """Going by the first rows."""
    table, used = mapped.table, [index, *mapped.indexes.values()]
    head = [row for row in table.sheet.head[table.start :] if len(row) > max(used) and row[index] != ""]
    patients = {row[index] for row in head}
    discharges = len({tuple(row[at] for at in used) for row in head})
    if len(patients) < 2 or not (1 - _READMISSIONS) * discharges <= len(patients):
        return False
    meaning = table.meanings[index]
    is_personal = bool(meaning and meaning.role == "patient") or people.are_names(patients)
    return is_personal and discharges < (1 - _COINCIDENCES) * len(head)


def sheet_of_totals(names: list[str], sums: Sequence[list[Sum]], inquiry: Inquiry) -> int | None:
    """Such as "Resumen", after a sheet for each month or service."""
    counts: list[Counter[str]] = [Counter() for _sheet in sums]
    for count, items in zip(counts, sums, strict=True):
        for item in items:
            count[item.kind] += item.discharges
    whole = max(range(len(counts)), key=lambda position: counts[position].total())
    parts = [count for position, count in enumerate(counts) if count and position != whole]
    # Periods that include one another are counted once as it is.
    dated = all(item.month for items in sums for item in items)
    if dated or len(parts) < 2 or counts[whole] != sum(parts, Counter()):
        return None
    text = _("The sheet “%(name)s” equals the sum of the others. Is it their total?")
    options = {"skip": _("Yes: leave it out"), "keep": _("No: it is activity of its own")}
    return whole if inquiry.ask("sums", text % {"name": names[whole]}, options) == "skip" else None


def ask_about_unlabelled_totals(mapped: Mapped, block: Block, found: Labels) -> None:
    """Such as "Área médica" or "Hospital" among the services."""
    kept = block.verdicts.kept
    if kept.sum() > _MAX_ROWS_SEARCHED:
        return
    sums = np.zeros(len(kept), dtype=bool)
    figures = np.column_stack([block.discharges, block.weight, block.stays])
    splits = (found.period.paired(block.kind).codes, found.period.codes)
    groups = [kept & (codes == code) for codes in splits for code in np.unique(codes[kept])]
    for rows in map(np.flatnonzero, groups):
        for order in (rows, rows[::-1]):
            _mark_sums(order, figures, found.service.codes, sums)
    if sums.any():
        text = _("Row %(row)s equals the sum of the rows next to it. Are such rows totals?")
        options = {"skip": _("Yes: leave them out"), "keep": _("No: they are activity of their own")}
        if mapped.inquiry.ask("sums", text % {"row": mapped.row_number(sums.argmax())}, options) == "skip":
            block.verdicts.leave(sums, "total")


def _mark_sums(order: np.ndarray, figures: np.ndarray, services: np.ndarray, sums: Mask) -> None:
    addends: list[int] = []
    for row in order:
        running = np.cumsum(figures[addends[::-1]], axis=0)
        last = int(np.searchsorted(running[:, 0], figures[row, 0]))
        if 0 < last < len(running) and running[last, 0] == figures[row, 0]:
            sums[row] |= (last > 1 or services[row] != services[addends[-1]]) and np.allclose(
                running[last], figures[row], _LEEWAY
            )
        if not sums[row]:
            addends.append(row)


def compare_with_stated_total(mapped: Mapped, block: Block, key: str) -> None:
    verdicts = block.verdicts
    totals = verdicts.rows("total")
    others = verdicts.rows("other_year", "other_hospital", "other_rows", "other_table", "planned")
    if not totals.any() or others.any():
        return
    cells = mapped.loaded[mapped.indexes[key]]
    stated = max(map(numbers.as_count, cells.distinct(totals)), default=0)
    _note_if_short(mapped, stated, float(np.nansum(block.discharges[~totals])))


def compare_parts_with_whole(mapped: Mapped, blocks: list[Block]) -> None:
    """A wide table may have a column for all the discharges, and a third type that is not read."""
    for index, meaning in mapped.candidates("discharges").items():
        if meaning.rank == Rank.SURE or labels.is_only_a_total(mapped.table.headings[index]):
            stated = mapped.loaded[index].figures(
                lambda cell: max(numbers.readings(cell).values(), default=None)
            )
            rows = np.logical_or.reduce([block.verdicts.kept for block in blocks]) & ~np.isnan(stated)
            counted = np.nansum([block.discharges[rows] for block in blocks])
            _note_if_short(mapped, float(stated[rows].sum()), float(counted))


def _note_if_short(mapped: Mapped, stated: float, counted: float) -> None:
    # A smaller total may be a subtotal; one a thousand times larger was read with the other decimal mark.
    if counted < stated != 1000 * counted:
        text = _("The file states a total of %(stated)s discharges, but its rows add up to %(counted)s.")
        mapped.inquiry.note(text % {"stated": number(min(stated, 1e15)), "counted": number(counted)})
