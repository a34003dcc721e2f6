"""Telling a hospital, once for each month, that its return is due."""

from django.db import transaction
from django.utils import timezone

from negotiation.access.follow_up.due import months_due
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.messages.audit import record
from negotiation.models import Audience, Event, Negotiation

# Discharges take some days to be coded. Until then the return waits in the inbox, without a message.
REMINDER_DAY = 10


def remind_of_due_returns() -> None:
    today = timezone.localdate()
    if today.day < REMINDER_DAY:
        return
    year, month = (today.year, today.month - 1) if today.month > 1 else (today.year - 1, 12)
    told = Event.objects.filter(kind="returns_due", negotiation__year=year, data__month=month)
    untold = Negotiation.objects.filter(year=year).exclude(pk__in=told.values("negotiation"))
    for negotiation in months_due(untold):
        with transaction.atomic():
            lock_negotiation(negotiation.pk)
            for months in months_due(untold.filter(pk=negotiation.pk)).values():
                record(
                    None,
                    "returns_due",
                    audience=Audience.HOSPITAL,
                    negotiation=negotiation,
                    months=months,
                    month=month,
                    page="returns",
                )
