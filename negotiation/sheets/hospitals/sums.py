"""A reading's sums, and how periods that contain one another become periods that add up."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from negotiation.sheets.cells.periods import Period
from negotiation.sheets.files.column import Figures
from negotiation.sheets.inquiry import Inquiry

# Year-to-date figures grow as the months do, and a month's own do not grow. This power lies between the two.
_SUSPECT_GROWTH = 0.35


class Sum(NamedTuple):
    service: str
    # Empty where the file has none.
    drg: str
    kind: str
    discharges: int
    weight: float
    stays: float
    year: str = ""
    # The first and the last month that the figures cover; 0 if the file does not say.
    since: int = 0
    month: int = 0

    @property
    def period(self) -> Period:
        return Period(self.year, self.since, self.month)


def are_year_to_date(sums: Sequence[Sum], inquiry: Inquiry, *, hinted: bool) -> bool:
    """For rows marked only "March" or "June". `hinted` is for a title or heading that says "cumulative"."""
    periods = sorted({item.period for item in sums if item.month})
    apart = all(one.month < other.since for one, other in pairwise(periods) if one.year == other.year)
    if len(periods) < 2 or not apart:
        return False
    years = ([period for period in periods if period.year == year] for year in {p.year for p in periods})
    if not inquiry.answers.get("periods") and not any(_only_grow(sums, own, hinted) for own in years):
        return False
    text = _("The figures grow from each period to the next. Are they each period's own, or the year so far?")
    options = {"add": _("Each period's own: add them"), "cumulative": _("The year so far: do not add them")}
    return inquiry.ask("periods", text, options) == "cumulative"


def _only_grow(sums: Sequence[Sum], periods: list[Period], hinted: bool) -> bool:
    counts: dict[tuple[str, str], Counter[Period]] = defaultdict(Counter)
    for item in sums:
        counts[item.service, item.kind][item.period] += item.discharges
    table = np.array([[line[period] for period in periods] for line in counts.values()])
    growth = 1 if hinted else (periods[-1].month / periods[0].month) ** _SUSPECT_GROWTH
    totals = table.sum(axis=0)
    # Recoding may take a few cases from a line.
    return len(periods) > 1 and (np.diff(table) >= 0).mean() >= 0.9 and totals[-1] >= growth * totals[0]


def without_overlaps(groups: Sequence[list[Sum]], inquiry: Inquiry) -> list[list[Sum]]:
    """Where one period contains others, its figures stand, and it keeps only what they do not account for."""
    periods = sorted({item.period for sums in groups for item in sums}, key=lambda p: (-len(p.months), p))
    inside = {period: _largest_inside(period, periods) for period in periods}
    if not any(inside.values()):
        return list(groups)
    inquiry.note(
        _("Some periods include others, as year-to-date figures do. Each discharge is counted once.")
    )
    stated = {(item.service, item.period) for sums in groups for item in sums}
    return [_taken_apart(sums, inside, stated) for sums in groups]


def _largest_inside(period: Period, periods: list[Period]) -> list[Period]:
    inner = [p for p in periods if p.year == period.year and p.month and p.months < period.months]
    return [p for p in inner if not any(p.months < other.months for other in inner)]


def _taken_apart(
    sums: list[Sum], inside: dict[Period, list[Period]], stated: set[tuple[str, Period]]
) -> list[Sum]:
    lines: dict[tuple[str, str, str], dict[Period, Figures]] = defaultdict(
        lambda: defaultdict(lambda: np.zeros(3))
    )
    for item in sums:
        lines[item.service, item.drg, item.kind][item.period] += (item.discharges, item.weight, item.stays)
    found = []
    for line, figures in lines.items():
        for period, parts in reversed(inside.items()):
            if (line[0], period) not in stated:
                figures[period] = sum((figures[part] for part in parts), np.zeros(3))
        for period, parts in inside.items():
            count, weight, stays = _rest(figures, period, parts).tolist()
            if count:
                found.append(Sum(*line, int(count), weight, stays, *_months_left(period, parts)))
    return found


def _rest(figures: dict[Period, Figures], period: Period, parts: list[Period]) -> Figures:
    """Parts that exceed their whole, as after recoding, are cut down to it."""
    whole = figures[period]
    if not parts:
        return whole
    shares = np.array([figures[part] for part in parts])
    total = shares.sum(axis=0)
    accounted = whole if total[0] >= whole[0] else np.minimum(total, whole)
    counts = np.diff(np.rint(np.cumsum(shares[:, 0]) * accounted[0] / max(total[0], 1)), prepend=0)
    # A part with no discharges left, or with no figure to go by, goes by its discharges.
    shares *= counts[:, None] > 0
    shares = np.where(shares.any(axis=0), shares, counts[:, None])
    shares *= accounted / np.maximum(shares.sum(axis=0), 1e-12)
    shares[:, 0] = counts
    figures.update(zip(parts, shares, strict=True))
    return (whole - shares.sum(axis=0)).clip(0)


def _months_left(period: Period, parts: list[Period]) -> Period:
    left = period.months.difference(*(part.months for part in parts))
    return Period(period.year, min(left), max(left)) if left else period
