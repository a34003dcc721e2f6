"""Why a row is left out. No reason quotes a cell: the row may be a patient's."""

from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext_lazy as _

from negotiation.sheets.files.column import Mask

REASONS = {
    "total": _("A total or subtotal, which would count the same discharges twice."),
    "text": _("A title or a note, with no figures."),
    "headings": _("The headings, repeated."),
    "other_table": _("Part of another table, further down the sheet."),
    "other_year": _("Belongs to another year."),
    "other_hospital": _("Belongs to another hospital."),
    "other_rows": _("Outside the rows that were chosen."),
    "planned": _("A target or a benchmark, not activity that took place."),
    "zero": _("No discharges."),
    "shifted": _("Has more cells than there are headings, so its values may be in the wrong columns."),
    "masked": _("The count is hidden, as in “<11” or “*”."),
    "no_count": _("The count is missing, or is not a whole number from 0 to ten million."),
    "no_service": _("No service."),
    "no_drg": _("No DRG code."),
    "unknown_drg": _("The DRG is not in the catalogue."),
    "no_severity": _("No severity, which the catalogue needs to give a weight."),
    "no_type": _("Neither medical nor surgical."),
    "no_weight": _("The weight is missing, or is not a possible one."),
    "no_stay": _("The stay is missing, or is not a possible one."),
    "no_dates": _("A date is missing or cannot be read."),
    "dates_reversed": _("The discharge comes before the admission."),
    "repeated": _("The same DRG, with the same figures, is in an earlier row."),
}
# Leaving these out loses no activity of the hospital and year that were asked for.
HARMLESS = frozenset(
    {"total", "text", "headings", "other_year", "other_hospital", "other_rows", "planned", "zero", "repeated"}
)
# These are discharges all the same, which cannot be priced until they are coded.
UNCODED = ("no_drg", "unknown_drg", "no_severity", "no_type", "no_weight")

_CODES = ["", "blank", *REASONS]
_RANGES_SHOWN = 20


@dataclass(frozen=True)
class LeftOut:
    """The rows of one sheet that share a reason. Each list has an item for each row."""

    reason: str
    sheet: str
    rows: list[int]
    # None where the count is unknown, or is a total.
    discharges: list[int | None]
    # Only for summaries.
    drgs: list[str]

    @property
    def message(self) -> str:
        return str(REASONS[self.reason])

    @property
    def lost(self) -> int:
        return 0 if self.reason in HARMLESS else sum(filter(None, self.discharges))

    def once_a_row(self) -> "LeftOut":
        """For a wide or reshaped table, in which one row of the file has become several."""
        counts: dict[int, int | None] = dict.fromkeys(sorted(self.rows))
        for row, count in zip(self.rows, self.discharges, strict=True):
            counts[row] = counts[row] if count is None else count + (counts[row] or 0)
        drgs = dict(zip(self.rows, self.drgs, strict=True))
        return replace(
            self, rows=list(counts), discharges=list(counts.values()), drgs=[drgs[row] for row in counts]
        )


class Verdicts:
    """For each row of a table, the first reason found for leaving it out."""

    def __init__(self, length: int) -> None:
        self._codes = np.zeros(length, dtype=np.int8)

    @property
    def kept(self) -> Mask:
        return self._codes == 0

    def leave(self, rows: Mask, reason: str) -> None:
        self._codes[rows & self.kept] = _CODES.index(reason)

    def rows(self, *reasons: str) -> Mask:
        return np.logical_or.reduce([self._codes == _CODES.index(reason) for reason in reasons])

    def copy(self) -> "Verdicts":
        other = Verdicts(0)
        other._codes = self._codes.copy()
        return other


def some_rows(rows: list[int]) -> str:
    """[4, 5, 6, 9] is "4–6, 9". A long list is cut short."""
    ends = (np.flatnonzero(np.diff(rows) != 1)[:_RANGES_SHOWN] + 1).tolist()
    runs = np.split(np.array(rows), ends)
    ranges = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_RANGES_SHOWN]]
    return ", ".join(ranges) + "…" * (len(runs) > _RANGES_SHOWN)
