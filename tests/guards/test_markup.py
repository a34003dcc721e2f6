"""Markup in every name and comment is shown as text, on every page and in every chart."""

import html
import re

import pytest

from negotiation.actions.negotiating import negotiations
from negotiation.actions.region import region
from negotiation.models import Membership, User
from tests.guards.reading import html_of
from tests.guards.world import World, client_of

MARKUP = '<x-m a="1">\'&lt;'
# The API's viewer shows an agreement's terms, in which the printed wording is itself HTML.
PRINTED = re.compile(r"^ *&quot;(body|margins)&quot;: &quot;.*", re.MULTILINE)


# It fetches every page, so it also finds a query that only one database refuses.
@pytest.mark.both_databases
def test_markup_is_text_everywhere(cast):
    User.objects.update(name=f"Nombre {MARKUP}")
    Membership.objects.update(office=f"Cargo {MARKUP}")
    for user in User.objects.all():
        setattr(cast, user.username, user)
    region.change_hospital(
        actor=cast.administration, hospital=cast.hospital, code=MARKUP, name=f"Hospital {MARKUP}"
    )
    clauses = [{"title": f"Objeto {MARKUP}", "text": f"Texto {MARKUP}"}]
    negotiations.set_clauses(actor=cast.administration, negotiation=cast.negotiation, clauses=clauses)
    world = World(cast, words=lambda text: f"{text} {MARKUP}").whole()

    shown_in, in_a_chart = set(), False
    for who in ("administration", "management"):
        client = client_of(cast, who)
        for name, target, address in world.pages():
            if who not in target.known_to or name.endswith(("pdf", "preview", "workbook")):
                continue
            page = html_of(client.get(address, headers={"Accept": "text/html"}))
            assert "<x-m" not in page, address
            assert "&amp;lt;x-m" not in PRINTED.sub("", page), f"{address} escapes twice"
            # The reader's own name is in every page's menu.
            if html.escape(MARKUP) in page.split("<main")[-1]:
                shown_in.add(name)
            in_a_chart |= any("&lt;x-m" in chart for chart in re.findall("<figure.*?</figure>", page, re.S))
    assert in_a_chart
    assert {
        "home",
        "negotiation",
        "negotiation_history",
        "proposal",
        "proposal_inputs",
        "proposal_comments",
        "proposal_clauses",
        "workbench",
        "compare",
        "overview",
        "regional_follow_up",
        "split",
        "split_apply",
        "split_compare",
        "hospital",
        "hospital_people",
        "inbox",
        "contract",
        "rules",
        "suggestion",
        "quality_results",
        "settlement",
        "follow_up",
        "returns",
        "return",
        "return_edit",
        "return_comments",
    } <= shown_in
