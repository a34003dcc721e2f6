"""`forecast`, and the range of a sum of its series."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from optimizer.forecasting.model import estimate
from optimizer.forecasting.validation import observed

# A normal variable lies within this many standard deviations eight times in ten.
EIGHT_IN_TEN = 1.2816


class Range(NamedTuple):
    total: float
    low: float
    high: float


def forecast(document: object) -> dict[str, Any]:
    """Each series' twelve months, its total and the total's range. Raises InvalidScenario."""
    codes, years, figures = observed(document)
    months, season, chance, drift = estimate(years, figures)
    this_year = figures[:, -1]
    months = np.where(np.isnan(this_year), months.round(4), this_year)
    done, total = np.nansum(this_year, axis=1), months.sum(axis=1)
    margin = (EIGHT_IN_TEN * np.hypot(chance, drift)).round(4)
    columns = {
        "months": months,
        "done": done,
        "total": total,
        "low": np.maximum(total - margin, done),
        "high": total + margin,
        "seasons": season,
        "chance": chance,
        "drift": drift,
    }
    rows = zip(codes, *(column.tolist() for column in columns.values()), strict=True)
    return {"series": [dict(zip(("code", *columns), row, strict=True)) for row in rows]}


def range_of_sum(terms: Iterable[tuple[dict[str, Any], float]]) -> Range:
    """For forecast series, each times a factor that is not negative, such as its weight or price per case.

    Chance partly cancels out among lines. Drift does not: a strike or a hard winter moves them all.
    """
    done = total = variance = drift = 0.0
    for series, factor in terms:
        done += factor * series["done"]
        total += factor * series["total"]
        variance += (factor * series["chance"]) ** 2
        drift += factor * series["drift"]
    margin = EIGHT_IN_TEN * math.sqrt(variance + drift**2)
    return Range(total, max(total - margin, done), total + margin)
