"""What people change about their own account."""

import logging

from django.db import transaction

from negotiation.actions.account_checks import check_language, check_new_password, clean_line, lock_account
from negotiation.models import User
from negotiation.models.accounts import Preferences

logger = logging.getLogger(__name__)


def preferences_of(user: User) -> Preferences:
    return Preferences.objects.filter(user=user).first() or Preferences(user=user)


@transaction.atomic
def update_account(*, actor: User, name: str, language: str, wants_mail: bool) -> None:
    name = clean_line(name, path="name", limit=150)
    lock_account(actor)
    choose_language(actor=actor, language=language)
    actor.name = name
    actor.save(update_fields=["name"])
    Preferences.objects.update_or_create(user=actor, defaults={"wants_mail": wants_mail})


def choose_language(*, actor: User, language: str) -> None:
    """No language hands the choice back to the browser."""
    if language:
        check_language(language)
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
