import datetime
from decimal import Decimal

import pytest

from negotiation.models import Lock
from tests.cast import example

SINGLED_OUT = next(line for line in example()["lines"] if line["kind"] == "singular")


@pytest.fixture
def administration(cast, acting):
    return acting(cast.administration)


def price_fields(administration, cast):
    form = administration.get("negotiation_prices", cast.negotiation).context["form"]
    return {line.code: line.field_name for line in form.lines}


def test_the_deadline_is_set_and_removed(cast, administration):
    for typed, stored in [("2027-01-31", datetime.date(2027, 1, 31)), ("", None)]:
        administration.post("negotiation_deadline", cast.negotiation, deadline=typed)
        cast.negotiation.refresh_from_db()
        assert cast.negotiation.round.deadline == stored


def test_only_offered_lines_can_be_priced(cast, administration):
    proposal = cast.shared()
    assert price_fields(administration, cast) == {}

    cast.put_on_table(proposal)
    assert SINGLED_OUT["code"] in price_fields(administration, cast)


def test_prices_that_a_colleague_changed_meanwhile_are_not_replaced_unawares(cast, administration):
    def save(based_on, medical):
        typed = {"medical_price": medical, "surgical_price": "2,460", "based_on": based_on}
        response = administration.post("negotiation_prices", cast.negotiation, **typed)
        cast.negotiation.refresh_from_db()
        return response

    opened = administration.get("negotiation_prices", cast.negotiation).context["form"]["based_on"].value()
    save(opened, "1,900")
    assert "were changed while" not in save(opened, "1,900").text

    late = save(opened, "2,000")
    assert "The prices were changed while you were editing." in late.text
    assert 'value="2,000"' in late.text
    assert cast.negotiation.round.medical_price == 1900

    renewed = late.context["form"]["based_on"].value()
    assert f'value="{renewed}"' in late.text
    save(renewed, "2,000")
    assert cast.negotiation.round.medical_price == 2000


def test_a_price_per_case_binds_and_outdates(cast, acting, administration):
    proposal = cast.offer().proposal
    field = price_fields(administration, cast)[SINGLED_OUT["code"]]
    prices = {"medical_price": "1,830", "surgical_price": "2,460"}

    refused = administration.post("negotiation_prices", cast.negotiation, **prices, **{field: "0"})
    administration.post("negotiation_prices", cast.negotiation, **prices, **{field: "9,000.25"})
    administration.post("negotiation_prices", cast.negotiation, **prices)

    assert list(refused.context["form"].errors) == [field]
    cast.negotiation.refresh_from_db()
    assert cast.negotiation.round.line_prices == {SINGLED_OUT["code"]: "9000.25"}
    assert "9,000.25" in acting(cast.observer).get("negotiation_conditions", cast.negotiation).text
    assert "This proposal is outdated." in acting(cast.management).get("proposal_inputs", proposal).text


def test_locks_are_set_changed_reordered_and_lifted(cast, administration):
    cast.offer()
    talks = cast.negotiation
    administration.post("lock_set", talks, subject="budget:", level="19,000,000", sense="at_most")
    administration.post("lock_set", talks, subject=f"activity:{SINGLED_OUT['code']}", level="90")
    budget, volume = talks.round.locks.all()

    administration.post("lock_set", talks, query=f"?lock={budget.pk}", level="18,500,000.50", sense="at_most")
    page = administration.post("lock_order", talks, query=f"?order={volume.pk},{budget.pk}")
    assert [row.text for row in page.context["locks"]] == [
        f"Activity of {SINGLED_OUT['name']}: exactly 90",
        "Budget: at most 18,500,000.50\u00a0€",
    ]

    administration.post("lock_lift", volume)
    assert list(talks.round.locks.values_list("goal", "priority")) == [("budget", 1)]


@pytest.mark.parametrize(
    ("subject", "level", "stored"),
    [
        ("mean_weight:", "1.234", Decimal("1.234")),
        ("mean_weight:", "1,234", Decimal("1.234")),
        ("budget:", "1.234", None),
    ],
)
def test_a_level_is_read_with_its_goals_precision(cast, administration, subject, level, stored):
    administration.post("lock_set", cast.negotiation, subject=subject, level=level)

    assert Lock.objects.values_list("level", flat=True).first() == stored


def test_a_stale_order_changes_nothing(cast, administration):
    administration.post("lock_set", cast.negotiation, subject="budget:", level="19,000,000")

    page = administration.post("lock_order", cast.negotiation, query="?order=nonsense")

    assert "The locks have changed" in page.text


def test_lifting_a_lock_says_whether_the_offer_will_stand_again(cast, acting):
    offer, person = cast.offer(), acting(cast.administration)
    budget, stay = cast.lock(level=18_500_000), cast.lock("mean_stay", 4)
    promise = f"Offer {offer.number}, “Plan”, will stand again"
    assert promise not in person.get("lock_lift", budget).text

    person.post("lock_lift", budget)

    assert promise in person.get("lock_lift", stay).text
