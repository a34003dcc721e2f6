"""What people change about their own account."""

import logging

from django.db import transaction

from negotiation.access import accounts
from negotiation.actions import inputs
from negotiation.actions.accounts.checks import check_new_password, lock_account
from negotiation.actions.accounts.people import record_change
from negotiation.models import Language, User
from negotiation.models.accounts.invitations import Preferences

logger = logging.getLogger(__name__)


@transaction.atomic
def update_account(*, actor: User, name: str, language: str, wants_mail: bool) -> None:
    name = inputs.line(name, "name", limit=150)
    former_name = str(lock_account(actor))
    choose_language(actor=actor, language=language)
    actor.name = name
    actor.save(update_fields=["name"])
    Preferences.objects.update_or_create(user=actor, defaults={"wants_mail": wants_mail})
    if name != former_name:
        # On the record, since the history and the signatures know people by name.
        for membership in actor.memberships.select_related("hospital"):
            seat = accounts.seat_over(actor, membership.hospital_id)
            record_change(seat, "member_renamed", membership.hospital, name=name, former_name=former_name)


def choose_language(*, actor: User, language: str) -> None:
    """No language hands the choice back to the browser."""
    if language:
        inputs.choice(language, "language", Language.values)
    actor.language = language
    actor.save(update_fields=["language"])


def note_browser_language(*, actor: User, language: str) -> None:
    Preferences.objects.update_or_create(user=actor, defaults={"browser_language": language})


def change_password(*, actor: User, new_password: str) -> None:
    """Ends every session, since Django ties each to the password's hash."""
    check_new_password(new_password, actor)
    actor.set_password(new_password)
    with transaction.atomic():
        lock_account(actor)
        actor.save(update_fields=["password"])
    logger.info("User %s changed their password", actor.pk)
