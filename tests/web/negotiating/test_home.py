import datetime
import uuid
from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from negotiation.actions.negotiating import negotiations
from negotiation.models import Hospital, Negotiation


def test_home_lists_only_my_negotiations_and_what_they_await(cast, acting):
    cast.offer(cast.administration)

    page = acting(cast.management).get("home")

    assert list(page.context["page"]) == [cast.negotiation]
    assert [step.button for step in page.context["steps"]] == ["Answer the offer"]
    assert "Hospital Universitario" not in page.text


def test_the_menu_follows_permissions(cast, acting):
    def menu(user):
        return [link.name for link in acting(user).get("home").context["menu"]()]

    assert menu(cast.administration) == ["home", "inbox", "overview", "hospitals", "people"]
    assert menu(cast.management) == ["home", "inbox", "hospitals", "people"]
    assert menu(cast.direction) == ["home", "inbox", "hospitals", "people"]
    assert menu(cast.observer) == ["home", "inbox", "hospitals"]
    assert menu(cast.superuser) == ["home", "inbox"]


def test_starting_from_the_hospitals_data_is_a_page_of_the_negotiation(cast, acting):
    menu = acting(cast.management).get("proposal_from_activity", cast.negotiation).context["menu"]()
    assert [link.name for link in menu if link.current] == ["home"]


def test_someone_with_no_role_is_told_what_to_do(cast, acting):
    assert "Ask either of them for an invitation" in acting(cast.superuser).get("home").text


def test_a_near_deadline_is_flagged(cast, acting):
    soon = timezone.localdate() + datetime.timedelta(days=3)
    negotiations.set_deadline(actor=cast.administration, negotiation=cast.negotiation, deadline=soon)

    assert "3 days left" in acting(cast.direction).get("home").text


def test_home_takes_no_more_queries_with_more_hospitals(cast, acting):
    cast.offer()
    reader = acting(cast.administration)
    reader.get("home")
    with CaptureQueriesContext(connection) as few:
        reader.get("home")
    expected = len(few)
    for number in range(5):
        cast.open(Hospital.objects.create(code=f"H{number}", name=f"Hospital {number}"))

    with CaptureQueriesContext(connection) as many:
        reader.get("home")

    assert len(many) == expected


def test_a_double_click_opens_one_negotiation(cast, acting):
    typed = {
        "hospital": cast.hospital.pk,
        "year": 2028,
        "medical_price": "1,900.50",
        "surgical_price": "2500",
    }
    key = uuid.uuid4()

    pages = [acting(cast.administration).insist("negotiation_open", key=key, **typed) for _ in range(2)]

    opened = Negotiation.objects.get(year=2028)
    assert opened.round.medical_price == Decimal("1900.50")
    assert [page.context["negotiation"] for page in pages] == [opened, opened]


def test_a_second_negotiation_for_a_year_is_refused_and_the_form_kept(cast, acting):
    page = acting(cast.administration).insist(
        "negotiation_open", hospital=cast.hospital.pk, year=2027, medical_price="1,900.50"
    )

    assert list(page.context["form"].errors) == ["year"]
    assert 'value="1,900.50"' in page.text


def test_next_year_starts_from_the_contract(cast, acting):
    signed = cast.signed().offer.proposal
    administration = acting(cast.administration)
    assert (
        f"?hospital={cast.hospital.pk}&amp;year=2028"
        in administration.get("negotiation", cast.negotiation).text
    )

    administration.insist("negotiation_open", hospital=cast.hospital.pk, year=2028)
    following = Negotiation.objects.get(year=2028)
    acting(cast.management).post("proposal_new", following, source="contract")

    assert following.round.medical_price == 1830
    assert Decimal(following.proposals.get().scenario["goals"]["budget"]) == signed.total
