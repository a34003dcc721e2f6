"""What holds for every call: who may make it, its limits, its pages and its errors."""

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django_otp.plugins.otp_totp.models import TOTPDevice

from negotiation import access
from negotiation.actions.accounts.tokens import revoke_token
from negotiation.actions.messages import threads
from tests.cast import example

pytestmark = pytest.mark.both_databases


def refusal(response):
    assert set(response.json()) == {"code", "message", "problems"}
    return response.status_code, response.json()["code"]


def test_a_call_needs_a_valid_token(cast, api, client):
    caller = api(cast.management)
    caller.get("me/")
    revoke_token(actor=cast.management, token_id=caller.token.pk)

    assert refusal(caller.client.get("/api/v1/me/")) == (401, "bad_token")
    assert refusal(client.get("/api/v1/me/")) == (401, "not_authenticated")
    assert client.get("/api/v1/me/")["WWW-Authenticate"] == "Bearer"


def test_a_session_writes_only_with_its_csrf_token(cast):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(cast.management)
    browser.get("/api/v1/docs/")
    path = "/api/v1/inbox/notifications/read-all/"

    assert refusal(browser.post(path, {}, "application/json")) == (403, "csrf_failed")
    token = {"X-CSRFToken": browser.cookies["csrftoken"].value}
    assert browser.post(path, {}, "application/json", headers=token).status_code == 204


def test_a_session_without_its_second_factor_reaches_nothing(cast, client):
    client.force_login(cast.management)
    TOTPDevice.objects.create(user=cast.management)

    assert refusal(client.get("/api/v1/me/")) == (401, "not_authenticated")


def test_messages_follow_the_accounts_language(cast, api):
    cast.management.language = "es"
    cast.management.save()

    [problem] = api(cast.management).post("solve/", {}, expect=400)["problems"]

    assert problem == {"path": "scenario", "code": "required", "message": "Este campo es requerido."}


@pytest.mark.parametrize("path", ["/api/", "/api/v2/me/", "/api/v1/me", "/api/v1/proposals/7/"])
@pytest.mark.parametrize("method", ["GET", "POST", "OPTIONS"])
def test_an_unknown_address_answers_in_json(db, method, path):
    assert refusal(Client(enforce_csrf_checks=True).generic(method, path)) == (404, "not_found")


@pytest.mark.parametrize(
    ("body", "options", "expected"),
    [
        ("{", {}, (400, "parse_error")),
        (b"\xff\xfe\xfd", {}, (400, "parse_error")),
        ('{"explain": NaN}', {}, (400, "parse_error")),
        ('{"explain": true, "explain": false}', {}, (400, "parse_error")),
        ("[" * 100_000, {}, (400, "parse_error")),
        ("9" * 5000, {}, (400, "parse_error")),
        ("null", {}, (400, "invalid")),
        ('{"\\ud800": 1}', {}, (400, "invalid")),
        ("explain=1", {"content_type": "application/x-www-form-urlencoded"}, (415, "unsupported_media_type")),
        (" " * (12 * 2**20 + 1), {}, (413, "too_large")),
        ("", {"headers": {"Transfer-Encoding": "chunked"}}, (411, "length_required")),
        ("{}", {"method": "PUT"}, (405, "method_not_allowed")),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_request_gets_the_one_error_shape(cast, api, body, options, expected):
    options = {"method": "POST", "content_type": "application/json"} | options

    assert refusal(api(cast.observer).client.generic(path="/api/v1/solve/", data=body, **options)) == expected


def test_problems_name_their_fields(cast, api):
    administration, path = api(cast.administration), f"negotiations/{cast.negotiation.pk}/"

    assert administration.faults("put", f"{path}clauses/", {"clauses": [{"title": "\0"}, {"txet": ""}]}) == [
        ("clauses[0].title", "null_characters_not_allowed"),
        ("clauses[0].text", "required"),
        ("clauses[1].txet", "unknown_key"),
    ]
    assert administration.faults("get", "proposals/?sied=hospital") == [("sied", "unknown_key")]
    assert administration.faults("get", "negotiations/?year=2026&year=2027") == [("year", "invalid")]
    assert administration.faults("get", "history/?since=0001-01-01T00:30") == [("since", "out_of_range")]


def test_a_fault_of_ours_is_logged_and_not_quoted(cast, api, monkeypatch, caplog):
    monkeypatch.setattr(access, "visible_hospitals", lambda user: {}["secret"])

    response = api(cast.management).client.get("/api/v1/hospitals/")

    assert refusal(response) == (500, "server_error")
    assert b"secret" not in response.content
    assert any(record.exc_info for record in caplog.records)


def test_seeing_and_being_allowed_are_checked_before_the_body(cast, api):
    path = f"proposals/{cast.shared().pk}/counter/"

    api(cast.administration).post(path, "{", expect=404)
    api(cast.observer).post(path, "{", expect=403)
    api(cast.direction).post(path, "{", expect=400)


def test_limits_count_each_person_over_tokens_and_sessions(cast, api, client, settings):
    settings.API_REQUESTS_PER_MINUTE, settings.API_HEAVY_REQUESTS_PER_MINUTE = 3, 1
    management, body = api(cast.management), {"scenario": example()}
    management.post("solve/", body)
    management.post("solve/", body, expect=429)
    management.get("me/")
    client.force_login(cast.management)

    response = client.get("/api/v1/me/")

    assert refusal(response) == (429, "too_many")
    assert 1 <= int(response["Retry-After"]) <= 60
    api(cast.direction).get("me/")


def test_lists_come_in_pages(cast, api):
    first = api(cast.auditor).get("hospitals/?page_size=1")
    second = api(cast.auditor).client.get(first["next"]).json()

    assert [page["results"][0]["code"] for page in (first, second)] == ["COM", "UNI"]
    assert (second["count"], second["next"]) == (2, None)
    assert api(cast.auditor).faults("get", "hospitals/?page_size=201") == [("page_size", "max_value")]
    assert api(cast.auditor).get("hospitals/?page=2", expect=404)["code"] == "not_found"


def test_queries_do_not_grow_with_rows(cast, api):
    caller = api(cast.administration)
    caller.get("me/")
    paths = ["negotiations", "proposals", "offers", "agreements", "contracts", "threads", "history"]
    paths += ["inbox/awaiting", "inbox/notifications"]

    def add_a_year(year):
        offer = cast.offer(negotiation=cast.open(cast.hospital, year))
        threads.start_thread(actor=cast.direction, proposal=offer.proposal, text="@auditor", audience="both")
        cast.signed(offer)
        cast.offer(negotiation=cast.open(cast.other_hospital, year))

    def count(path):
        with CaptureQueriesContext(connection) as queries:
            assert caller.get(f"{path}/")["results"]
        return len(queries)

    add_a_year(2020)
    few = {path: count(path) for path in paths}
    add_a_year(2021)

    assert {path: count(path) for path in few} == few


def test_a_browser_gets_a_page_with_links_and_users_text_escaped(cast, client):
    proposal = cast.draft(title='<script>"http://elsewhere.example/"</script>')
    client.force_login(cast.management)

    page = client.get("/api/v1/proposals/", headers={"Accept": "text/html,*/*"}).text

    assert f'<a href="http://testserver/api/v1/proposals/{proposal.pk}/">' in page
    assert "&lt;script&gt;" in page
    assert 'href="http://elsewhere' not in page
