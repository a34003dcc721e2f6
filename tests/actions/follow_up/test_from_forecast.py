import copy
import uuid
from decimal import Decimal

import pytest

from negotiation import access
from negotiation.access.follow_up.region import outlooks
from negotiation.access.follow_up.years import outlook, year_so_far
from negotiation.actions.follow_up.forecasts import store_forecasts
from negotiation.actions.follow_up.from_forecast import draft_from_forecast
from negotiation.actions.negotiating.negotiations import set_prices
from negotiation.errors import Invalid
from tests import amending
from tests.actions.follow_up.test_files import MIXED, cases, sent
from tests.cast import refused
from tests.returns import PAST, send, send_months, signed_year


def test_one_act_opens_an_amendment_and_drafts_the_forecast(cast):
    year, key = signed_year(cast), uuid.uuid4()
    with refused("no_returns"):
        draft_from_forecast(actor=cast.management, negotiation=year)
    send_months(cast, year, range(1, 7), pace=0.8)
    with refused("forbidden"):
        draft_from_forecast(actor=cast.direction, negotiation=year)
    draft = draft_from_forecast(actor=cast.management, negotiation=year, key=key)
    assert draft_from_forecast(actor=cast.management, negotiation=year, key=key) == draft
    seen = outlook(cast.management, year)
    assert draft.result["plan"]["cases"] == {line.code: line.forecast for line in seen.lines}
    assert abs(draft.total / seen.money.forecast - 1) < Decimal("0.001")
    assert (draft.round.number, draft.title) == (1, "From the forecast to June")
    assert draft_from_forecast(actor=cast.direction, negotiation=year).round == draft.round


def test_returns_outlast_an_amendment_that_adds_lines_and_changes_prices(cast):
    year = signed_year(cast)
    assert cases(sent(cast, year, MIXED).outside) == {"NML-M": 6}
    store_forecasts()
    amending.open_one(cast, year)
    year = access.get_negotiation(cast.administration, year.pk)
    set_prices(
        actor=cast.administration, negotiation=year, medical_price=Decimal(2000), surgical_price=Decimal(2460)
    )
    draft = amending.first_draft(cast, year)
    scenario = copy.deepcopy(draft.scenario)
    volume = {"target": 12, "min": 0, "max": 12}
    scenario["services"].append({"code": "NML", "name": "Neumología", "ward": None})
    scenario["lines"] += [
        amending.line_of(scenario, "MIR-M") | volume | {"code": "NML-M", "service": "NML"},
        amending.line_of(scenario, "CADERA") | volume | {"code": "RODILLA", "drgs": ["301"]},
        {"code": "URG", "service": "NML", "kind": "emergency", "price": "100"} | volume,
    ]
    cast.signed(amending.offered(cast, amending.saved(draft, scenario)))

    tally, seen = year_so_far(cast.auditor, year), outlook(cast.auditor, year)
    assert cases(tally.by_month[2].lines) == {"RODILLA": 3, "CATARATAS": 4, "PED-M": 2, "NML-M": 6}
    assert (tally.outside, tally.unreported) == ({}, {})
    medical = next(row for row in seen.rows if row.kind == "medical")
    assert medical.worth("done") == 2000 * Decimal("10.88")
    assert outlooks(cast.auditor, PAST)[year.pk].forecast == seen.money.forecast


def test_a_draft_that_is_refused_opens_no_amendment(cast):
    year = signed_year(cast)
    send(cast, year, 1, [{"code": "CADERA", "cases": 10_000_000}])

    with pytest.raises(Invalid):
        draft_from_forecast(actor=cast.management, negotiation=year)

    assert year.rounds.count() == 1
