import datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from negotiation import access
from negotiation.access.follow_up.due import months_due
from negotiation.access.guidance.progress import progress
from negotiation.actions.negotiating import amendments, locks, negotiations
from negotiation.models import Administration, Hospital, Membership, Negotiation, Role, Ward
from negotiation.paging import chain
from tests.actions.hospitals.imports.support import import_activity
from tests.cast import person
from tests.returns import send_months, signed_year
from tests.settling import propose
from tests.sheets.support import DRG_SUMMARY


@pytest.fixture
def today(monkeypatch):
    def move_to(year, month):
        monkeypatch.setattr(timezone, "localdate", lambda *_: datetime.date(year, month, 15))

    move_to(2026, 3)
    return move_to


def pending(reader):
    return [
        (str(item.title), item.url) for item in reader.get("home").context["checklist"] if not item.is_done
    ]


def test_the_administrations_checklist_leads_to_a_negotiation_and_goes_away(acting):
    user = person("first", Role.ADMINISTRATION)
    reader = acting(user)
    assert [url for _title, url in pending(reader)] == ["/administration/", "/hospitals/new/", "", ""]
    Administration.objects.create(name="Servicio de Salud")
    hospital = Hospital.objects.create(code="COM", name="Comarcal")
    assert [url for _title, url in pending(reader)] == [
        f"/people/hospitals/{hospital.pk}/invite/",
        "/negotiations/new/",
    ]
    person("manager", Role.MANAGEMENT, hospital)
    negotiations.open_negotiation(actor=user, hospital=hospital, year=2027, medical_price=9, surgical_price=9)
    assert "First steps" not in reader.get("home").text


def test_each_hospital_role_has_its_own_checklist(cast, acting):
    Membership.objects.filter(user=cast.other_direction).delete()
    assert pending(acting(cast.other_management))[0][0] == "Invite the medical direction"
    assert pending(acting(cast.observer)) == pending(acting(cast.auditor)) == []
    direction = acting(cast.direction)
    assert [direction.client.get(url).status_code for _title, url in pending(direction)] == [200] * 3

    ward = Ward.objects.create(hospital=cast.hospital, code="P1", name="Planta 1", beds=10)
    import_activity(cast, DRG_SUMMARY, wards={"MIR": ward})
    cast.draft()
    Hospital.objects.update(tax_number="Q0000000J")
    assert pending(acting(cast.management)) == []
    # Management's draft is a secret from the medical direction.
    assert [title for title, _url in pending(direction)] == ["Draft the first proposal"]


def test_a_hospital_that_offered_without_its_data_is_not_nagged(cast, acting):
    cast.offer()
    assert pending(acting(cast.management)) == []


@pytest.mark.both_databases
def test_a_year_goes_through_its_stages(cast, acting, today):
    year, reader = cast.open(cast.hospital, 2026), acting(cast.observer)

    def stands():
        (row,) = progress(cast.observer).filter(pk=year.pk)
        assert (row.stage == "late") == bool(months_due(Negotiation.objects.filter(pk=year.pk)))
        return row.stage

    def line():
        return " ".join(phase.state for phase in reader.get("negotiation_history", year).context["phases"])

    assert (stands(), line()) == ("talks", "current ahead ahead ahead")
    agreement = cast.agreement(cast.offer(negotiation=year))
    assert (stands(), line()) == ("signing", "done current ahead ahead")
    cast.sign(agreement, *cast.signers(year))
    today(2026, 1)
    assert stands() == "signed"
    today(2026, 3)
    send_months(cast, year, [1, 3])
    assert (stands(), line()) == ("late", "done done current ahead")
    send_months(cast, year, [2])
    assert stands() == "following"
    amendment = amendments.open_amendment(
        actor=cast.management, negotiation=year, reason="Más cataratas", effective_month=4
    )
    assert stands() == "amending"
    amendments.abandon_amendment(actor=cast.management, amendment=amendment, reason="No hace falta")
    today(2027, 2)
    assert stands() == "late"
    send_months(cast, year, range(4, 13))
    assert (stands(), line()) == ("to_settle", "done done done current")
    assert "12 of 12 months sent" in reader.get("settlement", year).text
    settlement = propose(cast, year)
    assert stands() == "settling"
    cast.sign(settlement, *cast.signers(year))
    assert (stands(), line()) == ("settled", "done done done done")


def test_a_cancelled_negotiation_has_no_next_step(cast, acting):
    negotiations.cancel_negotiation(actor=cast.administration, negotiation=cast.negotiation, reason="Error")
    page = acting(cast.management).get("negotiation", cast.negotiation)
    assert "Next step" not in page.text
    assert "History" in page.text


@pytest.mark.both_databases
def test_three_years_at_a_glance(cast, acting, today):
    signed_year(cast, 2025)
    this_year = signed_year(cast, 2026)

    own = acting(cast.observer).get("home").context["years"]
    assert [(each["year"], each["negotiation"].stage) for each in own] == [
        ("2025", "signed"),
        ("2026", "late"),
        ("2027", "talks"),
    ]
    region = acting(cast.auditor)
    assert [
        ([(stage, count) for stage, _label, count in each["counts"]], each["unopened"])
        for each in region.get("home").context["years"]
    ] == [([("signed", 1)], 1), ([("late", 1)], 1), ([("talks", 2)], 0)]
    assert list(region.get("home", year=2026, stage="late").context["page"]) == [this_year]
    assert list(acting(cast.other_management).get("home", stage="late").context["page"]) == []
    assert len(region.get("home", year="9" * 30, stage="<b>").context["page"]) == 4


@pytest.mark.both_databases
def test_home_and_inbox_fetch_one_page_however_many_hospitals_wait(cast, acting, monkeypatch):
    def add(numbers):
        for number in numbers:
            talks = cast.open(Hospital.objects.create(code=f"H{number}", name=f"Hospital {number:02}"))
            talks.rounds.update(turn="administration")

    def cost(route):
        loaded.clear()
        with CaptureQueriesContext(connection) as queries:
            reader.get(route)
        return len(queries), len(loaded)

    loaded, reader, load = [], acting(cast.administration), Negotiation.from_db
    monkeypatch.setattr(Negotiation, "from_db", lambda *row: loaded.append(row) or load(*row))
    add(range(21))
    reader.get("home")
    few = cost("home"), cost("inbox")
    add(range(21, 45))

    assert (cost("home"), cost("inbox")) == few
    assert reader.get("home").context["more_steps"] == 40
    last = reader.get("inbox", tasks=3).context["awaiting"]
    assert [step.negotiation.hospital.code for step in last] == ["H40", "H41", "H42", "H43", "H44"]


def test_one_person_is_asked_for_what_their_role_at_each_hospital_owes(cast):
    Membership.objects.create(user=cast.management, hospital=cast.other_hospital, role=Role.OBSERVER)
    assert [owed.negotiation for owed in access.awaiting(cast.management)] == [cast.negotiation]


@pytest.mark.both_databases
def test_steps_come_back_with_the_conditions(cast):
    cast.offer()
    lock = cast.lock()
    assert access.awaiting(cast.administration)[0].step == "redo"
    locks.lift_lock(actor=cast.administration, lock=lock)
    assert access.awaiting(cast.administration)[0].step == "answer"


def test_a_chain_is_sliced_as_the_list_would_be():
    joined, whole = chain(([1, 2], str), ([], str), ([3, 4, 5], str)), list("12345")
    assert list(joined) == whole
    assert all(joined[start:stop] == whole[start:stop] for start in range(7) for stop in range(7))


def test_past_a_hundred_nothing_is_counted_and_every_page_is_still_reached(cast, acting, monkeypatch):
    monkeypatch.setattr("negotiation.access.negotiating.turns.FIRST_BATCH", 8)
    for number in range(130):
        talks = cast.open(Hospital.objects.create(code=f"H{number:03}", name=f"Hospital {number:03}"))
        talks.rounds.update(turn="administration" if number % 10 else "hospital")
    reader = acting(cast.administration)

    assert "Many more in your inbox" in reader.get("home").text
    pages = [reader.get("inbox", tasks=number).context for number in range(1, 7)]
    assert [page["awaiting_count"] for page in pages] == ["99+", "99+", "99+", "99+", "100+", 117]
    codes = [step.negotiation.hospital.code for page in pages for step in page["awaiting"]]
    assert codes == [f"H{number:03}" for number in range(130) if number % 10]

    assert acting(cast.auditor).get("inbox").context["unread_count"]() == "99+"
    changes = [acting(cast.auditor).get("inbox", page=number).context["page"] for number in range(1, 6)]
    assert [page.has_next() for page in changes] == [True, True, True, True, False]
    assert len({row.pk for page in changes for row in page}) == cast.auditor.notifications.count()
