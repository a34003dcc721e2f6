import html
from decimal import Decimal

import pytest
from django.urls import reverse

from negotiation.access.follow_up.settlements import basis_of
from negotiation.actions.negotiating import negotiations
from negotiation.actions.negotiating.rules import set_rules
from negotiation.actions.signing import signatures
from negotiation.errors import Conflict
from negotiation.models import Agreement
from tests.amending import first_draft, offered, open_one, travel_to
from tests.guards.world import client_of
from tests.returns import agreed_in, send, send_months, signed_year, twelfth
from tests.rules import QUALITY
from tests.settling import month_lines, propose, ready_year, report, send_year, year_with_rules


def text_of(cast, who, route, negotiation):
    return html.unescape(client_of(cast, who).get(reverse(route, args=[negotiation.pk])).text)


def test_the_follow_up_says_when_doing_more_still_loses_money(cast):
    negotiation = signed_year(cast)
    assert "All twelve monthly returns are needed first" in text_of(
        cast, "observer", "settlement", negotiation
    )
    agreed = agreed_in(cast, negotiation)
    for month in range(1, 7):
        more, fewer = twelfth(agreed, month, pace=1.3), twelfth(agreed, month, pace=0.9)
        send(
            cast,
            negotiation,
            month,
            [each for each in more if each["code"].endswith("-M")]
            + [each for each in fewer if not each["code"].endswith("-M")],
        )

    text = text_of(cast, "observer", "follow_up", negotiation)

    assert "The Hospital would pay back about" in text
    assert "does more than was agreed in all, and still loses money" in text
    assert "at the low end of its range" in text


def test_the_follow_up_shows_what_each_objective_is_costing(cast):
    negotiation = year_with_rules(cast)
    send_year(cast, negotiation, [1])
    report(cast, negotiation, wait=75, day_surgery=56)
    stake = agreed_in(cast, negotiation).total * Decimal("0.02") * 3 / Decimal("6.5")

    assert f"{int(stake):,}." in text_of(cast, "auditor", "follow_up", negotiation)


def test_the_administration_sees_the_figures_and_their_cautions_before_it_proposes(cast):
    negotiation = cast.open(cast.hospital, 2024)
    negotiations.set_clauses(
        actor=cast.administration, negotiation=negotiation, clauses=[{"title": "A", "text": "B"}]
    )
    cast.signed(cast.offer(negotiation=negotiation))
    send_months(cast, negotiation, range(1, 13))
    first = propose(cast, negotiation, adjustments=[{"reason": "Late returns", "amount": Decimal(-1200)}])
    signatures.decline(actor=cast.direction, agreement=first, reason="Look at May")
    lines = [*month_lines(agreed_in(cast, negotiation), 5), {"code": "NEW", "cases": 4}]
    send(cast, negotiation, 5, lines, uncoded=[{"service": "MIR", "cases": 2}])
    client, address = client_of(cast, "administration"), reverse("settlement_propose", args=[negotiation.pk])
    typed = {field.name: field.value() or "" for field in client.get(address).context["form"]}
    assert (typed["reason0"], typed["amount0"]) == ("Late returns", "−1,200")

    assert "needs both a reason and an amount" in client.post(address, typed | {"amount1": "5"}).text
    assert "Say why another amount was paid" in client.post(address, typed | {"paid": "5"}).text
    shown = client.post(address, typed)
    for said in (
        "NEW (4)",
        "no DRG or no weight: 2.",
        "return for May",
        "Look at May",
        "not the default one",
    ):
        assert said in shown.text
    balance = shown.context["terms"]["result"]["balance"]
    for stale in ({"amount0": "-1", "propose": balance}, {"propose": "x"}):
        assert "changed since you saw them" in client.post(address, typed | stale).text

    response = client.post(address, typed | {"propose": balance})

    proposed = Agreement.objects.get(kind="settlement", voided_at=None)
    assert (response.url, proposed.terms["result"]["balance"]) == (
        reverse("sign", args=[proposed.pk]),
        balance,
    )


def test_a_result_that_changed_while_the_page_was_open_is_not_confirmed_unseen(cast):
    negotiation = ready_year(cast)
    client, address = client_of(cast, "administration"), reverse("quality_results", args=[negotiation.pk])
    typed = {field.name: field.value() for field in client.get(address).context["form"] if field.value()}
    assert client.post(address, typed).status_code == 302
    report(cast, negotiation, wait=40)

    response = client.post(address, typed)

    assert "Give the reason" in response.text
    assert "Changed since it was confirmed" in response.text


def test_an_amount_paid_far_from_what_was_due_is_asked_about(cast):
    negotiation = ready_year(cast)
    client, address = client_of(cast, "administration"), reverse("settlement_propose", args=[negotiation.pk])
    typed = {field.name: field.value() or "" for field in client.get(address).context["form"]}
    typed |= {"paid": "18.5", "paid_reason": "Withheld"}
    typed["propose"] = client.post(address, typed).context["terms"]["result"]["balance"]

    asked = client.post(address, typed)

    assert "18.50\xa0€ is far from the" in asked.text
    assert not Agreement.objects.filter(kind="settlement").exists()
    assert client.post(address, typed | {"assurance": asked.context["form"].assurance}).status_code == 302


def test_a_return_sent_before_its_month_ended_is_shown_and_printed(cast, monkeypatch):
    travel_to(monkeypatch, 2025, 12, 24)
    negotiation = year_with_rules(cast, {}, 2025, language="en")
    send_months(cast, negotiation, range(1, 13))
    caution = "sent before their month had ended, and count as whole months: December."

    assert caution in text_of(cast, "administration", "settlement", negotiation)
    assert caution in propose(cast, negotiation).terms["printed"]["body"]
    assert "The settlement awaits your signature." in client_of(cast, "direction").get(reverse("inbox")).text


def test_the_document_quotes_only_the_latest_void_proposals_and_then_nothing_can_be_amended(cast):
    negotiation = ready_year(cast, language="en")
    for _ in range(5):
        signatures.decline(actor=cast.direction, agreement=propose(cast, negotiation), reason="Not yet")
    last = propose(cast, negotiation)

    assert last.terms["printed"]["body"].count("This replaces a proposal") == 3
    assert "Earlier proposals, also void: 2." in last.terms["printed"]["body"]
    cast.sign(last, *cast.signers(negotiation))
    assert "While some objectives have no result" not in text_of(cast, "auditor", "follow_up", negotiation)
    with pytest.raises(Conflict, match="This year is settled"):
        set_rules(actor=cast.administration, negotiation=negotiation, changes={"ceiling": "1.07"})


@pytest.mark.parametrize(
    ("change", "result"),
    [({"target": "50"}, 61), ({"name": "Satisfaction"}, None), ({"unit": "weeks"}, None)],
)
def test_an_objective_that_an_amendment_makes_another_starts_with_no_result(cast, change, result):
    negotiation = ready_year(cast)
    wait, *others = QUALITY["objectives"]
    open_one(cast, negotiation)
    quality = QUALITY | {"objectives": [wait | change, *others]}
    set_rules(actor=cast.administration, negotiation=negotiation, changes={"quality": quality})
    cast.signed(offered(cast, first_draft(cast, negotiation)))

    def standings():
        return [(each.result, each.is_confirmed) for each in basis_of(cast.auditor, negotiation).quality[:2]]

    assert standings() == [(result, bool(result)), (Decimal("53.1"), True)]
    report(cast, negotiation, wait=70)
    assert standings()[0] == (70, False)
