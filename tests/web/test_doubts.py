import uuid
from decimal import Decimal

import pytest
from django.urls import reverse

from negotiation.models import Lock, Negotiation, RegionalBudget, Round
from negotiation.web import doubts


@pytest.mark.parametrize(
    ("figure", "known", "is_doubted"),
    [
        ("18.5", None, True),
        (18_500_000, None, False),
        (1_850_000, 19_000_000, True),
        (17_000_000, 19_000_000, False),
        (18_500_000, "18.5", False),
    ],
)
def test_a_figure_is_judged_by_what_is_on_record_unless_that_is_a_slip_too(figure, known, is_doubted):
    assert bool(doubts.about_figure("Budget", Decimal(figure), known, doubts.BUDGETS)) == is_doubted


def test_each_slip_is_asked_about_and_goes_through_once_it_is_confirmed(cast, acting):
    cast.offer()
    client, pk = acting(cast.administration).client, cast.negotiation.pk
    prices = {"medical_price": "1830", "surgical_price": "2460"}
    for address, typed, doubt, stored in [
        (
            reverse("negotiation_open"),
            prices | {"hospital": cast.hospital.pk, "year": 2072},
            "The year 2072 is unusual",
            Negotiation.objects.filter(year=2072),
        ),
        (
            reverse("lock_set", args=[pk]),
            {"subject": "budget:", "level": "18.5"},
            "far from the 19,152,420.00",
            Lock.objects.all(),
        ),
        (
            reverse("lock_set", args=[pk]),
            {"subject": "activity:CADERA", "level": "900"},
            "far from the 90",
            Lock.objects.filter(of="CADERA"),
        ),
        (
            reverse("negotiation_prices", args=[pk]),
            prices | {"medical_price": "18300"},
            "far from the 1,830.00",
            Round.objects.filter(medical_price=18300),
        ),
        (
            reverse("regional_budget", args=[2027]),
            {"amount": "123"},
            "far from its usual size",
            RegionalBudget.objects.all(),
        ),
    ]:
        typed |= {"key": uuid.uuid4()}
        asked = client.post(address, typed | {"assurance": "for another figure"})
        assert doubt in asked.text
        assert not stored.exists()
        assert client.post(address, typed | {"assurance": asked.context["form"].assurance}).status_code == 302
        assert stored.all().exists()


def test_a_change_says_beforehand_which_offer_it_will_outdate(cast, acting):
    cast.offer(title="Primera")
    for route in ("lock_set", "negotiation_prices", "clauses"):
        assert (
            "That includes offer 1, “Primera”"
            in acting(cast.administration).get(route, cast.negotiation).text
        )


def test_a_cancelled_negotiation_is_kept_on_its_hospitals_page_and_in_the_api_when_asked(cast, acting):
    page = acting(cast.administration).post("negotiation_cancel", cast.negotiation, reason="Otro año")
    assert "This negotiation was cancelled" in page.text
    manager = acting(cast.management)
    assert "2027 · Cancelled" in manager.get("hospital", cast.hospital).text
    counts = [
        manager.get("api:negotiation-list", **query).json()["count"] for query in ({}, {"state": "cancelled"})
    ]
    assert counts == [0, 1]
