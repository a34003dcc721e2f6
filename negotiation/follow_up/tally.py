"""What has been done so far, by line and month."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from negotiation.follow_up.agreed import Agreed, Placed
from negotiation.follow_up.figures import MONTHS, Figures, loaded, missing_months, summed
from negotiation.models.follow_up.returns import MonthlyReturn
from optimizer.money import ZERO


class Tally:
    """`returns` holds the latest version of each month."""

    def __init__(self, agreed: Agreed, year: int, returns: Iterable[MonthlyReturn], up_to: int = 12) -> None:
        self.agreed, self.year, self.up_to = agreed, year, up_to
        self.returns = {sent.month: sent for sent in returns if sent.month <= up_to}
        self.months_in = sorted(self.returns)
        self.missing = missing_months(year, self.months_in, up_to)
        self.complete = len(self.months_in) == len(MONTHS)

    @cached_property
    def by_month(self) -> dict[int, Placed]:
        return {month: self.agreed.place(loaded(self.returns[month].entries)) for month in self.months_in}

    @cached_property
    def done(self) -> dict[str, Figures]:
        """Every line of the contract."""
        found = _added(placed.lines for placed in self.by_month.values())
        return {code: found.get(code, Figures()) for code in self.agreed.lines}

    @cached_property
    def outside(self) -> dict[str, Figures]:
        return dict(sorted(_added(placed.outside for placed in self.by_month.values()).items()))

    @cached_property
    def total(self) -> Figures:
        """Of the inpatient lines."""
        return self.agreed.inpatient(self.done)

    @cached_property
    def unreported(self) -> dict[str, list[int]]:
        """By line, the months that were sent with no figure for it."""
        found = defaultdict(list)
        for month in self.months_in:
            for code in self.returns[month].unreported:
                found[code].append(month)
        return {code: months for code, months in found.items() if code in self.agreed.lines}

    def months_of(self, code: str) -> list[Figures | None]:
        """Twelve values: None where nothing is known."""
        unknown, nothing = self.unreported.get(code, ()), Figures()
        return [
            self.by_month[month].lines.get(code, nothing)
            if month in self.by_month and month not in unknown
            else None
            for month in MONTHS
        ]


def _added(months: Iterable[dict[str, Figures]]) -> dict[str, Figures]:
    parts = defaultdict(list)
    for month in months:
        for key, figures in month.items():
            parts[key].append(figures)
    return {key: _from_zero(summed(found)) for key, found in parts.items()}


def _from_zero(year: Figures) -> Figures:
    """A month worked out from cumulative figures can take back more than its corrected forerunners hold."""
    return year._replace(weight=max(year.weight, ZERO), stays=max(year.stays, ZERO))
