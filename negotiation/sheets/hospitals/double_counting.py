"""Guards against counting the same discharges twice, or not at all, where no label warns of it."""

import numpy as np
from django.utils.translation import gettext as _

from negotiation.formatting import number
from negotiation.sheets.cells import labels, numbers
from negotiation.sheets.cells.headings import Rank
from negotiation.sheets.files.column import Mask
from negotiation.sheets.hospitals.figures import Block
from negotiation.sheets.hospitals.labelling import Labels
from negotiation.sheets.tables.mapping import Mapped

_MAX_ROWS_SEARCHED = 1_000
_LEEWAY = 0.01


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
