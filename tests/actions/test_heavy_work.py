"""The server's one limit on heavy work. Nothing here waits by the clock."""

import io
import multiprocessing
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest
from django.contrib.auth.models import AnonymousUser
from django.urls import reverse

from negotiation.actions import heavy_work
from negotiation.actions.heavy_work import place_for
from negotiation.actions.signing import downloads
from negotiation.actions.signing.outside_signatures import add_signed_version
from negotiation.models import User
from tests.cast import example, refused
from tests.documents.sealed import CODE, pdf_of, sealed_contract
from tests.returns import send_months, signed_year

ANA, BLAS, CARMEN, DIEGO, EVA = (User(pk=number) for number in range(9001, 9006))


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """Two places, and pauses that take no time. A test may put what happens meanwhile in `sleep`."""
    pauses = []
    clock = SimpleNamespace(sleep=pauses.append, pauses=pauses)
    monkeypatch.setattr(heavy_work, "PLACES", 2)
    monkeypatch.setattr(heavy_work, "time", clock)
    return clock


def gets_in(user):
    try:
        with place_for(user):
            return True
    except heavy_work.Busy:
        return False


@contextmanager
def full():
    with place_for(ANA), place_for(BLAS):
        yield


def test_a_full_server_refuses_after_a_bounded_wait(clock):
    with full():
        assert not gets_in(CARMEN)
    assert sum(clock.pauses) == pytest.approx(heavy_work.SECONDS_TO_WAIT)
    assert gets_in(CARMEN)


def test_work_that_fails_gives_its_place_up():
    with pytest.raises(ZeroDivisionError), full():
        raise ZeroDivisionError
    with full():
        assert not gets_in(CARMEN)


def test_one_person_cannot_take_every_place():
    with place_for(ANA):
        assert (gets_in(ANA), gets_in(BLAS)) == (False, True)


def test_strangers_share_one_place_and_never_wait(clock):
    with place_for(AnonymousUser()):
        assert (gets_in(AnonymousUser()), gets_in(ANA)) == (False, True)
    assert clock.pauses == []


def test_whoever_waits_gets_the_place_that_is_freed(clock):
    with ExitStack() as others:
        others.enter_context(full())
        clock.sleep = lambda _: others.close()
        assert gets_in(CARMEN)


def test_only_two_wait_so_that_pages_keep_their_threads(clock):
    arriving, answers = [EVA, DIEGO], []

    def another_arrives(seconds):
        clock.pauses.append(seconds)
        if arriving:
            person = arriving.pop()
            before = len(clock.pauses)
            answers.append((person, gets_in(person), len(clock.pauses) > before))

    clock.sleep = another_arrives
    with full():
        assert not gets_in(CARMEN)
    assert answers == [(EVA, False, False), (DIEGO, False, True)]


def test_processes_share_the_places_and_a_killed_one_frees_its_own():
    heavy_work.lock_file()
    forking = multiprocessing.get_context("fork")
    ours, theirs = forking.Pipe()

    def hold():
        with place_for(ANA):
            theirs.send("holding")
            theirs.recv()

    other = forking.Process(target=hold)
    other.start()
    theirs.close()
    try:
        assert ours.recv() == "holding"
        assert not gets_in(ANA)
        with place_for(BLAS):
            assert not gets_in(CARMEN)
    finally:
        other.kill()
        other.join()
    with full():
        assert not gets_in(CARMEN)


def test_pages_and_the_api_say_that_the_server_is_busy_and_still_serve_the_rest(cast, client):
    past = signed_year(cast)
    send_months(cast, past, [1])
    proposal = cast.shared()
    client.force_login(cast.management)
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    known = reverse("results_why", args=[proposal.pk])
    client.get(known)
    heavy = [
        reverse("contract_preview", args=[proposal.pk]),
        reverse("results_weights", args=[proposal.pk]),
        reverse("follow_up_report", args=[past.pk]),
        reverse("proposal_workbook", args=[proposal.pk]),
        f"/api/v1/proposals/{proposal.pk}/workbook/",
        reverse("consolidated_text", args=[past.pk]),
        reverse("settlement_workbook", args=[past.pk]),
        f"/api/v1/negotiations/{past.pk}/settlement-workbook/",
        f"/api/v1/proposals/{proposal.pk}/contract-preview/",
        f"/api/v1/negotiations/{past.pk}/follow-up-pdf/",
        f"/api/v1/negotiations/{past.pk}/follow-up-workbook/",
    ]

    def solve(explain):
        return client.post("/api/v1/solve/", {"scenario": example(), "explain": explain}, "application/json")

    with full():
        answers = [*map(client.get, heavy), solve(True)]
        light = [client.get(known), client.get(reverse("proposal", args=[proposal.pk])), solve(False)]

    assert {(each.status_code, each.get("Retry-After")) for each in answers} == {(429, "5")}
    assert "The server is busy" in answers[0].text
    assert "Too many attempts" not in answers[0].text
    assert answers[-1].json()["code"] == "busy"
    assert [each.status_code for each in light] == [200] * 3


def test_being_turned_away_uses_up_none_of_a_persons_documents(cast, monkeypatch):
    monkeypatch.setitem(downloads.RENDERINGS, "limit", 1)
    with full(), refused("busy"), downloads.rendering(cast.management):
        pass
    with downloads.rendering(cast.management):
        pass
    with refused("too_many"), downloads.rendering(cast.management):
        pass


def test_only_a_file_that_must_be_parsed_needs_a_place_to_be_verified(cast, client, monkeypatch):
    contract = sealed_contract(cast, monkeypatch)
    sealed = pdf_of(contract)
    longer = sealed + b"\n%%EOF\n"

    def verify(data):
        file = io.BytesIO(data)
        file.name = "contrato.pdf"
        return client.post(reverse("verify"), {"file": file}).status_code

    with place_for(AnonymousUser()):
        assert (verify(sealed), verify(longer)) == (200, 429)
        assert client.get(reverse("verify"), {"code": CODE}).status_code == 200
        client.force_login(cast.management)
        assert verify(longer) == 200
    with full(), refused("busy"):
        add_signed_version(actor=cast.management, contract=contract, data=longer)
