"""Keeping each year's forecast ready for the region's overview. One that is out of date is only slower."""

from negotiation import access
from negotiation.access.follow_up.region import outlooks
from negotiation.models import Audience, Negotiation
from negotiation.models.follow_up.returns import StoredForecast


def store_forecasts() -> None:
    # Anyone at the Administration sees every hospital's returns.
    reader = access.readers(None, Audience.ADMINISTRATION).first()
    if reader is None:
        return
    years = Negotiation.objects.filter(returns__isnull=False).order_by().values_list("year", flat=True)
    for year in years.distinct():
        StoredForecast.objects.bulk_create(
            [summary.fresh for summary in outlooks(reader, year).values() if summary.fresh],
            update_conflicts=True,
            update_fields=["basis", "forecast", "low", "high", "due"],
            unique_fields=["negotiation"],
        )
