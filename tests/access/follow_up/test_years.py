from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from negotiation.access.follow_up.region import outlooks
from negotiation.access.follow_up.years import outlook, year_so_far
from negotiation.actions.follow_up.forecasts import store_forecasts
from negotiation.errors import NotFound
from tests.returns import PAST, agreed_in, send, send_months, signed_year, twelfth


def by_code(items):
    return {item.code: item for item in items}


@pytest.fixture
def year(cast):
    return signed_year(cast, scenario="district-whole-activity")


def test_twelve_months_as_agreed_end_on_the_total_to_the_cent(cast, year):
    send_months(cast, year, range(1, 13))
    seen = outlook(cast.auditor, year)
    assert seen.money.low == seen.money.forecast == seen.money.high == seen.money.done == seen.agreed.total
    assert (seen.gap, seen.by_cases, seen.by_weight) == (0, 0, 0)
    assert not any(item.flag for item in [*seen.lines, *seen.services, *seen.rows])
    assert seen.path[-1] == (seen.agreed.total,) * 5
    assert all(abs(ward.so_far - ward.planned) < Decimal("1e-9") for ward in seen.wards)


def test_a_gap_in_money_splits_into_cases_and_weight(cast, year):
    send_months(cast, year, range(1, 13), heavier=1.1)
    heavier = outlook(cast.management, year)
    weight_rows = sum(row.worth("agreed") for row in heavier.rows if row.section == "weight")
    assert heavier.by_cases == 0
    assert abs(heavier.by_weight - weight_rows / 10) < 30

    send_months(cast, year, range(1, 13), pace=0.9)
    fewer = outlook(cast.management, year)
    assert abs(fewer.by_weight) < abs(fewer.by_cases) / 100
    assert abs(fewer.gap + (fewer.agreed.total - fewer.fixed) / 10) < 10_000
    assert fewer.gap == sum(row.by_cases + row.by_weight for row in fewer.rows)


def test_half_a_year_ten_percent_under_is_flagged_but_not_in_small_lines(cast, year):
    send_months(cast, year, range(1, 7), pace=0.9)
    seen = outlook(cast.administration, year)
    assert Decimal("-0.13") < seen.money.relative_gap < Decimal("-0.09")
    assert seen.money.done < seen.money.low < seen.money.forecast < seen.money.high < seen.money.agreed
    assert (seen.money.flag, by_code(seen.lines)["MIR-M"].flag, by_code(seen.lines)["MIR-Q"].flag) == (
        "under",
        "under",
        "",
    )
    assert [point.done is not None for point in seen.path] == [True] * 6 + [False] * 6
    assert seen.path[5].done == seen.path[5].low == seen.money.done
    assert seen.path[-1][2:] == (seen.money.forecast, seen.money.low, seen.money.high)


def test_a_missing_month_is_estimated_and_never_counted_as_zero(cast, year):
    send_months(cast, year, [1, 2, 4])
    seen = outlook(cast.administration, year, up_to=4)
    assert (seen.tally.months_in, seen.tally.missing) == ([1, 2, 4], [3])
    assert abs(seen.money.relative_gap) < Decimal("0.03")
    assert abs(seen.money.done / seen.money.expected - 1) < Decimal("0.03")
    assert outlook(cast.administration, year, up_to=2).tally.months_in == [1, 2]


def test_lines_with_no_figure_count_as_agreed_until_the_year_is_complete(cast, year):
    agreed = agreed_in(cast, year)
    for month in range(1, 13):
        send(
            cast,
            year,
            month,
            [line for line in twelfth(agreed, month) if line["code"] not in ("URG", "MIR-Q")],
        )
    early, late = (outlook(cast.management, year, up_to) for up_to in (3, 12))
    assert abs(early.path[2].done / early.path[2].agreed - 1) < Decimal("0.05")
    assert early.tally.unreported == {"URG": [1, 2, 3]}
    assert by_code(early.lines)["URG"].forecast == agreed.lines["URG"].cases
    assert by_code(early.lines)["MIR-Q"].forecast == by_code(late.lines)["URG"].forecast == 0


def test_uncoded_discharges_count_at_their_services_agreed_mix(cast, year):
    uncoded = [{"service": "TRA", "cases": 92, "stays": 460}, {"service": "NML", "cases": 3}]
    send(cast, year, 1, [{"code": "MIR-M", "cases": 10}, {"code": "ELSE", "cases": 4}], uncoded=uncoded)
    tally = year_so_far(cast.administration, year)
    assert [tally.done[code].cases for code in ("TRA-M", "TRA-Q", "CADERA", "TRA-C1")] == [19, 64, 9, 0]
    assert tally.done["TRA-Q"].weight == tally.done["TRA-Q"].provisional_weight == Decimal("107.52")
    assert (tally.total.provisional, tally.total.stays, tally.total.without_stays) == (102, 460 + 65, 10)
    assert {label: figures.cases for label, figures in tally.outside.items()} == {"ELSE": 4, "NML": 3}


def test_last_years_returns_teach_the_seasons(cast):
    before, year = signed_year(cast, PAST - 1), signed_year(cast)
    for month in range(1, 4):
        send(cast, year, month, [{"code": "MIR-M", "cases": 300}])
    unaware = by_code(outlook(cast.management, year).lines)["MIR-M"].forecast
    for month in range(1, 13):
        send(cast, before, month, [{"code": "MIR-M", "cases": 300 if month < 4 else 150}])
    assert unaware > 3300
    assert 2250 <= by_code(outlook(cast.management, year).lines)["MIR-M"].forecast < 2800


def test_another_hospital_and_an_unsigned_year_have_no_outlook(cast, year):
    for user, negotiation in ((cast.other_management, year), (cast.management, cast.negotiation)):
        for look_up in (outlook, year_so_far):
            with pytest.raises(NotFound):
                look_up(user, negotiation)


@pytest.mark.both_databases
def test_the_region_sees_what_each_hospital_sees_whether_stored_or_not(cast, year):
    def summaries():
        with CaptureQueriesContext(connection) as queries:
            found = outlooks(cast.administration, PAST)
        assert found[year.pk].forecast == outlook(cast.management, year).money.forecast
        return found, len(queries)

    send_months(cast, year, [1, 3])
    _found, for_one = summaries()
    other = signed_year(cast, hospital=cast.other_hospital)
    assert (summaries()[0][other.pk].gap, summaries()[0][year.pk].missing[:2]) == (None, [2, 4])
    send_months(cast, other, [1])
    assert summaries()[1] == for_one
    store_forecasts()
    assert summaries()[0][year.pk].fresh is None
    send_months(cast, year, [3], pace=0.5)
    assert summaries()[0][year.pk].fresh
    store_forecasts()
    assert summaries()[0][year.pk].fresh is None
    assert list(outlooks(cast.other_management, PAST)) == [other.pk]
