"""Every hospital's forecast for one year, in a fixed number of queries."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import Count, Max, QuerySet

import optimizer
from negotiation.access.follow_up.years import PAST_YEARS, outlooks_of
from negotiation.access.negotiating.in_force import contracts_in_force
from negotiation.access.negotiating.lookups import negotiations
from negotiation.access.roles import Visitor
from negotiation.follow_up.figures import MONTHS, missing_months
from negotiation.follow_up.outlook import Outlook
from negotiation.models import PastActivity
from negotiation.models.follow_up.returns import MonthlyReturn, StoredForecast
from optimizer.settlement.rules import settle_contract


@dataclass(frozen=True)
class Summary:
    """The forecast and its range are None until there is a return."""

    agreed: Decimal
    forecast: Decimal | None
    low: Decimal | None
    high: Decimal | None
    # What the settlement rules would pay for the forecast, quality aside.
    due: Decimal | None
    payments: list[Decimal]
    # Whether all twelve months are in, so that the forecast is what was done.
    is_complete: bool
    missing: list[int]
    # A forecast that had to be worked out now, and is worth storing.
    fresh: StoredForecast | None = None

    @property
    def gap(self) -> Decimal | None:
        return None if self.forecast is None else self.forecast - self.agreed


def outlooks(user: Visitor, year: int) -> dict[UUID, Summary]:
    """By signed negotiation."""
    rows = negotiations(user).filter(year=year).select_related(None)
    found = {each.pk: each for each in rows}
    hospitals = [negotiation.hospital_id for negotiation in found.values()]
    in_force = contracts_in_force(user, found.values(), whole=False)
    months_in = defaultdict(list)
    sent = MonthlyReturn.objects.filter(negotiation__in=in_force, version=1)
    for negotiation_id, month in sent.values_list("negotiation", "month"):
        months_in[negotiation_id].append(month)
    stamps = _stamps(hospitals, year)
    bases = {
        pk: f"{optimizer.__version__} {in_force[pk].proposal.pk} {stamps[found[pk].hospital_id]}"
        for pk in months_in
    }
    stored = StoredForecast.objects.filter(negotiation__in=bases)
    current = {each.negotiation_id: each for each in stored if each.basis == bases[each.negotiation_id]}
    fresh = {
        pk: StoredForecast(
            negotiation_id=pk,
            basis=bases[pk],
            forecast=it.money.forecast,
            low=it.money.low,
            high=it.money.high,
            due=_due(it),
        )
        for pk, it in outlooks_of(user, [found[pk] for pk in bases.keys() - current.keys()])
    }
    return {
        pk: Summary(
            contract.total,
            *_figures(current.get(pk) or fresh.get(pk)),
            contract.payments,
            len(months_in[pk]) == len(MONTHS),
            missing_months(year, months_in[pk]),
            fresh.get(pk),
        )
        for pk, contract in in_force.items()
    }


def _due(year: Outlook) -> Decimal:
    units, agreed = {(row.kind, row.code): row.forecast for row in year.rows}, year.tally.agreed
    return Decimal(
        settle_contract(agreed.contract, agreed.rules, lambda row: units[row["kind"], row["code"]])["due"]
    )


def _figures(
    kept: StoredForecast | None,
) -> tuple[Decimal | None, Decimal | None, Decimal | None, Decimal | None]:
    return (kept.forecast, kept.low, kept.high, kept.due) if kept else (None, None, None, None)


def _stamps(hospitals: list[UUID], year: int) -> dict[UUID, str]:
    """By hospital, a digest that changes with each return, and as a year is imported, moved or deleted."""
    stamps: dict[UUID, Any] = defaultdict(hashlib.sha256)
    years = (year - PAST_YEARS, year)
    sources: dict[str, QuerySet[Any]] = {
        "negotiation__": MonthlyReturn.objects.all(),
        "": PastActivity.objects.all(),
    }
    for path, rows in sources.items():
        rows = rows.filter(**{f"{path}hospital__in": hospitals, f"{path}year__range": years})
        grouped = rows.order_by(f"{path}year").values_list(f"{path}hospital", f"{path}year")
        for hospital_id, its_year, count, newest in grouped.annotate(Count("pk"), Max("created_at")):
            stamps[hospital_id].update(f"{its_year}:{count}@{newest.timestamp():.6f};".encode())
    return {pk: stamp.hexdigest() for pk, stamp in stamps.items()}
