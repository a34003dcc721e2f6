import pytest
from django.test import Client

MINUTE = 60


def test_an_idle_session_ends_and_says_why(person, log_in, clock):
    client = log_in().client
    clock(31 * MINUTE)
    response = client.get("/accounts/tokens/", follow=True)
    assert response.redirect_chain == [("/accounts/login/?next=/accounts/tokens/", 302)]
    assert "Your session ended because it was idle" in response.text


def test_working_keeps_a_session_alive(person, log_in, clock):
    client = log_in().client
    for _ in range(3):
        clock(25 * MINUTE)
        assert client.get("/accounts/").status_code == 200


def test_polling_does_not_keep_a_session_alive(person, log_in, clock):
    client = log_in().client
    statuses = []
    for _ in range(3):
        clock(14 * MINUTE)
        statuses.append(client.get("/accounts/", headers={"X-Background": "1"}).status_code)
    assert statuses == [200, 200, 401]


@pytest.mark.parametrize(
    "headers",
    [
        {"HX-Request": "true"},
        {"Sec-Fetch-Mode": "cors"},
        {"Accept": "application/json"},
        {"X-CSRFToken": "x"},
    ],
)
def test_a_script_gets_401_and_no_page(db, client, headers):
    response = client.post("/accounts/", headers=headers)
    assert (response.status_code, response.content) == (401, b"")


def test_a_form_sent_too_late_leads_back_to_its_page(db, client):
    response = client.post("/accounts/password/", headers={"Referer": "http://testserver/accounts/?a=1"})
    assert response.url == "/accounts/login/?next=/accounts/%3Fa%3D1"


@pytest.mark.parametrize(
    ("accepted", "spoken"),
    [("en-GB", "en"), ("es-MX", "es"), ("eu, en;q=0.5", "en"), ("fr", "es"), ("", "es")],
)
def test_the_browser_decides_the_language(person, log_in, accepted, spoken):
    client = Client(headers={"Accept-Language": accepted})
    assert client.get("/accounts/login/")["Content-Language"] == spoken
    log_in(client=client)
    assert client.get("/accounts/")["Content-Language"] == spoken


def test_a_chosen_language_follows_the_person_until_they_give_it_up(person, log_in):
    first = log_in().client
    assert first.post("/accounts/language/", {"language": "es", "next": "/accounts/"}).url == "/accounts/"
    assert log_in().client.get("/accounts/")["Content-Language"] == "es"
    response = first.post("/accounts/", {"name": person.name, "language": ""}, follow=True)
    assert response["Content-Language"] == "en"
    assert "Your account is saved." in response.text


def test_a_stranger_can_choose_a_language_that_exists(db, client):
    for language in ("en", "xx"):
        client.post("/accounts/language/", {"language": language})
    assert client.get("/accounts/login/")["Content-Language"] == "en"
