"""A month is its series' level × its working days × its season. docs/year-formats.md gives the steps.

docs/performance.md says how the constants were tuned.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# A Saturday or a Sunday, as a share of a working day.
WEEKEND = 0.3
# Busy winters and a quiet August, for a document with no history to say better.
USUAL_SEASON = np.array([1.02, 1.04, 1.04, 1.02, 1.0, 0.99, 0.98, 0.93, 0.97, 0.99, 1.01, 1.01])
# What a borrowed season counts for, in years of the series' own. It counts for more against a thin series.
BORROWED_YEARS = 0.25
# In cases a month: below this, chance moves a month more than anything else does.
THIN = 150.0
# What each month weighs against the next, in the level and in the recent level.
MEMORY, RECENT_MEMORY = 0.92, 0.5
# The part of the recent level's lead that is left after each month.
FADING = 0.75
# A change of pace on past years beyond this, and beyond chance, is another line: they stop counting.
BREAK = 0.4
# A season this far from the usual one, as a mean square beyond chance, is a campaign's and borrows nothing.
PECULIAR = 0.25
# The doubt about what remains, as shares of it: always, with no known season, and per unit of scatter.
DRIFT, DRIFT_OF_NO_SEASON, DRIFT_OF_SCATTER = 0.028, 0.055, 0.7


class Estimate(NamedTuple):
    """By series. `chance` and `drift` are standard deviations of the total."""

    months: Array
    season: Array
    chance: Array
    drift: Array


def estimate(years: NDArray[np.int_], figures: Array) -> Estimate:
    """`figures` is by series, year and month, and NaN where unknown. The year to forecast comes last."""
    calendar = _calendars(years)
    season, ignorance = _seasons(figures[:, :-1], calendar[:, :-1])
    own, is_campaign = _campaigns(figures, calendar)
    # Months off season say little of how large a campaign will be.
    season, ignorance = np.where(is_campaign[:, None], own, season), np.maximum(ignorance, is_campaign)
    shares = calendar * season[:, None]
    past = _Past(figures, shares)
    level, variance = past.level(MEMORY)
    thickness = level / (level + THIN)
    # Off season, a few cases would look like a great lead.
    lead = thickness * ~is_campaign * (past.level(RECENT_MEMORY)[0] - level)
    ahead = np.arange(-12, 0) - past.last_known[:, None]
    expected = (level[:, None] + lead[:, None] * FADING ** np.abs(ahead)) * shares[:, -1]
    unknown = np.isnan(figures[:, -1])
    remaining = (expected * unknown).sum(axis=1)
    span = (shares[:, -1] * unknown).sum(axis=1)
    doubt = (
        DRIFT**2 + DRIFT_OF_NO_SEASON**2 * ignorance + DRIFT_OF_SCATTER**2 * thickness * past.scatter(level)
    )
    return Estimate(
        months=np.where(unknown, expected, figures[:, -1]),
        season=shares[:, -1] / shares[:, -1].sum(axis=1, keepdims=True),
        chance=np.sqrt(remaining + span**2 * variance),
        drift=remaining * np.sqrt(doubt),
    )


def _calendars(years: NDArray[np.int_]) -> Array:
    distinct, positions = np.unique(years, return_inverse=True)
    return np.array([_working_days(int(year)) for year in distinct]).reshape(-1, 12)[positions]


@cache
def _working_days(year: int) -> Array:
    """Each month's, against the year's mean."""
    starts = np.arange(f"{year}-01", f"{year + 1}-02", dtype="datetime64[M]").astype("datetime64[D]")
    weekdays = np.busday_count(starts[:-1], starts[1:])
    days = weekdays + WEEKEND * (np.diff(starts).astype(int) - weekdays)
    return days / days.mean()


def _seasons(history: Array, calendar: Array) -> tuple[Array, Array]:
    """Each series' own season, shrunk towards that of the others; and how little is known of it, up to 1."""
    daily = history / calendar
    # A missing month must not look like a dip in the sum of the other series.
    filled = np.nan_to_num(np.where(np.isnan(daily), _mean_month(daily) * USUAL_SEASON, daily))
    others = np.maximum(filled.sum(axis=0) - filled, 0.0)
    borrowed, unknown_to_others = _shrunk(others, USUAL_SEASON)
    season, unknown = _shrunk(daily, borrowed)
    return season, unknown * (1 + unknown_to_others) / 2


def _campaigns(figures: Array, calendar: Array) -> tuple[Array, NDArray[np.bool_]]:
    """Each series' own season, and whether it is a peculiar one that this year has borne out so far.

    A line that opened or closed last year looks peculiar too, until this year's months contradict it.
    """
    own, count, size = _own_season(figures[:, :-1] / calendar[:, :-1])
    own = np.where(count > 0, own, USUAL_SEASON)
    chance = _ratio(np.ones(size.shape), count * size).mean(axis=1)
    is_peculiar = ((own - USUAL_SEASON) ** 2).mean(axis=1) > PECULIAR + 3 * chance
    expected = (size * own * calendar[:, -1] * np.isfinite(figures[:, -1])).sum(axis=1)
    gap = np.abs(np.nansum(figures[:, -1], axis=1) - expected)
    # A median of years whose busy months differ has no busy months.
    is_whole = own.mean(axis=1) > 0.5
    return own, is_peculiar & is_whole & (gap <= BREAK * expected + 3 * np.sqrt(expected + size[:, 0]))


def _mean_month(years: Array) -> Array:
    return _ratio(np.nansum(years, axis=2, keepdims=True), np.isfinite(years).sum(axis=2, keepdims=True))


def _own_season(years: Array) -> tuple[Array, NDArray[np.int_], Array]:
    """The median season of the years, how many of them tell of each month, and their mean month."""
    mean = _mean_month(years)
    # Half a year cannot show which of its months are the busy ones.
    telling = (mean > 0) & (np.isfinite(years).sum(axis=2, keepdims=True) > 6)
    ratios = np.where(telling, _ratio(years, mean), np.nan)
    count = np.isfinite(ratios).sum(axis=1)
    return _median(ratios, count), count, _ratio((mean * telling).sum(axis=1), telling.sum(axis=1))


def _shrunk(years: Array, towards: Array) -> tuple[Array, Array]:
    """The years' own season, on its way to `towards`, and how far along that way it is."""
    own, count, size = _own_season(years)
    borrowing = BORROWED_YEARS * size + THIN
    way = borrowing / (count * size + borrowing)
    return way * towards + (1 - way) * own, way.mean(axis=1)


def _median(ratios: Array, count: NDArray[np.int_]) -> Array:
    """Over the years that are known, or 0. Far quicker than `np.nanmedian`."""
    middle = np.stack([(count - 1) // 2, count // 2], axis=1)
    return np.nan_to_num(np.take_along_axis(np.sort(ratios, axis=1), middle, axis=1).mean(axis=1))


def _ratio(above: Array, below: NDArray[np.number]) -> Array:
    return above / np.where(below > 0, below, 1)


class _Past:
    """The known months of all the years in a row, with what each would be at a level of 1."""

    def __init__(self, figures: Array, shares: Array) -> None:
        by_series = (len(figures), figures.shape[1] * 12)
        known = np.isfinite(figures).reshape(by_series)
        self.done = np.nan_to_num(figures).reshape(by_series)
        self.shares = shares.reshape(by_series) * known
        # Counted from the end, as a negative index is.
        self.last_known = -1 - known[:, ::-1].argmax(axis=1)
        self.age = np.maximum(self.last_known[:, None] - np.arange(-known.shape[1], 0), 0)
        self.trust = np.ones(by_series)
        self.trust[:, :-12] = self._trust_in_past_years()[:, None]

    def _trust_in_past_years(self) -> Array:
        months_before, months_now = self.shares[:, -24:-12].sum(axis=1), self.shares[:, -12:].sum(axis=1)
        before = _ratio(self.done[:, -24:-12].sum(axis=1), months_before)
        now = _ratio(self.done[:, -12:].sum(axis=1), months_now)
        mean = (before + now) / 2
        # The first months of a year differ more, for no lasting reason.
        allowed = (BREAK * mean) ** 2 * _ratio(months_now + 3, 2 * months_now) + _ratio(9 * mean, months_now)
        return 1 / (1 + _ratio((now - before) ** 2 * (months_now > 0), allowed) ** 3)

    def weights(self, memory: float) -> Array:
        return self.trust * (memory ** np.arange(self.age.shape[1]))[self.age]

    def level(self, memory: float) -> tuple[Array, Array]:
        """Cases in a mean month, and the variance that chance gives that figure."""
        weights = self.weights(memory)
        months = (weights * self.shares).sum(axis=1)
        level = _ratio((weights * self.done).sum(axis=1), months)
        spread = _ratio((weights**2 * self.shares).sum(axis=1), months**2)
        # Half a case more, as having seen none does not mean that none will come.
        return level, (level + spread / 2) * spread

    def scatter(self, level: Array) -> Array:
        """How far recent months lie from the model beyond chance, as a variance relative to the level."""
        weights, fitted = self.weights(MEMORY) ** 2, level[:, None] * self.shares
        beyond_chance = (weights * ((self.done - fitted) ** 2 - fitted)).sum(axis=1)
        return np.maximum(_ratio(beyond_chance, (weights * fitted**2).sum(axis=1)), 0.0)
