import io
import re
from datetime import datetime, timedelta

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.core.management import CommandError, call_command
from django.test import Client

from negotiation.actions.accounts import invitations, recovery, second_factor, tokens
from negotiation.actions.messages import links, mail
from negotiation.models import Event, Role
from negotiation.operations import installation

NEW = {"new_password": "otra frase bastante larga", "repeated_password": "otra frase bastante larga"}
ENGLISH = {"Accept-Language": "en"}


def link_in(text):
    return re.search(r"/accounts/[\w/]+\?key=[\w.-]+", text)[0]


def invitation_link(cast, email):
    sent = invitations.invite(actor=cast.management, hospital=cast.hospital, email=email, role=Role.OBSERVER)
    return link_in(links.invitation_link(sent))


def operator(*arguments):
    output = io.StringIO()
    call_command("recover_account", *arguments, stdout=output)
    return link_in(output.getvalue())


@pytest.fixture
def ask_for_reset(settings, mailoutbox):
    settings.MAIL_ENABLED, settings.SITE_URL = True, "https://contratos.example"

    def ask(name):
        response = Client(headers=ENGLISH).post("/accounts/reset/", {"username": name}, follow=True)
        mail.deliver_due_mail()
        return [str(message) for message in response.context["messages"]]

    return ask


def test_a_newcomer_makes_an_account_and_is_logged_in(cast, client, log_in):
    link = invitation_link(cast, "nueva@example.org")
    assert [client.get(link).status_code for _ in range(2)] == [200, 200]
    weak = client.post(link, {"name": "Intervención", **dict.fromkeys(NEW, "corta")})
    assert list(weak.context["form"].errors) == ["new_password"]
    assert client.post(link, {"name": "Intervención", **NEW}).url == "/"
    assert client.get("/people/").context["hospital"] == cast.hospital
    assert Client().get(link).status_code == 404
    assert log_in("nueva@example.org", NEW["new_password"]).status_code == 302


def test_a_newcomer_meets_a_required_second_factor(cast, client, settings):
    settings.REQUIRE_SECOND_FACTOR = True
    response = client.post(invitation_link(cast, "nueva@example.org"), {"name": "Intervención", **NEW})
    assert response.url == "/accounts/login/code/"
    assert client.get("/people/").status_code == 302


def test_a_link_looks_the_same_whether_or_not_the_address_has_an_account(cast):
    def seen(email):
        link, client = invitation_link(cast, email), Client()
        page = client.get(link).text.replace(email, "").replace(link.partition("=")[2], "")
        return re.sub(r'value="\w{64}"', "", page), client.post(link, {"name": "Visita", **NEW}).url

    assert seen(cast.other_direction.email) == seen("nobody@example.org")


def test_someone_logged_in_accepts_only_their_own_invitation(cast, client):
    link = invitation_link(cast, cast.other_direction.email)
    for user, status, places in [(cast.other_management, 200, 1), (cast.other_direction, 302, 2)]:
        client.force_login(user)
        assert (client.post(link).status_code, user.memberships.count()) == (status, places)


def test_a_reset_link_works_once_and_ends_what_was_open(person, log_in, ask_for_reset, mailoutbox, client):
    session, (_, secret) = log_in().client, tokens.issue_token(actor=person, name="Script")
    for _ in range(5):
        log_in(password="wrong")
    assert ask_for_reset(person.email) == ask_for_reset("nobody@example.org")
    (letter,) = mailoutbox
    link = link_in(letter.body)
    assert f"https://contratos.example{link}" in letter.body
    assert client.post(link, dict.fromkeys(NEW, "corta")).status_code == 200
    assert [client.post(link, NEW).status_code for _ in range(2)] == [302, 404]
    assert session.get("/accounts/").status_code == 302
    assert tokens.user_for_token(secret) is None
    assert log_in(password=NEW["new_password"]).url == "/"


def test_a_reset_link_expires(person, client, monkeypatch):
    link = link_in(links.reset_link(person))
    assert client.get(link).status_code == 200
    soon = datetime.now() + timedelta(hours=2, seconds=2)  # noqa: DTZ005
    monkeypatch.setattr(default_token_generator, "_now", lambda: soon)
    assert client.get(link).status_code == 404


@pytest.mark.parametrize("page", ["/accounts/reset/new/", "/accounts/invitation/"])
@pytest.mark.parametrize("key", ["", "1.", "9" * 40 + ".a-b", "\0.\0", "1.é-é", "1." + "z" * 70 + "-a"])
def test_any_other_key_is_a_dead_link(person, client, page, key):
    assert client.get(page, {"key": key}).status_code == 404


def test_a_reset_does_not_get_round_the_second_factor(person, phone, client, log_in):
    client.post(link_in(links.reset_link(person)), NEW)
    assert client.get("/accounts/").status_code == 302
    assert log_in(password=NEW["new_password"]).url == "/accounts/login/code/"


def test_nobody_is_flooded_with_reset_mail(person, ask_for_reset, mailoutbox):
    assert len({tuple(ask_for_reset("ana")) for _ in range(6)}) == 1
    assert len(mailoutbox) == recovery.RESETS_PER_HOUR


def test_without_mail_the_page_names_the_ways_out(db, client):
    assert "which runs this installation" in client.get("/accounts/reset/", headers=ENGLISH).text


def test_the_operator_recovers_an_account_in_sight_of_its_hospital(
    cast, client, log_in, make_phone, monkeypatch
):
    monkeypatch.setattr(installation, "require_ready", lambda: None)
    phone = make_phone(second_factor.new_key())
    second_factor.enrol(actor=cast.direction, key=phone.key, code=phone.next_code())
    operator("direction")
    assert second_factor.has_second_factor(cast.direction)
    client.post(operator("direction@example.org", "--second-factor"), NEW)
    assert log_in("direction", NEW["new_password"]).url == "/"
    told = Event.objects.get(kind="second_factor_removed").notifications.values_list(
        "user__username", flat=True
    )
    assert set(told) == {"management", "direction", "observer"}
    with pytest.raises(CommandError, match="No open account"):
        operator("nobody")


def test_with_no_mail_server_a_forgetful_person_is_told_whom_to_ask(cast, client, settings):
    assert (
        "IT service of <strong>Servicio de Salud"
        in client.get("/accounts/reset/", headers={"Accept-Language": "en"}).text
    )
    settings.HELP_CONTACT = "Soporte, extensión 4400"
    assert "Soporte, extensión 4400" in client.get("/accounts/reset/").text
