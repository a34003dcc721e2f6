import pytest

from negotiation.actions.accounts import tokens
from negotiation.errors import Invalid
from negotiation.models import User
from negotiation.models.accounts.credentials import Token
from negotiation.models.accounts.people import Preferences

NEW = "otra frase bastante larga"


def test_saves_name_language_and_wish_for_mail(person, log_in, settings):
    settings.MAIL_ENABLED = True
    log_in().client.post("/accounts/", {"name": " Dirección\n Médica ", "language": "es"})
    person.refresh_from_db()
    assert (person.name, person.language) == ("Dirección Médica", "es")
    assert not Preferences.of(person).wants_mail


def test_without_mail_the_wish_for_it_is_kept(person, log_in):
    log_in().client.post("/accounts/", {"name": "Gerencia"})
    assert Preferences.of(person).wants_mail


@pytest.mark.parametrize("name", ["", "a\0", "a\x1b[0m", "a\u202eb", "x" * 151])
def test_a_faulty_name_changes_nothing(person, log_in, name):
    response = log_in().client.post("/accounts/", {"name": name, "language": "en"})
    assert list(response.context["form"].errors) == ["name"]
    person.refresh_from_db()
    assert (person.name, person.language) == ("Gerencia de prueba", "")


def test_a_new_password_ends_the_other_sessions(person, log_in, password):
    client, other = log_in().client, log_in().client
    client.post("/accounts/password/", {"password": password, "new_password": NEW, "repeated_password": NEW})
    assert [browser.get("/accounts/").status_code for browser in (client, other)] == [200, 302]
    assert [log_in(password=typed).status_code for typed in (password, NEW)] == [200, 302]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"password": "wrong"}, "password"),
        ({"repeated_password": "something else entirely"}, "repeated_password"),
        ({"new_password": "corta", "repeated_password": "corta"}, "new_password"),
        (
            {"new_password": "ana@hospital.example", "repeated_password": "ana@hospital.example"},
            "new_password",
        ),
    ],
)
def test_a_refused_password_leaves_the_old_one(person, log_in, password, change, field):
    data = {"password": password, "new_password": NEW, "repeated_password": NEW} | change
    assert list(log_in().client.post("/accounts/password/", data).context["form"].errors) == [field]
    assert log_in().status_code == 302


def test_a_token_is_shown_once_and_stored_hashed(person, log_in, password):
    client = log_in().client
    client.post("/accounts/tokens/new/", {"name": "Script", "password": "wrong"})
    assert not Token.objects.exists()
    issued = client.post("/accounts/tokens/new/", {"name": "Script", "password": password})
    secret = issued.context["secret"]
    assert secret in issued.text
    assert "no-store" in issued["Cache-Control"]
    again = client.post("/accounts/tokens/new/", {"name": "Script", "password": password})
    elsewhere = [
        again.text,
        client.get("/accounts/tokens/").text,
        Token.objects.values().get(),
        {**client.session},
    ]
    assert secret[3:-4] not in str(elsewhere)
    assert tokens.user_for_token(secret) == person
    assert Token.objects.get().last_used_at


def test_only_its_owner_revokes_a_token(person, log_in, password):
    User.objects.create_user("colleague", password=password)
    token, secret = tokens.issue_token(actor=person, name="Script")
    address = f"/accounts/tokens/{token.pk}/revoke/"
    assert log_in("colleague").client.post(address).status_code == 404
    assert log_in().client.get(address).status_code == 200
    assert tokens.user_for_token(secret) == person
    log_in().client.post(address)
    assert tokens.user_for_token(secret) is None


@pytest.mark.parametrize("secret", ["", "cp_", "cp_" + "0" * 64, "\ud800", "\0"])
def test_anything_else_is_no_token(person, secret):
    tokens.issue_token(actor=person, name="Script")
    assert tokens.user_for_token(secret) is None


def test_tokens_are_limited_in_number(person):
    for number in range(20):
        tokens.issue_token(actor=person, name=f"Script {number}")
    with pytest.raises(Invalid, match="20"):
        tokens.issue_token(actor=person, name="One more")
