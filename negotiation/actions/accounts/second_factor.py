"""The second factor: one authenticator app per person, and recovery codes that each work once."""

import contextlib
import hashlib
import logging
import re
import secrets

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken

from negotiation.actions.accounts.checks import lock_account
from negotiation.encryption import Undecryptable
from negotiation.errors import Conflict, Invalid
from negotiation.models import User
from negotiation.models.accounts.credentials import Authenticator
from negotiation.models.prepared import Prepared

logger = logging.getLogger(__name__)

RECOVERY_CODES = 10
# No character that is easily misread from paper.
_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"
_APP_CODE = re.compile(r"[0-9]{6}")


def authenticator_of(user: User) -> Authenticator | None:
    return Authenticator.objects.filter(user=user, confirmed=True).first()


def has_second_factor(user: User) -> bool:
    return bool(Prepared(Authenticator.objects.all).filter(user=user, confirmed=True))


def recovery_codes_left(user: User) -> int:
    return StaticToken.objects.filter(device__user=user).count()


def check_code(*, user: User, code: str) -> None:
    """Spends a code of either kind. Call it outside transactions: a rollback would forget a failure."""
    code = _without_spacing(code)
    if not code:
        raise Invalid.at("code", "required", _("Enter the code from your authenticator app."))
    from_app = bool(_APP_CODE.fullmatch(code))
    devices = (Authenticator if from_app else StaticDevice).objects.filter(user=user, confirmed=True)
    with transaction.atomic():
        device = devices.select_for_update().first()
        if device and not device.verify_is_allowed()[0]:
            raise Invalid.at("code", "too_many_attempts", _("Wait a moment before trying another code."))
        try:
            if device and device.verify_token(code if from_app else _digest(code)):
                return
        except Undecryptable:
            message = _("This server can no longer read your app's key. Use one of your recovery codes.")
            raise Invalid.at("code", "unreadable", message) from None
    raise Invalid.at("code", "wrong", _("This code is wrong or already used. Try the next one."))


def new_key() -> str:
    return secrets.token_hex(20)


@transaction.atomic
def enrol(*, actor: User, key: str, code: str) -> list[str]:
    """Makes `key` the second factor, once a code proves that the app has it. Returns recovery codes."""
    lock_account(actor)
    with contextlib.suppress(Undecryptable):
        if (present := authenticator_of(actor)) and present.bin_key.hex() == key:
            raise Conflict("already_enrolled", _("This second factor is already set up."))
    Authenticator.objects.filter(user=actor).delete()
    device = Authenticator.objects.create(
        user=actor, name="Authenticator app", key=Authenticator.encrypted(key)
    )
    if not device.verify_token(_without_spacing(code)):
        message = _("This code is wrong. Check that your phone's clock is right, and try the next one.")
        raise Invalid.at("code", "wrong", message)
    logger.info("User %s set up a second factor", actor.pk)
    return renew_recovery_codes(actor=actor)


@transaction.atomic
def renew_recovery_codes(*, actor: User) -> list[str]:
    if not has_second_factor(lock_account(actor)):
        raise Conflict("no_second_factor", _("Set up a second factor first."))
    StaticDevice.objects.filter(user=actor).delete()
    device = StaticDevice.objects.create(user=actor, name="Recovery codes")
    codes = [_recovery_code() for _each in range(RECOVERY_CODES)]
    StaticToken.objects.bulk_create(
        StaticToken(device=device, token=_digest(_without_spacing(code))) for code in codes
    )
    logger.info("User %s got new recovery codes", actor.pk)
    return codes


@transaction.atomic
def turn_off(*, actor: User) -> None:
    if settings.REQUIRE_SECOND_FACTOR:
        raise Conflict("second_factor_required", _("This installation requires a second factor."))
    delete_devices(lock_account(actor))
    logger.info("User %s turned the second factor off", actor.pk)


def delete_devices(user: User) -> None:
    Authenticator.objects.filter(user=user).delete()
    StaticDevice.objects.filter(user=user).delete()


def encrypt_plain_keys() -> None:
    """Not a migration: `restore` migrates before the right secret key need be in place."""
    for pk, key in Authenticator.objects.exclude(key__startswith=Authenticator.ENCRYPTED).values_list(
        "pk", "key"
    ):
        Authenticator.objects.filter(pk=pk, key=key).update(key=Authenticator.encrypted(key))


def _recovery_code() -> str:
    return "-".join("".join(secrets.choice(_ALPHABET) for _each in range(4)) for _group in range(3))


def _without_spacing(code: str) -> str:
    return re.sub(r"[\s-]", "", code[:100]).lower()


def _digest(code: str) -> str:
    # django-otp would keep the code itself, in a column of 16 characters.
    return hashlib.sha256(code.encode(errors="replace")).hexdigest()[:16]
