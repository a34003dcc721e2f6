import io
from decimal import Decimal

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from negotiation.access.follow_up.settlements import basis_of, expected_settlement
from negotiation.access.region.year import regional_year, signed_years
from negotiation.actions.follow_up.forecasts import store_forecasts
from negotiation.actions.region.region import set_regional_budget
from negotiation.follow_up.figures import to_euros
from negotiation.formatting import money
from tests.returns import PAST, send_months, signed_year
from tests.settling import YEAR, propose, ready_year
from tests.splits import newcomer


@pytest.fixture
def years(cast):
    return signed_year(cast), signed_year(cast, hospital=cast.other_hospital)


def codes(cast):
    return [one.negotiation.hospital.code for one in regional_year(cast.auditor, PAST).hospitals]


def test_the_worst_come_first(cast, years):
    send_months(cast, years[0], range(1, 7), pace=0.95)
    assert codes(cast) == ["UNI", "COM"]

    send_months(cast, years[1], range(1, 13))
    assert codes(cast) == ["COM", "UNI"]

    send_months(cast, years[1], range(1, 13), pace=1.2)
    assert codes(cast) == ["UNI", "COM"]


def test_expected_spending_is_what_the_rules_would_pay(cast, years, acting):
    newcomer()
    set_regional_budget(actor=cast.administration, year=PAST, amount=30_000_000)
    send_months(cast, years[0], range(1, 7), pace=0.8)
    send_months(cast, years[1], range(1, 7), pace=1.3)

    response = acting(cast.auditor).get("regional_follow_up")

    region = response.context["region"]
    above, below = region.hospitals
    expected = expected_settlement(cast.auditor, years[0], basis_of(cast.auditor, years[0]))
    assert above.outlook.forecast > above.spending == above.outlook.agreed
    assert below.spending == Decimal(expected.result["due"]) < below.outlook.agreed
    assert (
        f"{money(above.spending + below.spending - 30_000_000, 0)} over the regional budget" in response.text
    )
    assert response.text.count("July to December") == response.text.count(">Off course") == 2
    assert "1 hospital has no signed contract" in response.text
    store_forecasts()
    assert regional_year(cast.auditor, PAST).spending == region.spending


def test_settlements_are_added_up_apart_until_they_are_signed(cast, acting):
    negotiation = ready_year(cast)
    settlement = propose(cast, negotiation)
    balance, due = (Decimal(settlement.terms["result"][key]) for key in ("balance", "due"))

    region = regional_year(cast.auditor, YEAR)
    assert (region.signed_balance, region.proposed_balance, region.spending) == (0, balance, due)

    cast.sign(settlement, *cast.signers(negotiation))
    region = regional_year(cast.auditor, YEAR)
    assert (region.signed_balance, region.proposed_balance) == (balance, 0)
    sheet = openpyxl.load_workbook(
        io.BytesIO(acting(cast.auditor).get("regional_follow_up_sheet").content)
    ).active
    assert [cell.value for cell in sheet[2]][7:10] == [float(due), float(balance), "Signed"]


def test_the_regions_payments_add_up_to_its_contracts(cast, years, acting):
    auditor = acting(cast.auditor)

    response = auditor.get("regional_payments", year=PAST)
    book = openpyxl.load_workbook(io.BytesIO(auditor.get("regional_payments_sheet").content), data_only=True)

    region = response.context["region"]
    assert sum(region.payments) == region.agreed > 0
    assert f"{region.agreed:,.2f}" in response.text
    assert list(book.active.values)[-1][2:] == (*map(float, region.payments), float(region.agreed))


def test_the_year_shown_first_is_the_latest_that_has_begun(cast, acting):
    assert "No contract is signed yet" in acting(cast.auditor).get("regional_follow_up").text
    for year in (2099, 2020, 2021):
        signed_year(cast, year)

    assert signed_years(cast.auditor) == [2021, 2020, 2099]


def test_more_hospitals_make_no_more_queries(cast):
    counts = []
    for hospital in (cast.hospital, cast.other_hospital):
        send_months(cast, signed_year(cast, hospital=hospital), [1])
        with CaptureQueriesContext(connection) as queries:
            regional_year(cast.auditor, PAST)
        counts.append(len(queries))

    assert counts[0] == counts[1]


@pytest.mark.parametrize("route", ["overview", "regional_follow_up"])
def test_the_budget_is_judged_by_the_euros_that_are_shown(cast, acting, route):
    signed_year(cast)
    total = to_euros(regional_year(cast.auditor, PAST).spending)
    for short, words in ((Decimal("0.50"), "0\u00a0€ to spare"), (Decimal("0.51"), "1\u00a0€ over the")):
        set_regional_budget(actor=cast.administration, year=PAST, amount=total - short)
        assert f">{words}" in acting(cast.auditor).get(route, year=PAST).text
