"""Names compare, sort and search alike on both databases."""

import pytest
from django.db.models import Value
from django.urls import reverse

from negotiation import access
from negotiation.actions.accounts import logins, people
from negotiation.actions.messages import threads
from negotiation.actions.region import region
from negotiation.models import Hospital, Role
from negotiation.models.names import Alphabetical, Folded, alphabetical, folded
from tests.actions.accounts.support import together
from tests.cast import PASSWORD, person, refused
from tests.guards.world import client_of

pytestmark = pytest.mark.both_databases

IN_ORDER = ["Álava", "alcorcón", "Ávila", "Canuto", "Cañada", "Caos", "de Jaén", "Écija", "Zamora"]


@pytest.mark.parametrize("typed", ["Ángel", "ángel", "ÁNGEL", "A\u0301ngel", "angel"])
def test_an_administrator_called_angel_logs_in(db, client, typed):
    people.create_first_administrator(username="Ángel", name="Dirección General", password=PASSWORD)
    assert client.post("/accounts/login/", {"username": typed, "password": PASSWORD}).status_code == 302
    assert logins.counter_name(typed) == logins.counter_name("Ángel")
    with refused("username"):
        people.unsaved_account(username=typed, name="Otro", email="", password=PASSWORD)


def test_a_mention_finds_them_however_it_is_typed(cast):
    angel = person("Ángel", Role.OBSERVER, cast.hospital)
    for text in ("@ÁNGEL", "@angel", "@A\u0301ngel"):
        thread = threads.start_thread(actor=cast.management, proposal=cast.shared(), text=text)
        assert list(thread.comments.get().mentions.all()) == [angel]


def test_the_database_and_python_agree_on_every_letter(cast):
    letters = "".join(map(chr, [*range(1, 0x530), *range(0x1E00, 0x1F00), 0xFB01, 0xFF21, 0x9662]))
    keys = Hospital.objects.values_list(Folded(Value(letters)), Alphabetical(Value(letters))).first()
    assert keys == (folded(letters), alphabetical(letters))


def test_names_sort_as_in_a_spanish_dictionary(cast):
    for number, name in enumerate(reversed(IN_ORDER)):
        cast.open(Hospital.objects.create(code=f"N{number}", name=name), 2030)
        person(f"n{number}", Role.OBSERVER, name=name)
    client = client_of(cast, "administration")
    assert sorted(IN_ORDER, key=alphabetical) == IN_ORDER
    assert [talks.hospital.name for talks in access.negotiations(cast.auditor).filter(year=2030)] == IN_ORDER
    for page in (reverse("hospitals"), reverse("people"), reverse("api:hospital-list")):
        text = client.get(page).text
        assert sorted(IN_ORDER, key=text.index) == IN_ORDER, page


@pytest.mark.parametrize(
    ("sought", "found"), [("ÁVILA", 1), ("avila", 1), ("cañ", 2), ("%", 0), ("_", 0), ("\\", 0)]
)
def test_a_search_ignores_case_and_accents(cast, sought, found):
    Hospital.objects.bulk_create(
        Hospital(code=f"N{number}", name=name) for number, name in enumerate(IN_ORDER)
    )
    answer = client_of(cast, "administration").get(reverse("api:hospital-list"), {"name": sought})
    assert answer.json()["count"] == found


@pytest.mark.parametrize(
    "name", ["Hospital Comarcal", "HOSPITAL  COMARCAL.", "Hóspital Comarcal", "Hospital\u200b Comarcal"]
)
def test_two_hospitals_cannot_share_a_name(cast, name):
    with refused("name"):
        region.add_hospital(actor=cast.administration, code="BIS", name=name)
    with refused("name"):
        region.change_hospital(actor=cast.administration, hospital=cast.other_hospital, code="UNI", name=name)
    assert region.change_hospital(actor=cast.administration, hospital=cast.hospital, code="COM", name=name)


def test_twins_from_before_can_still_be_edited(cast):
    twin = Hospital.objects.create(code="BIS", name=cast.hospital.name)
    assert (
        region.change_hospital(actor=cast.administration, hospital=twin, code="TER", name=twin.name).code
        == "TER"
    )


def test_of_two_twins_added_at_once_one_is_refused(transactional_db, cast):
    acts = [
        lambda code=code: region.add_hospital(actor=cast.administration, code=code, name="Nuevo")
        for code in "AB"
    ]
    assert together(*acts) == ["done", "refused"]
