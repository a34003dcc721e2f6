"""An amendment prints all that it changes."""

import copy
import html

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from negotiation.actions.negotiating.rules import set_rules
from negotiation.documents.signing.document import document_of
from tests.amending import first_draft, line_of, offered, open_one, saved
from tests.guards.world import client_of
from tests.rules import QUALITY
from tests.settling import year_with_rules


@pytest.fixture
def year(cast):
    negotiation = year_with_rules(cast, language="en")
    open_one(cast, negotiation)
    return negotiation


def plain(markup):
    return " ".join(html.unescape(strip_tags(markup.replace("<", " <"))).split())


def printed_and_shown(cast, draft):
    offer = offered(cast, draft)
    page = client_of(cast, "management").get(reverse("proposal", args=[offer.proposal_id]))
    return plain(document_of(cast.agreement(offer).terms).body()), plain(page.text)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"service": "PED"}, "(OBG)” to “Pediatría (PED)”."),
        ({"drgs": ["372"]}, "Parto: its DRGs change from “372, 373” to “372”."),
        ({"name": "Partos"}, "Partos: its name changes from “Parto” to “Partos”."),
        ({"mean_stay": 2.25}, "Parto: mean stay (days) 2.60 2.25 −0.35"),
        ({"mean_weight": 0.5}, "Parto: mean weight 0.62 0.50 −0.12"),
    ],
)
def test_a_change_that_moves_no_money_is_an_amendment_too(cast, year, change, said):
    draft = first_draft(cast, year)
    scenario = copy.deepcopy(draft.scenario)
    line_of(scenario, "PARTO").update(change)

    for text in printed_and_shown(cast, saved(draft, scenario)):
        assert said in text
        assert "Total of the programme contract (€)" not in text


def test_changed_rules_are_printed_beside_those_that_they_replace(cast, year):
    quality = QUALITY | {"objectives": QUALITY["objectives"][1:]}
    set_rules(actor=cast.administration, negotiation=year, changes={"ceiling": "1.07", "quality": quality})

    printed, shown = printed_and_shown(cast, first_draft(cast, year))

    ceiling = "The amount finally due will not exceed {}% of the total funding.".format
    assert f"no longer apply: {ceiling(103)} Wait for surgery (days)." in printed
    assert ceiling(107) in printed
    assert printed.count("Total singled-out procedures") == 1
    assert f"Before: {ceiling(103)}" in shown
    assert f"After: {ceiling(107)}" in shown
