import pytest
from django.urls import reverse

from negotiation.actions.hospitals.years import move_year, remove_year
from negotiation.errors import Forbidden, Invalid
from negotiation.models import Event
from negotiation.wording.events import describe
from tests.actions.hospitals.imports.support import import_activity, saved
from tests.sheets.support import BY_DRG, BY_SERVICE, DRG_SUMMARY, SUMMARY
from tests.web.hospitals.imports.test_pages import as_user


@pytest.fixture
def send(cast):
    import_activity(cast, SUMMARY, 2027)
    import_activity(cast, DRG_SUMMARY, 2025)
    client = as_user(cast.direction)
    return lambda route, **data: client.post(reverse(route, args=[cast.hospital.pk]), data)


def test_a_year_moves_to_one_that_is_free(cast, send):
    assert "2025 already has activity" in send("year_move", year=2027, to=2025).text
    assert send("year_move", year=2027, to=2026).url.endswith("?year=2026#activity")
    assert [saved(cast.hospital, year) for year in (2025, 2026, 2027)] == [BY_DRG, BY_SERVICE, {}]
    assert describe(Event.objects.get(kind="activity_moved")).endswith("the activity of 2027 to 2026.")


def test_a_year_is_deleted_and_the_others_stay(cast, send):
    assert send("year_remove", year=2027).status_code == 302
    assert [saved(cast.hospital, year) for year in (2025, 2027)] == [BY_DRG, {}]
    assert describe(Event.objects.get(kind="activity_removed")).endswith("deleted the activity of 2027.")
    with pytest.raises(Invalid, match="No activity is saved"):
        remove_year(actor=cast.management, hospital=cast.hospital, year=2027)


def test_the_administration_cannot_move_a_hospitals_year(cast, send):
    with pytest.raises(Forbidden):
        move_year(actor=cast.administration, hospital=cast.hospital, year=2027, to=2026)
