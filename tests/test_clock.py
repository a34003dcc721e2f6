import datetime

import pytest
from django.template import Context, Template
from django.urls import reverse
from django.utils import timezone

from negotiation import demo
from negotiation.models import Hospital, Negotiation, User
from tests.amending import travel_to


def test_it_is_the_same_day_whenever_the_tests_run():
    assert timezone.localdate() == timezone.localdate(Hospital().created_at) == datetime.date(2026, 12, 21)


def test_a_moved_clock_leaves_templates_in_local_time(monkeypatch):
    travel_to(monkeypatch, 2030, 7, 1)
    page = Template("{{ now|date:'Y-m-d H' }}").render(Context({"now": timezone.now()}))
    assert page == "2030-07-01 14"


# The demo runs on the real clock, and changes its years in July.
@pytest.mark.parametrize(
    ("today", "negotiated", "months_sent"), [((2027, 1, 1), 2027, 12), ((2027, 7, 1), 2028, 6)]
)
def test_the_demos_story_can_be_played_in_either_half_of_a_year(
    db, client, monkeypatch, today, negotiated, months_sent
):
    travel_to(monkeypatch, *today)
    demo._make_region()
    talks, under_way, _settled = Negotiation.objects.filter(hospital__code="HCOM")
    client.force_login(User.objects.get(username="administracion"))
    followed = client.get(f"/api/v1/negotiations/{under_way.pk}/follow-up/").json()
    assert (talks.year, talks.state, followed["months"]) == (negotiated, "open", months_sent)
    for page in ("home", "overview", "regional_follow_up", "splits"):
        assert client.get(reverse(page), follow=True).status_code == 200
