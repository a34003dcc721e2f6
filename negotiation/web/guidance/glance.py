"""Last year's settlement, this year's follow-up and next year's talks, side by side."""

from typing import Any

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from negotiation.access.guidance.progress import Stage, progress, stage_counts
from negotiation.models import User
from negotiation.web.guidance.year_line import STAGES, next_step, returns_note, states

# By distance from this year: the title, and the region's page that tells more.
_YEARS = {
    -1: (_("Last year's settlement"), "regional_follow_up"),
    0: (_("This year's follow-up"), "regional_follow_up"),
    1: (_("Next year's talks"), "overview"),
}


def three_years(user: User, hospitals: int) -> list[dict[str, Any]]:
    """For one hospital, where each year stands. For several, how many stand at each stage."""
    this_year = timezone.localdate().year
    years = [this_year + distance for distance in _YEARS]
    details = _of_one(user, years) if hospitals == 1 else _of_many(user, years, hospitals)
    return [
        {"year": str(year), "title": title, "region_route": route, **details.get(year, {})}
        for year, (title, route) in zip(years, _YEARS.values(), strict=True)
    ]


def _of_one(user: User, years: list[int]) -> dict[int, dict[str, Any]]:
    return {
        row.year: {
            "negotiation": row,
            "states": states(row.stage),
            "note": returns_note(row) if row.state == "signed" else "",
            "next_step": next_step(row.stage, row.round),
            "url": reverse(STAGES[row.stage].route, args=[row.pk]),
        }
        for row in progress(user).filter(year__in=years)
    }


def _of_many(user: User, years: list[int], hospitals: int) -> dict[int, dict[str, Any]]:
    return {
        year: {
            "counts": [(stage.value, STAGES[stage].label, counts[stage]) for stage in Stage if counts[stage]],
            "unopened": hospitals - counts.total(),
        }
        for year, counts in stage_counts(user, years).items()
    }
