"""Addresses, reset links, one-time passwords, second factors and tokens, off their usual path."""

import pytest
from django_otp.oath import totp

from negotiation.actions.accounts import addresses, directory, identity, recovery, second_factor, tokens
from negotiation.actions.messages import links
from negotiation.models import User
from negotiation.models.messages.inbox import Mail
from tests.cast import refused

KEY = "0123456789" * 4


def addressed(kind):
    return list(Mail.objects.filter(kind=kind).values_list("address", flat=True))


@pytest.mark.parametrize(
    ("former", "has_mail", "told"),
    [("old@example.org", True, ["old@example.org"]), ("old@example.org", False, []), ("", True, [])],
)
def test_a_former_address_is_told_of_the_change_only_if_it_can_be(cast, settings, former, has_mail, told):
    settings.MAIL_ENABLED = has_mail
    user = cast.observer
    user.email = former
    user.save()
    key = links.address_link(user, "new@example.org").partition("key=")[2]
    addresses.confirm_change(actor=user, key=key)
    assert User.objects.get(pk=user.pk).email == "new@example.org"
    assert addressed(Mail.Kind.FORMER_ADDRESS) == told


@pytest.mark.parametrize(("has_mail", "queued"), [(False, 0), (True, 1)])
def test_asking_twice_for_a_reset_queues_one_mail_or_none_without_a_server(cast, settings, has_mail, queued):
    settings.MAIL_ENABLED = has_mail
    for _ in range(2):
        recovery.request_reset(name="observer")
    assert Mail.objects.filter(kind=Mail.Kind.PASSWORD_RESET, user=cast.observer).count() == queued


def test_a_one_time_password_that_another_request_spends_first_is_refused(cast, settings, monkeypatch):
    settings.OIDC_ISSUER = "https://directory.example.org"
    person = directory.Person(settings.OIDC_ISSUER, "subject")
    directory.tie(actor=cast.management, person=person)
    proof = directory.issue_proof(actor=cast.management, person=person)
    is_proof = directory.is_proof

    def overtaken(user, password):
        is_good = is_proof(user, password)
        assert directory.spend_proof(user, password)
        return is_good

    monkeypatch.setattr(directory, "is_proof", overtaken)
    with refused("password") as refusal:
        identity.confirm_identity(user=cast.management, password=proof)
    assert "one-time password" in refusal.value.message


def test_enrolling_the_same_key_again_keeps_the_recovery_codes(cast):
    code = f"{totp(bytes.fromhex(KEY)):06}"
    codes = second_factor.enrol(actor=cast.management, key=KEY, code=code)
    with refused("already_enrolled"):
        second_factor.enrol(actor=cast.management, key=KEY, code=code)
    second_factor.check_code(user=cast.management, code=codes[0])
    assert second_factor.recovery_codes_left(cast.management) == len(codes) - 1


def test_there_are_no_recovery_codes_without_a_second_factor(cast):
    with refused("no_second_factor"):
        second_factor.renew_recovery_codes(actor=cast.management)
    assert second_factor.recovery_codes_left(cast.management) == 0


def test_nobody_revokes_anothers_token(cast):
    token, secret = tokens.issue_token(actor=cast.management, name="Reports")
    with refused("not_found"):
        tokens.revoke_token(actor=cast.direction, token_id=token.pk)
    assert tokens.user_for_token(secret) == cast.management
