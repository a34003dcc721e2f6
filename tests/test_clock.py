import datetime

from django.template import Context, Template
from django.utils import timezone

from negotiation.models import Hospital
from tests.amending import travel_to


def test_it_is_the_same_day_whenever_the_tests_run():
    assert timezone.localdate() == timezone.localdate(Hospital().created_at) == datetime.date(2026, 12, 21)


def test_a_moved_clock_leaves_templates_in_local_time(monkeypatch):
    travel_to(monkeypatch, 2030, 7, 1)
    page = Template("{{ now|date:'Y-m-d H' }}").render(Context({"now": timezone.now()}))
    assert page == "2030-07-01 14"
