"""The outbox. An action only adds rows to it, so a dead mail server fails no action."""

import contextlib
import logging
from collections.abc import Iterator
from datetime import timedelta

from django.core.mail import get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.utils import timezone
from django_tasks import task

from negotiation import retries
from negotiation.actions.messages import mail_failures, mail_texts
from negotiation.models.messages.inbox import Mail

logger = logging.getLogger(__name__)

GIVE_UP_AFTER = timedelta(days=4)
BATCH = 200


def queue(mails: list[Mail]) -> None:
    if mails:
        Mail.objects.bulk_create(mails)
        deliver_mail.enqueue()


@task()
def deliver_mail() -> None:
    deliver_due_mail()


def deliver_due_mail() -> None:
    """Workers also call this every so often, which is what retries."""
    due = list(Mail.objects.filter(due_at__lte=timezone.now()).order_by("created_at")[:BATCH])
    if not due:
        return
    mails = _claimed(due)
    with _connection() as server:
        for mail in mails:
            try:
                server.open()
            except Exception as error:
                # Trying each in turn would hold the worker for one time-out apiece.
                for waiting in [mail, *mails]:
                    _postpone(waiting, error)
            else:
                _deliver(mail, server)


def _claimed(mails: list[Mail]) -> Iterator[Mail]:
    for mail in mails:
        # One statement tests and writes, so of two workers only one gets each e-mail.
        if Mail.objects.filter(pk=mail.pk, due_at=mail.due_at).update(due_at=timezone.now() + retries.LEASE):
            yield mail


@contextlib.contextmanager
def _connection() -> Iterator[BaseEmailBackend]:
    server = get_connection()
    try:
        yield server
    finally:
        _hang_up(server)


def _hang_up(server: BaseEmailBackend) -> None:
    # What the server has taken is sent, however the goodbye goes.
    with contextlib.suppress(OSError):
        server.close()


def _deliver(mail: Mail, server: BaseEmailBackend) -> None:
    try:
        if letter := mail_texts.compose(mail):
            server.send_messages([letter])
    except Exception as error:  # One faulty e-mail must not hold up the rest.
        _hang_up(server)
        _postpone(mail, error)
    else:
        mail.delete()


def _postpone(mail: Mail, error: Exception) -> None:
    now = timezone.now()
    row = Mail.objects.filter(pk=mail.pk)
    cause = mail_failures.cause_of(error)
    if not mail_failures.is_dead_mailbox(error) and now - mail.created_at < GIVE_UP_AFTER:
        logger.warning("E-mail %s will be tried again: %s", mail.pk, cause)
        row.update(attempts=mail.attempts + 1, due_at=now + retries.pause(mail.attempts + 1))
        return
    logger.error("E-mail %s was given up: %s", mail.pk, cause)
    if mail.invitation_id:
        row.update(due_at=None)
    else:
        row.delete()
