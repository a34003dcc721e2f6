from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from negotiation.models import User


def is_in(client):
    return client.get("/accounts/").status_code == 200


@pytest.mark.parametrize("name", ["ana", " ANA ", "Ana@Hospital.example"])
def test_logs_in_by_username_or_address(person, log_in, name):
    response = log_in(name, next="/accounts/tokens/")
    assert response.url == "/accounts/tokens/"
    assert is_in(response.client)


def test_works_without_a_request_too(person, client, password):
    assert client.login(username="ana", password=password)
    assert is_in(client)


def test_a_wrong_password_and_an_unknown_name_get_one_answer(person, log_in):
    answers = [log_in("ana", "wrong"), log_in("nobody", "wrong")]
    errors = [answer.context["form"].errors for answer in answers]
    assert errors == [{"__all__": ["The username or the password is wrong."]}] * 2


@pytest.mark.parametrize("text", ["a\0b", "x" * 10_000, "", "İ" * 254])
def test_odd_input_is_a_faulty_form(person, log_in, text):
    assert log_in(text).context["form"].errors
    assert log_in("ana", text).context["form"].errors


@pytest.mark.parametrize(
    "target",
    ["https://other.example/", "//other.example", "/\\other.example", "account", "/a\nb", "/" + "a" * 20_000],
)
def test_never_leads_out_of_the_site(person, log_in, target):
    assert log_in(next=target).url == "/"


def test_logging_out_needs_a_post(person, log_in):
    client = log_in().client
    assert client.get("/accounts/logout/").status_code == 405
    assert is_in(client)
    client.post("/accounts/logout/")
    assert not is_in(client)


def test_five_failures_lock_that_name_at_that_address_only(person, log_in, password):
    User.objects.create_user("colleague", password=password)
    assert [log_in("Ana", "wrong").status_code for _ in range(5)] == [200, 200, 200, 200, 429]
    refused = log_in()
    assert (refused.status_code, refused["Retry-After"]) == (429, "900")
    assert "Try again in 15 minutes" in refused.text
    assert not is_in(refused.client)
    assert is_in(log_in("colleague").client)
    assert is_in(log_in(address="192.0.2.2").client)


def test_the_lock_out_ends_by_itself(person, log_in):
    for _ in range(5):
        log_in(password="wrong")
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert is_in(log_in().client)


def test_a_right_password_restarts_the_count(person, log_in):
    for _ in range(2):
        assert {log_in(password="wrong").status_code for _ in range(4)} == {200}
        assert is_in(log_in().client)


def test_a_colleague_cannot_lock_someone_out_of_their_usual_browser(person, log_in, password):
    User.objects.create_user("colleague", password=password)
    usual, colleagues = log_in().client, log_in("colleague").client
    usual.post("/accounts/logout/")
    for _ in range(40):
        refused = log_in(password="wrong", client=colleagues)
    assert refused.status_code == 429
    assert is_in(log_in(client=usual).client)
    assert is_in(log_in(address="192.0.2.2").client)


def test_the_usual_browser_is_limited_too(person, log_in):
    usual = log_in().client
    usual.post("/accounts/logout/")
    for _ in range(5):
        log_in(password="wrong", client=usual)
    assert log_in(client=usual).status_code == 429


def test_failures_from_many_addresses_add_up(person, log_in):
    for number in range(30):
        assert log_in(password="wrong", address=f"192.0.2.{number + 10}").status_code == 200
    assert log_in().status_code == 429


def test_sharing_an_address_gives_no_extra_guesses(person, log_in):
    User.objects.create_user("twin", person.email, "the twin's own password")
    twin = log_in(person.email, "the twin's own password").client
    assert twin.get("/accounts/").context["user"].username == "twin"
    for _ in range(4):
        log_in(person.email, "wrong", client=twin)
    log_in(person.email, "the twin's own password", client=twin)
    assert log_in(person.email, "wrong", client=twin).status_code == 429


def test_a_forwarded_address_counts_only_behind_a_proxy(person, log_in, settings):
    def fail_from(number):
        return log_in(password="wrong", client=Client(headers={"X-Forwarded-For": f"198.51.100.{number}"}))

    assert [fail_from(number).status_code for number in range(5)][-1] == 429
    settings.TRUSTED_PROXIES = 1
    assert fail_from(9).status_code == 200


def test_what_was_typed_is_neither_stored_nor_logged(db, log_in, caplog):
    log_in("typed-in-the-wrong-box", "typed-password", next="/accounts/invitation/?key=typed-key")
    assert "typed" not in str(AccessAttempt.objects.values().get()) + caplog.text
