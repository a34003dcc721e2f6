"""Nothing that a hospital does alone may break the region's figures, or leave them stale."""

import pytest

from negotiation.access.follow_up.region import outlooks
from negotiation.access.follow_up.years import outlook, year_so_far
from negotiation.actions.follow_up.files import Period
from negotiation.actions.follow_up.forecasts import store_forecasts
from negotiation.actions.hospitals.years import move_year
from tests.actions.follow_up.test_files import BY_SERVICE, discharges, sent
from tests.actions.hospitals.imports.support import import_activity
from tests.returns import PAST, send, signed_year


def test_a_correction_under_cumulative_figures_takes_no_sum_below_zero(cast):
    year = signed_year(cast)
    sent(cast, year, BY_SERVICE + "MIR;M;100;1000;800\n", period=Period(1, 1))
    sent(cast, year, BY_SERVICE + "MIR;M;110;110;500\n", period=Period(1, 2))
    send(cast, year, 1, [{"code": "MIR-M", "cases": 100, "weight": 100, "stays": 200}])

    assert year_so_far(cast.auditor, year).done["MIR-M"][:3] == (110, 0, 0)
    summary = outlooks(cast.auditor, PAST)[year.pk]
    assert 0 < summary.due == summary.forecast < summary.agreed


@pytest.mark.both_databases
def test_a_stored_forecast_does_not_outlast_moving_the_year_that_taught_it(cast):
    year = signed_year(cast)
    send(cast, year, 1, [{"code": "MIR-M", "cases": 200}])
    months = [(40 if month == 1 else 20, month, "MIR", 139, "M", "0,8") for month in range(1, 13)]
    import_activity(cast, discharges(*months, year=PAST - 1), PAST - 1)
    store_forecasts()
    stored = outlooks(cast.auditor, PAST)[year.pk]

    move_year(actor=cast.direction, hospital=cast.hospital, year=PAST - 1, to=PAST)

    assert stored.fresh is None
    moved = outlook(cast.auditor, year).money.forecast
    assert outlooks(cast.auditor, PAST)[year.pk].forecast == moved != stored.forecast
