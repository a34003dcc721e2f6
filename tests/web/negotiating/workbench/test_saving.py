import json
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from lxml import html

from negotiation.actions.negotiating import locks
from negotiation.models import Role
from tests.cast import example, person


@pytest.fixture
def draft(cast, client):
    client.force_login(cast.management)
    return cast.draft()


def post(client, draft, body):
    address = reverse("workbench_save", args=[draft.pk])
    return client.post(address, body, "application/json", headers={"accept-language": "en"})


def save(client, draft, **changes):
    edit = {"editor": str(draft.author_id), "version": draft.version, "revision": draft.revision}
    return post(
        client, draft, json.dumps(edit | {"title": draft.title, "scenario": draft.scenario} | changes)
    )


def page_data(client, draft):
    page = html.fromstring(client.get(reverse("workbench", args=[draft.pk])).content)
    return json.loads(page.get_element_by_id("workbench-data").text)


def test_an_edit_is_stored_and_answered_with_its_own_results(client, draft):
    answer = save(client, draft, scenario=example(budget=19_500_000), title="More").json()
    draft.refresh_from_db()
    assert (answer["outcome"], answer["version"], draft.title) == ("saved", 2, "More")
    assert 19_490_000 < draft.total <= 19_500_000
    assert f"{draft.total:,}" in answer["slots"]["summary"]
    assert f"{draft.total:,}" in answer["slots"]["contract"]
    assert {code: cases for code, cases, *_ in answer["lines"]} == draft.result["plan"]["cases"]


def test_faults_are_named_by_path_and_nothing_is_stored(client, draft):
    scenario = example()
    scenario["lines"][3]["min"] = 9000
    scenario["wards"][0]["beds"] = -1
    answer = save(client, draft, scenario=scenario).json()
    assert {problem["path"] for problem in answer["problems"]} == {"lines[3].min", "wards[0].beds"}
    draft.refresh_from_db()
    assert draft.version == 1


def test_a_level_of_the_administration_cannot_be_edited(client, cast):
    locks.set_lock(
        actor=cast.administration, negotiation=cast.negotiation, goal="budget", level=Decimal(19_000_000)
    )
    client.force_login(cast.management)
    answer = save(client, cast.draft(), scenario=example(budget=20_000_000)).json()
    assert [problem["path"] for problem in answer["problems"]] == ["goals.budget"]


def test_a_repeated_save_is_the_same_save_and_a_different_one_gets_the_stored_draft(client, draft):
    assert [save(client, draft, title="First").json()["version"] for _ in range(2)] == [2, 2]
    answer = save(client, draft, title="Second").json()
    assert (answer["outcome"], answer["version"], answer["draft"]["title"]) == ("conflict", 2, "First")


def test_a_colleague_who_logs_in_at_an_open_page_saves_nothing_of_it(client, cast, draft):
    theirs = page_data(client, draft)["unsaved"]
    client.force_login(person("colleague", Role.MANAGEMENT, cast.hospital))
    assert save(client, draft, title="Typed by another").json() == {"outcome": "ended"}
    assert not set(page_data(client, draft)["unsaved"].values()) & set(theirs.values())


@pytest.mark.parametrize(
    "body", ["", "[]", "{}", b"\xff\xfe\x00", "[" * 100_000, '{"version": ' + "9" * 5000 + "}"], ids=range(6)
)
def test_a_body_that_is_no_edit_is_refused(client, draft, body):
    assert post(client, draft, body).status_code == 400


@pytest.mark.parametrize(
    ("changes", "outcome"),
    [
        ({"title": "a\x00"}, "faulty"),
        ({"title": "\ud800"}, "faulty"),
        ({"title": "x" * 201}, "faulty"),
        ({"scenario": {}}, "faulty"),
        ({"scenario": example() | {"\ud800": float("nan")}}, "faulty"),
        ({"scenario": example(budget="9" * 400)}, "faulty"),
        ({"version": 10**30, "title": "New"}, "conflict"),
    ],
    ids=range(7),
)
def test_odd_values_are_answered_and_not_stored(client, draft, changes, outcome):
    assert save(client, draft, **changes).json()["outcome"] == outcome
    draft.refresh_from_db()
    assert draft.version == 1


def test_only_the_drafts_role_reaches_it(client, cast, draft):
    for stranger in (
        cast.direction,
        cast.observer,
        cast.administration,
        cast.other_management,
        cast.superuser,
    ):
        client.force_login(stranger)
        assert client.get(reverse("workbench", args=[draft.pk])).status_code == 404
        assert save(client, draft).status_code == 404
        assert save(client, draft, editor=str(stranger.pk)).status_code == 404


def test_a_shared_proposal_has_no_workbench(client, cast):
    shared = cast.shared()
    client.force_login(cast.management)
    assert client.get(reverse("workbench", args=[shared.pk])).url == reverse("proposal", args=[shared.pk])
    assert save(client, shared, title="Late").json()["outcome"] == "refused"


def test_queries_do_not_grow_with_lines(client, cast, draft):
    counts = []
    client.get(reverse("workbench", args=[draft.pk]))
    for one in (draft, cast.draft(scenario=example("temple"))):
        with CaptureQueriesContext(connection) as queries:
            client.get(reverse("workbench", args=[one.pk]))
            save(client, one, title="Changed")
        counts.append(len(queries))
    assert counts[0] == counts[1]
