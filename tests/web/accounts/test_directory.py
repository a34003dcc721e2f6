"""Single sign-on, against a real provider."""

import socket
from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from django.contrib.auth import get_user
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from joserfc import jwt
from joserfc.jwk import OctKey, RSAKey

from negotiation.actions.accounts import account, directory, people, recovery, tokens
from negotiation.actions.accounts.identity import confirm_identity
from negotiation.actions.messages import links
from negotiation.models import Role, User
from negotiation.models.accounts.credentials import DirectoryAccount
from negotiation.models.messages.inbox import Mail
from negotiation.site import environment
from tests.actions.accounts.support import NEW, invite, join, seat_of
from tests.cast import PASSWORD, refused
from tests.provider import FAULTS

pytestmark = pytest.mark.usefixtures("provider")


def browser(user=None):
    client = Client(headers={"Accept-Language": "en"})
    if user:
        client.force_login(user)
    return client


def address_in(departure):
    return departure.get("Location") or departure["Refresh"].partition("url=")[2]


def answer(departure, **form):
    """The address to which the provider sends the browser back."""
    back = requests.post(address_in(departure), form, allow_redirects=False, timeout=10).headers["Location"]
    return urlsplit(back)._replace(scheme="", netloc="").geturl()


def through(departure, subject):
    return departure.client.get(answer(departure, sub=subject), follow=True)


def enter(subject, client=None, **query):
    return through((client or browser()).get(reverse("directory_login"), query), subject)


def prove(client, page, subject):
    return through(client.get(reverse("directory_prove"), {"next": page}), subject)


def who(response):
    return get_user(response.client)


def test_it_is_off_by_default(db, settings):
    settings.OIDC_ISSUER = environment.openid_provider()[0]
    assert "corporate account" not in browser().get("/accounts/login/").text
    assert "uses no corporate directory" in browser().get(reverse("directory_login"), follow=True).text


def test_an_address_alone_opens_nothing(cast, provider):
    provider.describe(
        "somebody", email=cast.direction.email, email_verified=True, preferred_username="direction"
    )
    page = enter("somebody")
    assert "has no access here" in page.text
    assert who(page).is_anonymous
    assert not DirectoryAccount.objects.exists()


def test_the_same_subject_at_another_issuer_is_somebody_else(cast):
    directory.tie(actor=cast.direction, person=directory.Person("https://former.example", "direction"))
    assert who(enter("direction")).is_anonymous


def test_a_person_ties_their_account_and_their_password_ends(cast, settings):
    settings.MAIL_ENABLED = True
    client, elsewhere = browser(cast.direction), browser(cast.direction)
    assert "password is wrong" in client.post(reverse("directory_tie"), {"password": "x"}).text
    assert (
        who(through(client.post(reverse("directory_tie"), {"password": PASSWORD}), "abc")) == cast.direction
    )
    assert get_user(elsewhere).is_anonymous
    assert not browser().login(username="direction", password=PASSWORD)
    recovery.request_reset(name="direction")
    assert not Mail.objects.filter(kind="password_reset").exists()
    with refused("no_password"):
        account.change_password(actor=cast.direction, new_password=PASSWORD)
    page = enter("abc", next="/inbox/")
    assert (who(page), page.request["PATH_INFO"]) == (cast.direction, "/inbox/")
    second = browser(cast.management).post(reverse("directory_tie"), {"password": PASSWORD})
    assert "already belongs to another account" in through(second, "abc").text


def test_a_newcomer_comes_by_invitation_and_still_awaits_consent(cast, provider):
    provider.describe("new", name="Nueva  Dirección", email="another@example.org")
    link = f"/accounts/invitation/?key={invite(cast.management, cast.hospital, role=Role.MEDICAL_DIRECTION)}"
    page = through(browser().post(link, {"directory": "1"}), "new")
    user = who(page)
    assert (user.name, user.email, user.has_usable_password()) == ("Nueva Dirección", NEW, False)
    assert "awaits consent" in page.text
    assert not user.memberships.exists()


def test_a_newcomer_whom_the_directory_does_not_name_is_asked_for_a_name(cast, provider):
    provider.describe("new", email="another@example.org")
    link = f"/accounts/invitation/?key={invite(cast.management, cast.hospital, role=Role.OBSERVER)}"
    page = through(browser().post(link, {"directory": "1"}), "new")
    assert page.request["PATH_INFO"] == reverse("account")
    assert "The directory gave no name for you" in page.text
    assert 'name="name"' in page.text


def test_someone_with_a_tied_account_accepts_with_it(cast, provider):
    provider.tie(cast.other_direction)
    link = f"/accounts/invitation/?key={invite(cast.management, cast.hospital, cast.other_direction.email)}"
    page = through(browser().post(link, {"directory": "1"}), "other_direction")
    assert "Accept the invitation" in page.text


def test_a_removed_person_is_told_and_can_be_invited_again(cast, provider):
    provider.tie(cast.observer)
    people.remove_member(actor=cast.management, membership=seat_of(cast.observer))
    page = enter("observer")
    assert "Management removed Observer" in page.text
    assert who(page).is_anonymous
    link = f"/accounts/invitation/?key={invite(cast.management, cast.hospital)}"
    assert who(through(browser().post(link, {"directory": "1"}), "observer")).email == NEW


@pytest.mark.parametrize("fault", ["issuer", "audience", "nonce", "expired"])
def test_a_faulty_token_logs_nobody_in(cast, provider, fault):
    provider.tie(cast.direction)
    provider.fault = FAULTS[fault]
    page = enter("direction")
    assert "answer is not valid" in page.text
    assert who(page).is_anonymous


@pytest.mark.parametrize("algorithm", ["RS256", "HS256"])
def test_a_token_that_the_provider_s_key_did_not_sign_is_refused(cast, provider, monkeypatch, algorithm):
    provider.tie(cast.direction)
    key, encode = RSAKey.generate_key() if algorithm == "RS256" else OctKey.generate_key(), jwt.encode
    monkeypatch.setattr(
        jwt, "encode", lambda header, claims, *_, **__: encode(header | {"alg": algorithm}, claims, key)
    )
    assert "answer is not valid" in enter("direction").text


def test_an_answer_serves_once_and_only_in_the_browser_that_asked(cast, provider):
    provider.tie(cast.direction)
    client = browser()
    back = answer(client.get(reverse("directory_login")), sub="direction")
    victim = browser()
    victim.get(reverse("directory_login"))
    assert who(victim.get(back)).is_anonymous
    assert who(client.get(back)) == cast.direction
    client.logout()
    assert who(client.get(back)).is_anonymous


def test_a_denial_and_a_dead_provider_are_explained(db, settings):
    client = browser()
    back = answer(client.get(reverse("directory_login")), action="deny")
    assert "did not confirm who you are" in client.get(back, follow=True).text
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        settings.OIDC_ISSUER = f"http://127.0.0.1:{unheard.getsockname()[1]}"
        assert "does not answer" in client.get(reverse("directory_login"), follow=True).text


def test_the_second_factor_still_applies(person, phone, provider):
    provider.tie(person)
    page = enter("ana")
    assert who(page).is_anonymous
    assert who(page.client.post(reverse("login_code"), {"code": phone.next_code()})) == person
    proof = prove(page.client, reverse("one_time_password"), "ana").context["proof"]
    with refused("code"):
        confirm_identity(user=person, password=proof)
    assert confirm_identity(user=person, password=proof, code=phone.next_code())["second_factor"]


@pytest.fixture
def signing(cast, provider):
    agreement = cast.agreement()
    provider.tie(cast.direction)
    return agreement, browser(cast.direction), reverse("sign", args=[agreement.pk])


def test_signing_makes_the_provider_ask_again(signing):
    agreement, client, page = signing
    form = {"terms_hash": agreement.terms_hash, "password": PASSWORD}
    assert "First confirm who you are" in client.post(page, form).text
    departure = client.get(reverse("directory_prove"), {"next": page})
    asked = parse_qs(urlsplit(address_in(departure)).query)
    assert (asked["prompt"], asked["max_age"], asked["code_challenge_method"]) == (["login"], ["0"], ["S256"])
    back = through(departure, "direction").text
    assert "Identity confirmed" in back
    assert "Nothing is done yet" in back
    assert "First confirm who you are" in client.post(reverse("token_new"), {"name": "Not for this"}).text
    client.post(page, form)
    assert agreement.signatures.get().user.username == "direction"


@pytest.mark.parametrize(
    ("fault", "subject", "cause"),
    [
        (FAULTS["stale"], "direction", "did not ask who you are again"),
        (lambda claims: {"auth_time": None}, "direction", "did not ask who you are again"),
        (None, "management", "not the corporate account with which you logged in"),
    ],
)
def test_signing_checks_that_it_did(signing, provider, fault, subject, cause):
    agreement, client, page = signing
    provider.fault = fault
    assert cause in prove(client, page, subject).text
    client.post(page, {"terms_hash": agreement.terms_hash})
    assert not agreement.signatures.exists()


def test_the_api_signs_with_a_one_time_password(cast, signing):
    agreement, client, _page = signing
    bearer = {"Authorization": f"Bearer {tokens.issue_token(actor=cast.direction, name='Script')[1]}"}

    def sign(password):
        body = {"terms_hash": agreement.terms_hash, "password": password}
        address = reverse("api:agreement-sign", args=[agreement.pk])
        return browser().post(address, body, content_type="application/json", headers=bearer)

    def new_proof():
        return prove(client, reverse("one_time_password"), "direction").context["proof"]

    assert "Get a one-time password" in sign(PASSWORD).text
    late = new_proof()
    DirectoryAccount.objects.update(proved_at=timezone.now() - timedelta(minutes=6))
    assert sign(late).status_code == 400
    proof = new_proof()
    assert proof not in client.get(reverse("one_time_password")).text
    assert sign(proof).status_code == 200
    with refused("password"):
        confirm_identity(user=cast.direction, password=proof)


def recovery_link(user):
    return recovery.recover_account(user=user, remove_second_factor=False).removeprefix(links.absolute(""))


def test_with_passwords_off_none_works_anywhere(cast, settings, log_in):
    settings.PASSWORDS, settings.MAIL_ENABLED = False, True
    assert 'type="password"' not in browser().get("/accounts/login/").text
    assert who(log_in("direction", PASSWORD)).is_anonymous
    recovery.request_reset(name="direction")
    assert not Mail.objects.exists()
    link = recovery_link(cast.direction)
    for act in [
        lambda: confirm_identity(user=cast.direction, password=PASSWORD),
        lambda: join(invite(cast.management, cast.hospital)),
        lambda: recovery.reset_password(key=link.partition("key=")[2], new_password=PASSWORD),
    ]:
        with refused("no_passwords"):
            act()
    assert who(through(browser().post(link, {"directory": "1"}), "left behind")) == cast.direction
    assert browser().get(link).status_code == 404


def test_the_way_back_in_when_the_directory_is_lost(cast, provider, log_in):
    provider.tie(cast.administration)
    browser().post(
        recovery_link(cast.administration), {"new_password": PASSWORD, "repeated_password": PASSWORD}
    )
    assert who(log_in("administration", PASSWORD)) == cast.administration
    assert (
        confirm_identity(user=User.objects.get(username="administration"), password=PASSWORD)["issuer"] == ""
    )


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"OIDC_ISSUER": "https://id.example"}, "also needs CONTRATO_OIDC_CLIENT_ID"),
        ({"OIDC_ISSUER": "http://id.example", "OIDC_CLIENT_ID": "a", "OIDC_CLIENT_SECRET": "b"}, "https://"),
        ({"PASSWORDS": "off"}, "nobody could log in"),
    ],
)
def test_settings_that_cannot_work_stop_the_start(monkeypatch, given, cause):
    for name, value in given.items():
        monkeypatch.setenv(f"CONTRATO_{name}", value)
    with pytest.raises(environment.WrongSetting, match=cause):
        environment.openid_provider(), environment.passwords()
