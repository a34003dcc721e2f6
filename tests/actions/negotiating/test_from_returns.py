from negotiation.actions.negotiating.from_activity import draft_from_returns
from tests.amending import amend, line_of
from tests.returns import send_months, signed_year


def test_the_cases_done_by_an_amendments_day_are_no_minimum_for_a_later_year(cast):
    year = signed_year(cast)
    send_months(cast, year, range(1, 13))
    amended = line_of(amend(cast, year, CATARATAS=200).offer.proposal.scenario, "MIR-M")
    assert amended["min"] == amended["target"]

    line = line_of(draft_from_returns(actor=cast.management, negotiation=cast.negotiation).scenario, "MIR-M")

    assert (line["min"], line["target"]) == (amended["target"] * 9 // 10, amended["target"])
