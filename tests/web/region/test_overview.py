import io
import re
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from python_calamine import CalamineWorkbook

from negotiation import access
from negotiation.actions.negotiating import offers
from negotiation.actions.region import region
from tests.cast import example
from tests.settling import YEAR, propose, ready_year

pytestmark = pytest.mark.both_databases


@pytest.fixture
def totals(cast):
    asked = cast.offer(scenario=example(budget=20_000_000)).proposal.total
    offered = cast.offer(cast.administration).proposal.total
    offers.withdraw(actor=cast.management, offer=cast.offer(scenario=example(budget=19_500_000)))
    cast.shared(scenario=example(budget=19_300_000))
    agreed = cast.agreement(cast.offer(negotiation=cast.other_negotiation)).offer.proposal.total
    region.add_hospital(actor=cast.administration, code="NEW", name="=Ávila")
    return asked, offered, agreed


def test_totals_count_each_sides_latest_standing_offer(cast, totals):
    asked, offered, agreed = totals
    assert access.overview(cast.auditor, 2027).totals == access.Totals(
        asked=asked + agreed,
        offered=offered,
        agreed=agreed,
        if_asked=asked + agreed,
        if_offered=offered + agreed,
    )


@pytest.mark.parametrize(
    ("query", "codes"),
    [
        ("sort=-asked", ["COM", "UNI", "NEW"]),
        ("sort=asked", ["UNI", "COM", "NEW"]),
        ("q=avila", ["NEW"]),
        ("state=agreed", ["UNI"]),
        ("turn=hospital", ["COM"]),
        ("state=none&year=x&sort=%00&page=-1", ["NEW"]),
    ],
)
def test_sorting_and_filtering(cast, totals, client, query, codes):
    client.force_login(cast.administration)
    page = client.get(f"{reverse('overview')}?{query}").context["page"]
    assert [row.hospital.code for row in page] == codes


def test_the_export_holds_numbers_and_keeps_names_as_text(cast, totals, client):
    client.force_login(cast.auditor)
    data = client.get(reverse("overview_export")).getvalue()
    rows = {
        row[0]: row
        for row in CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()
    }
    assert rows["NEW"][1] == "=Ávila"
    assert [Decimal(str(cell)) for cell in rows["COM"][5:7]] == list(totals[:2])


@pytest.mark.parametrize("route", ["overview", "overview_export", "api:overview"])
def test_more_hospitals_take_no_more_queries(cast, client, route):
    def queries():
        with CaptureQueriesContext(connection) as made:
            assert client.get(reverse(route)).status_code == 200
        return len(made)

    client.force_login(cast.administration)
    queries()
    before = queries()
    for code in "ABC":
        cast.open(region.add_hospital(actor=cast.administration, code=code, name=code))
    assert queries() <= before


def test_a_settled_year_says_so_on_the_pages_and_stays_signed_in_the_api(cast, acting):
    year, auditor = ready_year(cast), acting(cast.auditor)

    def said():
        book = CalamineWorkbook.from_filelike(io.BytesIO(auditor.get("overview_export", year=YEAR).content))
        return (
            re.search(r'"badge good">(\w+)<', auditor.get("overview", year=YEAR).text)[1],
            book.get_sheet_by_index(0).to_python()[1][2],
            re.search(rf"{YEAR} · (\w+)<", auditor.get("hospital", cast.hospital).text)[1],
            [s for s in ("signed", "settled") if auditor.get("overview", year=YEAR, state=s).context["page"]],
            auditor.get("api:overview", year=YEAR).json()["standings"][0]["negotiation"]["state"],
        )

    settlement = propose(cast, year)
    assert said() == ("Signed", "Signed", "Signed", ["signed"], "signed")
    cast.sign(settlement, *cast.signers(year))
    assert said() == ("Settled", "Settled", "Settled", ["settled"], "signed")


def test_a_year_far_ahead_does_not_take_over(cast, acting):
    year = cast.negotiation.year
    cast.open(cast.hospital, 2072)
    assert acting(cast.auditor).get("overview").context["overview"].year == year == 2027
