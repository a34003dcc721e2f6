import base64
from datetime import timedelta

import pytest
from django.db.models import F
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from negotiation.actions.accounts import second_factor, tokens
from negotiation.actions.accounts.identity import confirm_identity
from negotiation.errors import Invalid
from negotiation.operations import periodic

CODE_PAGE = "/accounts/login/code/"


def is_in(client):
    return client.get("/accounts/").status_code == 200


def shown_key(response):
    return base64.b32decode(response.context["key"].replace(" ", "")).hex()


def wait_out_the_delay():
    for devices in (TOTPDevice, StaticDevice):
        devices.objects.update(
            throttling_failure_timestamp=F("throttling_failure_timestamp") - timedelta(hours=1)
        )


def refusal(**arguments):
    with pytest.raises(Invalid) as caught:
        confirm_identity(**arguments)
    return caught.value.problems[0].path, caught.value.problems[0].code


@pytest.fixture
def inside(phone, log_in):
    client = log_in().client
    client.post(CODE_PAGE, {"code": phone.next_code()})
    return client


def test_the_password_alone_reaches_nothing(phone, log_in):
    response = log_in(next="/accounts/tokens/")
    client = response.client
    assert response.url == CODE_PAGE
    assert not is_in(client)
    assert client.get("/api/v1/negotiations/").status_code == 401
    assert client.post(CODE_PAGE, {"code": phone.next_code()}).url == "/accounts/tokens/"
    assert is_in(client)
    assert client.get("/api/v1/negotiations/").status_code == 200


def test_the_code_alone_reaches_nothing(phone, client):
    assert client.post(CODE_PAGE, {"code": phone.next_code()}).url == "/accounts/login/"
    assert not is_in(client)


def test_a_code_of_either_kind_works_once(phone, log_in):
    code, recovery = phone.next_code(), phone.recovery_codes[0]
    for typed in (f"{code[:3]} {code[3:]}", recovery.upper()):
        assert [log_in().client.post(CODE_PAGE, {"code": typed}).status_code for _ in range(2)] == [302, 200]


def test_recovery_codes_are_not_stored(phone):
    stored = "".join(StaticToken.objects.values_list("token", flat=True))
    assert StaticToken.objects.count() == len(set(phone.recovery_codes)) == 10
    assert not any(code in stored or code.replace("-", "") in stored for code in phone.recovery_codes)


def test_each_wrong_code_makes_the_next_wait_longer(phone, log_in):
    client = log_in().client
    for _ in range(8):
        wait_out_the_delay()
        assert "wrong or already used" in client.post(CODE_PAGE, {"code": "000000"}).text
    assert "Wait a moment" in log_in().client.post(CODE_PAGE, {"code": phone.next_code()}).text
    wait_out_the_delay()
    assert client.post(CODE_PAGE, {"code": phone.next_code()}).status_code == 302


@pytest.mark.parametrize("change", ["time", "password", "closed"])
def test_a_half_made_log_in_lapses(person, phone, log_in, clock, change):
    client = log_in().client
    if change == "time":
        clock(16 * 60)
    elif change == "password":
        person.set_password("another password altogether")
    else:
        person.is_active = False
    person.save()
    assert client.post(CODE_PAGE, {"code": phone.next_code()}).url == "/accounts/login/"


def test_where_it_is_required_it_is_set_up_before_entering(person, log_in, make_phone, settings):
    earlier = log_in().client
    _, secret = tokens.issue_token(actor=person, name="Script")
    settings.REQUIRE_SECOND_FACTOR = True
    assert not is_in(earlier)
    assert tokens.user_for_token(secret) is None

    client = log_in().client
    phone = make_phone(shown_key(client.get(CODE_PAGE)))
    assert shown_key(client.post(CODE_PAGE, {"code": "12345x"})) == phone.key
    assert not is_in(client)
    assert len(client.post(CODE_PAGE, {"code": phone.next_code()}).context["codes"]) == 10
    assert is_in(client)
    assert tokens.user_for_token(secret) == person


def test_setting_it_up_asks_for_the_password_and_ends_other_sessions(person, log_in, make_phone, password):
    client, other = log_in().client, log_in().client
    client.post("/accounts/second-factor/", {"password": "wrong"})
    assert client.get("/accounts/second-factor/app/").url == "/accounts/"
    page = client.post("/accounts/second-factor/", {"password": password}, follow=True)
    client.post("/accounts/second-factor/app/", {"code": make_phone(shown_key(page)).next_code()})
    assert is_in(client)
    assert not is_in(other)


def test_the_old_phone_holds_until_the_new_one_is_proved(person, phone, inside, make_phone, password):
    identity = {"password": password, "code": phone.recovery_codes[0]}
    new_phone = make_phone(shown_key(inside.post("/accounts/second-factor/", identity, follow=True)))
    inside.post("/accounts/second-factor/app/", {"code": "wrong"})
    assert second_factor.authenticator_of(person).bin_key.hex() == phone.key
    inside.post("/accounts/second-factor/app/", {"code": new_phone.next_code()})
    assert second_factor.authenticator_of(person).bin_key.hex() == new_phone.key
    assert is_in(inside)
    assert refusal(user=person, password=password, code=phone.recovery_codes[1]) == ("code", "wrong")


def test_new_recovery_codes_replace_the_old(person, phone, inside, password):
    page = inside.post("/accounts/second-factor/codes/", {"password": password, "code": phone.next_code()})
    confirm_identity(user=person, password=password, code=page.context["codes"][0])
    assert refusal(user=person, password=password, code=phone.recovery_codes[0]) == ("code", "wrong")
    assert is_in(inside)


@pytest.mark.parametrize("required", [True, False])
def test_it_can_be_turned_off_unless_required(person, phone, inside, password, settings, required):
    settings.REQUIRE_SECOND_FACTOR = required
    inside.post("/accounts/second-factor/off/", {"password": password, "code": phone.next_code()})
    assert second_factor.has_second_factor(person) == required
    assert is_in(inside)


def test_confirming_identity_needs_both_factors(person, phone, password):
    assert refusal(user=person, password="\ud800\0", code=phone.next_code()) == ("password", "wrong")
    assert refusal(user=person, password=password) == ("code", "required")
    assert refusal(user=person, password=password, code="\ud800\0") == ("code", "wrong")
    confirm_identity(user=person, password=password, code=phone.next_code())


def test_confirming_identity_counts_failures_only(person, password):
    for _ in range(6):
        confirm_identity(user=person, password=password)
    assert {refusal(user=person, password="wrong") for _ in range(5)} == {("password", "wrong")}
    assert refusal(user=person, password=password) == ("password", "too_many_attempts")


def stored_key():
    return TOTPDevice.objects.get().key


def test_the_key_is_stored_encrypted(person, phone):
    assert phone.key not in stored_key()
    assert bytes.fromhex(phone.key) not in base64.b64decode(stored_key().removeprefix("aes:"))


@pytest.mark.both_databases
def test_a_key_from_before_works_until_it_is_encrypted_and_after(person, phone):
    TOTPDevice.objects.update(key=phone.key)
    second_factor.check_code(user=person, code=phone.next_code())
    assert second_factor.encrypt_plain_keys in periodic.PERIODIC_WORK
    for _twice in range(2):
        second_factor.encrypt_plain_keys()
    assert phone.key not in stored_key()
    second_factor.check_code(user=person, code=phone.next_code())


def test_after_the_secret_key_is_lost_a_recovery_code_leads_to_a_new_phone(
    person, phone, make_phone, settings
):
    settings.SECRET_KEY = "another" * 10
    with pytest.raises(Invalid, match="Use one of your recovery codes"):
        second_factor.check_code(user=person, code=phone.next_code())
    second_factor.check_code(user=person, code=phone.recovery_codes[0])
    new = make_phone(second_factor.new_key())
    second_factor.enrol(actor=person, key=new.key, code=new.next_code())
    second_factor.check_code(user=person, code=new.next_code())
