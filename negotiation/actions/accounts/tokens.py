"""Personal API tokens. A token may do exactly what its owner may do at that moment."""

import hashlib
import logging
import re
import secrets
from datetime import timedelta
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation.actions import inputs
from negotiation.actions.accounts.checks import lock_account
from negotiation.actions.accounts.second_factor import has_second_factor
from negotiation.errors import Invalid, NotFound
from negotiation.models import User
from negotiation.models.accounts.credentials import Token

logger = logging.getLogger(__name__)

MAX_TOKENS = 20
_SECRET = re.compile(r"cp_[0-9a-f]{64}")


@transaction.atomic
def issue_token(*, actor: User, name: str) -> tuple[Token, str]:
    """Returns the token and its secret, which cannot be had again."""
    name = inputs.line(name, "name", limit=100)
    tokens = lock_account(actor).tokens
    if tokens.filter(name=name).exists():
        raise Invalid.at("name", "taken", _("You already have a token with this name."))
    if tokens.count() >= MAX_TOKENS:
        message = _("You can have at most %(limit)s tokens. Revoke one first.") % {"limit": MAX_TOKENS}
        raise Invalid.at("name", "too_many", message)
    secret = f"cp_{secrets.token_hex(32)}"
    token = tokens.create(name=name, digest=_digest(secret), ending=secret[-4:])
    logger.info("User %s issued token %s", actor.pk, token.pk)
    return token, secret


def revoke_token(*, actor: User, token_id: UUID) -> None:
    deleted, _by_table = actor.tokens.filter(pk=token_id).delete()
    if not deleted:
        raise NotFound
    logger.info("User %s revoked token %s", actor.pk, token_id)


def user_for_token(secret: str) -> User | None:
    if not _SECRET.fullmatch(secret):
        return None
    token = Token.objects.select_related("user").filter(digest=_digest(secret), user__is_active=True).first()
    if token is None or (settings.REQUIRE_SECOND_FACTOR and not has_second_factor(token.user)):
        return None
    _note_use(token)
    return token.user


def _note_use(token: Token) -> None:
    # Coarse, so that reading through the API is not a write each time.
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > timedelta(minutes=5):
        Token.objects.filter(pk=token.pk).update(last_used_at=now)


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()
