import datetime
import uuid
from decimal import Decimal
from functools import partial

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone

from negotiation import access
from negotiation.access.follow_up import returns as lookups
from negotiation.access.follow_up.due import returns_owed
from negotiation.access.follow_up.years import year_so_far
from negotiation.actions.follow_up import returns
from negotiation.actions.follow_up.entries import MAX_LINES
from negotiation.actions.follow_up.forecasts import store_forecasts
from negotiation.actions.follow_up.reminders import remind_of_due_returns
from negotiation.actions.messages import threads
from negotiation.models import Event, Membership
from negotiation.models.follow_up.returns import MonthlyReturn, StoredForecast
from negotiation.wording.events import describe
from tests import settling
from tests.cast import refused
from tests.races import race  # noqa: F401
from tests.returns import PAST, send, send_months, signed_year

LINES = [{"code": "MIR-M", "cases": 10, "weight": "14.5", "stays": 60}]
MORE = [{"code": "MIR-M", "cases": 11, "weight": 16, "stays": 66}]


@pytest.fixture
def year(cast):
    return signed_year(cast)


@pytest.fixture
def today(monkeypatch):
    def set_to(*date):
        monkeypatch.setattr(timezone, "localdate", lambda *given: datetime.date(*date))

    return set_to


def told(user):
    return [describe(event) for event in access.events(user).filter(kind__startswith="return")][::-1]


def test_sending_a_month_again_adds_a_version_only_if_it_differs(cast, year):
    first = send(cast, year, 3, LINES)
    assert send(cast, year, 3, [LINES[0] | {"weight": 14.500000000001, "stays": "60.0"}]) == first
    assert send(cast, year, 3, MORE, note="Late coding").version == 2
    assert [each.version for each in lookups.returns(cast.auditor)] == [1, 2]
    assert year_so_far(cast.auditor, year).done["MIR-M"][:3] == (11, 16, 66)
    assert told(cast.auditor) == [
        "Management sent the return for March.",
        "Management corrected the return for March.",
    ]
    assert not lookups.returns(cast.other_management)


def test_only_management_sends_and_only_for_a_signed_contract(cast, year):
    attempt = partial(returns.send_return, month=1, lines=LINES)
    for actor, code in [
        (cast.direction, "forbidden"),
        (cast.administration, "forbidden"),
        (cast.other_management, "not_found"),
    ]:
        with refused(code):
            attempt(actor=actor, negotiation=year)
    with refused("not_signed"):
        attempt(actor=cast.management, negotiation=cast.negotiation)


def test_a_month_is_taken_once_it_has_begun(cast, year, today):
    today(PAST, 4, 1)
    for month in (0, 5, 13):
        with refused("month"):
            send(cast, year, month, LINES)
    send(cast, year, 4, LINES)
    assert year_so_far(cast.management, year).missing == [1, 2, 3]


def test_every_faulty_row_is_named_and_nothing_is_stored(cast, year):
    rows = [
        {"code": "A", "cases": -1},
        {"code": "B", "cases": "1.5"},
        {"code": "C", "cases": 1, "weight": "NaN"},
        {"code": "D", "cases": 1, "stays": "many"},
        {"code": "E", "cases": 0, "weight": 3},
        {"code": "E", "cases": 1},
        {"code": "\x00", "cases": 1},
        {"code": "F", "cases": None, "stays": 2},
    ]
    with refused("invalid") as raised:
        send(cast, year, 1, rows, uncoded=[{"service": "MIR", "cases": 10**8}])
    fields = ["cases", "cases", "weight", "stays", "cases", "code", "code", "cases"]
    paths = [f"lines[{index}].{field}" for index, field in enumerate(fields)]
    assert [problem.path for problem in raised.value.problems] == [*paths, "uncoded[0].cases"]
    for lines in ([], LINES * (MAX_LINES + 1)):
        with refused("lines"):
            send(cast, year, 1, lines)
    assert not MonthlyReturn.objects.exists()


def test_a_draft_is_secret_until_management_sends_what_it_saw(cast, year):
    save = partial(returns.save_draft, actor=cast.direction, negotiation=year, month=2)
    old, draft = save(lines=LINES), save(lines=MORE)
    seen_by = [
        who
        for who in vars(cast)
        if hasattr(getattr(cast, who), "username") and lookups.drafts(getattr(cast, who))
    ]
    assert (seen_by, told(cast.management)) == (["management", "direction"], [])
    send_drafts = partial(returns.send_drafts, actor=cast.management, negotiation=year)
    for ids in ([old.pk], [], [draft.pk, uuid.uuid4()]):
        with refused("stale"):
            send_drafts(ids=ids)
    with refused("forbidden"):
        send_drafts(actor=cast.direction, ids=[draft.pk])
    assert send_drafts(ids=[draft.pk]) == send_drafts(ids=[draft.pk]) == [2]
    assert (len(told(cast.auditor)), lookups.drafts(cast.management).count()) == (1, 0)
    assert save(lines=MORE) is None


def test_a_colleagues_change_is_not_replaced_unawares(cast, year):
    save = partial(returns.save_draft, negotiation=year, month=2, seen="")
    save(actor=cast.direction, lines=LINES)
    draft = save(actor=cast.direction, lines=LINES)
    with refused("stale"):
        save(actor=cast.management, lines=MORE)
    draft = save(actor=cast.management, lines=MORE, seen=str(draft.pk))
    with refused("not_found"):
        returns.discard_draft(actor=cast.administration, draft=draft)
    returns.discard_draft(actor=cast.direction, draft=draft)
    assert not lookups.drafts(cast.management)


@pytest.mark.both_databases
def test_the_database_keeps_every_version(cast, year):
    send(cast, year, 1, LINES)
    for write in (partial(MonthlyReturn.objects.update, entries=[]), MonthlyReturn.objects.all().delete):
        with pytest.raises(IntegrityError, match="immutable"), transaction.atomic():
            write()


@pytest.mark.both_databases
@pytest.mark.django_db(transaction=True)
def test_two_corrections_at_once_become_two_versions(cast, year, race):  # noqa: F811
    assert race(*(partial(send, cast, year, 1, lines) for lines in (LINES, MORE))) == ["done", "done"]
    assert [each.version for each in year.returns.all()] == [1, 2]


@pytest.mark.both_databases
def test_the_hospital_is_reminded_once_a_month_of_what_is_due(cast, year, today):
    signed_year(cast, PAST - 1)
    send_months(cast, year, [1])
    for day, reminders in [((3, 9), 0), ((3, 10), 1), ((3, 25), 1), ((4, 10), 2)]:
        today(PAST, *day)
        remind_of_due_returns()
        assert Event.objects.filter(kind="returns_due").count() == reminders
    assert told(cast.direction)[-1] == "The return for February and March is due."
    assert len(told(cast.administration)) == 1
    assert cast.management.notifications.filter(event__kind="returns_due").count() == 2
    assert returns_owed(cast.management) == [(year, [2, 3], [])]
    assert returns_owed(cast.direction) == returns_owed(cast.other_management) == []

    send_months(cast, year, [2, 3])
    returns.save_draft(actor=cast.direction, negotiation=year, month=1, lines=LINES)
    assert returns_owed(cast.management) == [(year, [], [1])]
    today(PAST + 1, 1, 10)
    remind_of_due_returns()
    assert told(cast.direction)[-1] == "The return for April to December is due."


def test_a_settled_year_takes_no_draft_and_awaits_none(cast):
    year = settling.ready_year(cast)
    draft = partial(returns.save_draft, actor=cast.direction, negotiation=year, month=1, lines=LINES)
    draft()
    cast.sign(settling.propose(cast, year), *cast.signers(year))
    assert returns_owed(cast.management) == []
    with refused("settled"):
        draft()


def test_a_thread_on_a_return_names_its_month(cast, year, today):
    start = partial(threads.start_thread, actor=cast.administration, text="Why?", audience="both")
    proposal = access.contract_in_force(cast.administration, year).proposal
    threads.resolve(actor=cast.observer, thread=start(proposal=proposal, month=5, line="PARTO"))
    assert told(cast.direction) == [
        "Administration commented on the return for May.",
        "Observer resolved a thread on the return for May.",
    ]
    with refused("month"):
        start(proposal=proposal, month=13)


def test_forecasts_are_stored_only_when_someone_can_read_them(cast, year):
    send_months(cast, year, [1], pace=Decimal("0.9"))
    store_forecasts()
    assert StoredForecast.objects.all().delete()[0] == 1
    Membership.objects.filter(hospital=None).delete()
    store_forecasts()
    assert not StoredForecast.objects.exists()
