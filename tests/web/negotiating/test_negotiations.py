from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from negotiation.actions.messages import threads
from negotiation.actions.negotiating import drafts, locks, offers
from tests.cast import example


def test_the_page_shows_the_turn_the_offer_and_the_gap(cast, acting):
    asked = cast.offer(scenario=example(budget=20_000_000)).proposal.total
    offered = cast.offer(
        cast.administration, example(budget=19_000_000), message="Our ceiling"
    ).proposal.total

    page = acting(cast.direction).get("negotiation", cast.negotiation)

    assert "It is the hospital's turn" in page.text
    assert "Our ceiling" in page.text
    assert page.context["positions"].gap == asked - offered > 0
    assert [list(row) for row in page.context["chart"].table.rows] == [
        ["Offer 1", f"{asked:,.0f}\u00a0€", "–"],
        ["Offer 2", f"{asked:,.0f}\u00a0€", f"{offered:,.0f}\u00a0€"],
    ]


def test_a_withdrawn_offer_is_no_position(cast, acting):
    offers.withdraw(actor=cast.management, offer=cast.offer(), reason="A slip")

    page = acting(cast.administration).get("negotiation", cast.negotiation)

    assert page.context["positions"].asked is None
    assert "A slip" in page.text


def test_the_other_side_sees_the_chain_without_its_internal_links(cast, acting):
    first = cast.offer(cast.administration, title="First").proposal
    reserve = drafts.counter(actor=cast.management, proposal=first, title="Reserve")
    drafts.share(actor=cast.management, draft=reserve)
    answer = drafts.counter(actor=cast.direction, proposal=reserve, title="Answer")
    cast.put_on_table(drafts.share(actor=cast.direction, draft=answer))

    def chain(user):
        links = acting(user).get("negotiation", cast.negotiation).context["page"]
        return [(link.proposal.title, link.parent and link.parent.title) for link in links]

    assert chain(cast.observer) == [("Answer", "Reserve"), ("Reserve", "First"), ("First", None)]
    assert chain(cast.administration) == [("Answer", "First"), ("First", None)]
    for route in ("proposal", "proposal_inputs", "proposal_clauses"):
        text = acting(cast.administration).get(route, answer).text
        assert not any(secret in text for secret in ("Reserve", str(reserve.pk), cast.direction.name))


def test_history_keeps_a_discarded_draft_for_its_role_alone(cast, acting):
    draft = cast.draft(title="Scrap")
    address = f"/proposals/{draft.pk}/"
    drafts.discard(actor=cast.management, draft=draft)

    mine = acting(cast.management).get("negotiation_history", cast.negotiation).text

    assert "discarded the draft “Scrap”" in mine
    assert address not in mine
    assert "Scrap" not in acting(cast.direction).get("negotiation_history", cast.negotiation).text


@pytest.mark.parametrize("route", ["negotiation", "negotiation_history", "proposal_new", "proposal_comments"])
def test_queries_do_not_grow_with_the_talks(cast, acting, route):
    def one_round():
        cast.offer()
        for text in ("One", "Two @direction"):
            threads.start_thread(actor=cast.management, proposal=first, text=text)

    def count():
        with CaptureQueriesContext(connection) as queries:
            assert (
                reader.get(route, first if route == "proposal_comments" else cast.negotiation).status_code
                == 200
            )
        return len(queries)

    locks.set_lock(
        actor=cast.administration, negotiation=cast.negotiation, goal="budget", level=Decimal(19_000_000)
    )
    first = cast.offer().proposal
    one_round()
    reader = acting(cast.direction)
    count()
    few = count()
    one_round()
    one_round()

    assert count() == few
