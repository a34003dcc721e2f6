import html
from decimal import Decimal

from django.urls import reverse

from negotiation.actions.negotiating import negotiations
from negotiation.actions.signing import signatures
from negotiation.models import Agreement
from tests.guards.world import client_of
from tests.returns import agreed_in, send, send_months, signed_year, twelfth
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
