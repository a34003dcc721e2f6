"""What people change about their own account."""

import logging

from django.db import transaction
from django.utils.translation import gettext as _

from negotiation.actions import inputs
from negotiation.actions.accounts import directory
from negotiation.actions.accounts.checks import check_new_password, lock_account
from negotiation.actions.accounts.seats import record_everywhere
from negotiation.errors import Conflict
from negotiation.models import Language, User
from negotiation.models.accounts.people import Preferences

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
        record_everywhere(actor, "member_renamed", former_name=former_name)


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
    if not directory.has_password(actor):
        raise Conflict("no_password", _("You log in with a corporate account, and have no password here."))
    check_new_password(new_password, actor)
    actor.set_password(new_password)
    with transaction.atomic():
        lock_account(actor)
        actor.save(update_fields=["password"])
    logger.info("User %s changed their password", actor.pk)
