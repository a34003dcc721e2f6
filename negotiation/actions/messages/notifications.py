"""The inbox: telling an event's readers about it."""

import datetime
from typing import Any

from django.conf import settings
from django.db.models import F, QuerySet

from negotiation import access
from negotiation.access import accounts
from negotiation.actions.messages import mail
from negotiation.models import Audience, Event, User
from negotiation.models.messages.inbox import Mail, Notification
from negotiation.models.prepared import Prepared
from negotiation.wording.accounts import OF_BOTH_SIDES
from negotiation.wording.accounts import SENTENCES as ACCOUNT_EVENTS

# Everyday edits: they belong in the history, and would bury what matters in an inbox.
UNANNOUNCED = {
    "comment_edited",
    "data_removed",
    "data_saved",
    "document_sealing_retried",
    "draft_created",
    "draft_discarded",
    "return_comment_edited",
    "sealing_retried",
    "service_restored",
    "service_retired",
    "split_created",
    "split_deleted",
}


def announce(event: Event) -> None:
    """Runs inside the action's transaction: if that fails, nobody hears of it."""
    readers = [reader for reader in _interested(event) if reader.pk != event.actor_id]
    Notification.objects.bulk_create(
        Notification(user=reader, event=event, created_at=event.created_at) for reader in readers
    )
    if settings.MAIL_ENABLED:
        by_mail = [reader for reader in readers if reader.email and reader.wish is not False]
        mail.queue([Mail(kind=Mail.Kind.EVENT, user=reader, event=event) for reader in by_mail])


def mark_read(*, actor: User, notification: Notification) -> None:
    actor.notifications.filter(pk=notification.pk).update(read=True)


def mark_all_read(*, actor: User, up_to: datetime.datetime) -> None:
    """What arrived after the page was shown stays unread."""
    accounts.notifications(actor).filter(created_at__lte=up_to).update(read=True)


def _interested(event: Event) -> list[Any]:
    audience, only_role, mentioned = event.audience, event.only_role, event.data.get("mentioned", [])
    if event.kind in ACCOUNT_EVENTS and event.kind not in OF_BOTH_SIDES and event.hospital_id:
        # The Administration can look a hospital's changes up, but need not hear of each.
        audience, only_role = Audience.HOSPITAL, ""
    elif event.kind in UNANNOUNCED:
        readers = _readers(event, audience, only_role) if mentioned else []
        return [reader for reader in readers if reader.username in mentioned]
    return _readers(event, audience, only_role)


def _readers(event: Event, audience: str, only_role: str) -> list[Any]:
    return list(Prepared(access.readers, event.hospital_id, audience, only_role).then(_with_wish))


def _with_wish(readers: QuerySet[User]) -> QuerySet[Any]:
    return readers.annotate(wish=F("preferences__wants_mail"))
