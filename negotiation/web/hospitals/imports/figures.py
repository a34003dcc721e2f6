"""A reading, summed up for its preview."""

from collections import Counter
from typing import Any

from negotiation.actions.hospitals.imports.outcome import Outcome
from negotiation.models import Kind
from negotiation.sheets.hospitals.catalogue import CatalogueReading
from negotiation.sheets.hospitals.lines import build_lines
from negotiation.sheets.hospitals.reading import Activity
from negotiation.sheets.reasons import HARMLESS, UNCODED, LeftOut, some_rows
from negotiation.sheets.tables import roles

_FREQUENT_DRGS = 25
_FIRST_ENTRIES = 8


def summary(outcome: Outcome, *, partial: bool = False) -> dict[str, Any]:
    """`partial` is for monthly returns, whose preview has its own totals."""
    inquiry, skipped = outcome.inquiry, _not_counted(outcome) if partial else outcome.skipped
    figures = {
        "columns": [
            (roles.name_of(key), f"{letter}: {inquiry.headings[letter]}")
            for key, letter in inquiry.columns.items()
        ],
        "left_out": [
            {"group": group, "rows": some_rows(group.rows)}
            for group in sorted(skipped, key=lambda g: g.reason in HARMLESS)
        ],
        "lost": sum(group.lost for group in skipped),
        "doubtful_rows": sum(len(group.rows) for group in skipped if group.reason not in HARMLESS),
    }
    if outcome.activity and not partial:
        return figures | _of_activity(outcome.activity)
    return figures | _of_catalogue(outcome.catalogue) if outcome.catalogue else figures


def _not_counted(outcome: Outcome) -> list[LeftOut]:
    """A return takes rows that have no DRG yet. Their groups are listed only if some of them were lost."""
    activity = outcome.activity or Activity()
    counted = sum(item.discharges for item in [*activity.uncoded, *activity.non_inpatient])
    unpriced = sum(group.lost for group in outcome.skipped if group.reason in UNCODED)
    return [group for group in outcome.skipped if group.reason not in UNCODED or counted < unpriced]


def _means(discharges: int, weight: Any, stays: Any) -> dict[str, Any]:
    return {
        "discharges": discharges,
        "weight": weight,
        "stays": stays,
        "mean_weight": weight / discharges,
        "mean_stay": stays / discharges,
    }


def _of_activity(activity: Activity) -> dict[str, Any]:
    lines = build_lines(activity)
    by_drg: Counter[str] = Counter()
    for item in activity.sums:
        by_drg[item.drg] += item.discharges
    drgs = [(code, activity.drg_names[code], count) for code, count in by_drg.most_common() if code]
    return {
        "totals": _means(
            *(sum(getattr(line, name) for line in lines) for name in ("discharges", "weight", "stays"))
        ),
        "surgical": sum(line.discharges for line in lines if line.kind == Kind.SURGICAL),
        "lines": [
            {"service": activity.services[line.service], "kind": Kind(line.kind).label}
            | _means(line.discharges, line.weight, line.stays)
            for line in lines
        ],
        "drgs": sorted(drgs),
        "frequent_drgs": drgs[:_FREQUENT_DRGS],
    }


def _of_catalogue(reading: CatalogueReading) -> dict[str, Any]:
    entries = reading.entries
    return {
        "drgs": len({entry.code for entry in entries}),
        "severities": any(entry.severity for entry in entries),
        "untyped": len({entry.code for entry in entries if not entry.kind}),
        "unweighted": len({entry.code for entry in entries if entry.weight is None}),
        "entries": entries[:_FIRST_ENTRIES],
    }


class RowsLeftOut:
    """Every row of every group, as a sequence that a paginator can slice without building it."""

    def __init__(self, groups: list[LeftOut]) -> None:
        self.groups = groups

    def __len__(self) -> int:
        return sum(len(group.rows) for group in self.groups)

    def __getitem__(self, wanted: slice) -> list[dict[str, Any]]:
        start, stop, found = wanted.start, wanted.stop, []
        for group in self.groups:
            for at in range(max(start, 0), min(stop, len(group.rows))):
                found.append(
                    {
                        "group": group,
                        "row": group.rows[at],
                        "drg": group.drgs[at],
                        "discharges": group.discharges[at],
                    }
                )
            start, stop = start - len(group.rows), stop - len(group.rows)
        return found
