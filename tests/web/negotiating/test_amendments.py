import copy
import io
import json
import re

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from negotiation.actions.accounts import people
from negotiation.actions.negotiating import drafts
from tests import settling
from tests.amending import amend, edited, first_draft, line_of, offered, open_one, saved, travel_to
from tests.cast import refused
from tests.returns import send, send_months, signed_year


def test_an_amendment_says_that_it_passes_a_ceiling_which_no_longer_binds_and_offers_to_keep_it(cast, acting):
    lock = cast.lock(level=18_500_000)
    cast.signed()
    open_one(cast, cast.negotiation)
    draft, administration = first_draft(cast, cast.negotiation), acting(cast.administration)
    passing = "above the 18,500,000.00\xa0€ locked in the last round"
    assert passing not in administration.get("proposal_inputs", draft).text
    assert passing in administration.get("proposal_inputs", edited(draft, CATARATAS=200)).text
    assert f"?keep={lock.pk}" in administration.get("negotiation_conditions", cast.negotiation).text
    form = administration.get("lock_set", cast.negotiation, keep=lock.pk).context["form"]
    assert (form["level"].initial, form["sense"].initial) == (18_500_000, "at_most")


def test_a_late_amendment_is_told_apart_from_activity_and_a_settled_year_says_so(cast, acting):
    year, manager = signed_year(cast), acting(cast.management)
    amend(cast, year, CATARATAS=200)
    send_months(cast, year, range(1, 13))
    assert (
        "+219,400.00\xa0€ of this balance does not come from activity" in manager.get("follow_up", year).text
    )
    assert "The year is settled" not in manager.get("negotiation", year).text
    cast.sign(settling.propose(cast, year), *cast.signers(year))
    page = manager.get("negotiation", year).text
    assert "The year is settled" in page
    assert "Open an amendment" not in page


def test_every_view_of_a_proposal_leads_with_its_difference_from_the_contract_in_force(cast, acting):
    talks, contract = cast.negotiation, cast.signed().offer.proposal
    open_one(cast, talks)
    draft = edited(first_draft(cast, talks), CATARATAS=200)
    offer = offered(cast, edited(first_draft(cast, talks), CATARATAS=100))
    administration, management = acting(cast.administration), acting(cast.management)
    of_draft = ["workbench", "proposal", "proposal_share", "proposal_discard"]
    tabs = ["proposal_inputs", "proposal_clauses", "proposal_rules", "proposal_comments"]
    pages = [
        *((administration.get(route, draft), ["+219,400"]) for route in of_draft),
        *((management.get(route, offer.proposal), ["+109,700"]) for route in tabs),
        *((management.get(route, offer), ["+109,700"]) for route in ("offer_accept", "offer_reject")),
        (administration.get("compare", talks, p=[draft.pk, offer.proposal_id]), ["+219,400", "+109,700"]),
    ]
    for page, differences in pages:
        for difference in differences:
            assert f'<b class="amount">{difference}.00' in page.text, page.request["PATH_INFO"]

    # The negotiation's page sends the contract in force last.
    page = administration.get("compare", talks, p=[draft.pk, contract.pk])
    assert [column.label for column in page.context["columns"]] == ["Contract in force", draft.title]
    listed = {option.proposal: difference for option, difference in page.context["options"]}
    assert listed == {contract: None, draft: 219_400, offer.proposal: 109_700}


def test_an_edit_loads_the_contract_in_force_once(cast, acting):
    cast.signed()
    open_one(cast, cast.negotiation)
    draft, client = first_draft(cast, cast.negotiation), acting(cast.administration).client
    line_of(draft.scenario, "CATARATAS")["target"] += 200
    edit = {"editor": str(draft.author_id), "version": draft.version, "revision": draft.revision}
    body = json.dumps(edit | {"title": draft.title, "scenario": draft.scenario})

    with CaptureQueriesContext(connection) as queries:
        answer = client.post(reverse("workbench_save", args=[draft.pk]), body, "application/json").json()

    assert "+219,400.00" in answer["difference"]
    assert sum('"negotiation_proposal"."result"' in query["sql"] for query in queries) == 1


@pytest.mark.parametrize(("today", "left"), [((2026, 3, 1), "219400.00"), ((2025, 6, 1), "0.00")])
def test_what_the_rules_are_worth_counts_what_the_payments_cannot_carry(
    cast, acting, monkeypatch, today, left
):
    travel_to(monkeypatch, *today)
    year = signed_year(cast)
    open_one(cast, year)
    agreement = cast.agreement(offered(cast, edited(first_draft(cast, year), CATARATAS=200)))

    def as_agreed():
        address = f"/api/v1/proposals/{agreement.offer.proposal_id}/rules-worth/"
        return acting(cast.management).client.get(address).json()["outcomes"][2]["balance"]

    assert as_agreed() == left
    page = acting(cast.management).get("sign", agreement).text
    assert ("Each balance includes +219,400.00" in page) == (left != "0.00")
    cast.sign(agreement, *cast.signers(year))
    travel_to(monkeypatch, 2026, 4, 1)
    assert as_agreed() == left


def test_an_agreed_amendment_that_returns_have_overtaken_cannot_be_signed(cast, acting):
    year = signed_year(cast)
    open_one(cast, year)
    agreement = cast.agreement(offered(cast, edited(first_draft(cast, year), CADERA=-50)))
    cast.sign(agreement, cast.administration)
    assert "Amendment 1. The agreement awaits" in acting(cast.direction).get("inbox").text
    send(cast, year, 1, [{"code": "CADERA", "cases": 61}])

    page = acting(cast.direction).get("sign", agreement).text
    assert "fewer than the 61 cases that are already done. It can no longer be signed" in page
    assert "Your signature" not in page
    with refused("already_done"):
        cast.sign(agreement, cast.direction)


def test_those_still_to_sign_are_told_of_a_signer_who_can_no_longer_decline(cast, acting):
    agreement, warning = cast.agreement(), "has lost access or changed role since signing"
    cast.sign(agreement, cast.management, cast.administration)
    assert warning not in acting(cast.direction).get("sign", agreement).text

    people.suspend(actor=cast.administration, membership=cast.management.memberships.get())

    assert acting(cast.direction).get("sign", agreement).text.count(warning) == 1
    assert f"{cast.management} {warning}" in acting(cast.administration).get("sign", agreement).text


def test_the_payments_sheet_adds_up_to_the_contract_in_force_after_a_late_amendment(cast, acting):
    year = signed_year(cast)
    total = amend(cast, year, CATARATAS=200).offer.proposal.total
    content = acting(cast.management).get("payments_sheet", year).content

    rows = list(openpyxl.load_workbook(io.BytesIO(content), data_only=True).active.values)

    assert rows[-2:] == [("Left to the settlement", 219_400), ("Total", float(total))]


@pytest.mark.both_databases
@pytest.mark.parametrize("more", [100, -100])
def test_a_file_edited_from_a_draft_changes_only_what_was_edited(cast, more):
    year = signed_year(cast)
    open_one(cast, year)
    draft = edited(first_draft(cast, year), CATARATAS=200)
    scenario = copy.deepcopy(draft.scenario)
    line_of(scenario, "CATARATAS")["target"] += more

    uploaded = drafts.create_draft(actor=draft.author, negotiation=year, title="File", scenario=scenario)
    theirs = drafts.create_draft(actor=cast.management, negotiation=year, title="File", scenario=scenario)

    cases = draft.result["plan"]["cases"]
    assert uploaded.result["plan"]["cases"] == cases | {"CATARATAS": cases["CATARATAS"] + more}
    assert uploaded.total == draft.total + more * 1097
    # Or the other side could find a private draft by guessing its budget.
    assert theirs.scenario["goals"]["budget"] == draft.scenario["goals"]["budget"]


def test_asking_for_more_than_the_beds_hold_gives_what_fits(cast):
    year = signed_year(cast)
    send_months(cast, year, range(1, 13))
    open_one(cast, year)
    first = first_draft(cast, year)
    agreed = first.result["plan"]["cases"]["MIR-M"]

    draft = edited(first, **{"MIR-M": 900})

    assert agreed <= draft.result["plan"]["cases"]["MIR-M"] < agreed + 900


def test_no_remedy_lowers_a_minimum_below_what_is_done(cast, acting):
    year = signed_year(cast)
    open_one(cast, year)
    draft = first_draft(cast, year)
    scenario = copy.deepcopy(draft.scenario)
    scenario["wards"][0]["beds"] = 30
    draft, lowering = saved(draft, scenario), re.compile("Minimum of|Lower the minimums")
    assert lowering.search(acting(draft.author).get("results_answers", draft).json()["html"])

    send_months(cast, year, range(1, 13))

    remedies = acting(draft.author).get("results_answers", draft).json()["html"]
    assert "Beds in" in remedies
    assert not lowering.search(remedies)
