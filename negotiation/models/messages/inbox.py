from django.db import models
from django.db.models import Q
from django.utils import timezone

from negotiation.models.accounts.invitations import Invitation
from negotiation.models.accounts.people import User
from negotiation.models.base import Record
from negotiation.models.messages.audit import Event


class Notification(Record):
    """Holds no text: what it says is read from the event, if its reader may still see that."""

    user = models.ForeignKey(User, models.CASCADE, related_name="notifications")
    event = models.ForeignKey(Event, models.PROTECT, related_name="notifications")
    read = models.BooleanField(default=False)

    class Meta:
        ordering = ["-created_at", "id"]
        indexes = [
            models.Index(fields=["user", "-created_at", "id"], name="inbox"),
            models.Index(fields=["user", "-created_at", "id"], condition=models.Q(read=False), name="unread"),
        ]
        constraints = [models.UniqueConstraint(fields=["user", "event"], name="one_notification_per_event")]


class Notice(Record):
    """What was done to a person's own seat, kept until their next log-in. They may have no inbox by then."""

    user = models.ForeignKey(User, models.CASCADE, related_name="notices")
    event = models.ForeignKey(Event, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["created_at", "id"]


class Mail(Record):
    """An e-mail still to be sent. It is worded at the moment of sending, and deleted afterwards."""

    class Kind(models.TextChoices):
        EVENT = "event"
        INVITATION = "invitation"
        PASSWORD_RESET = "password_reset"
        NOTICE = "notice"
        NEW_ADDRESS = "new_address"
        FORMER_ADDRESS = "former_address"

    kind = models.CharField(max_length=20, choices=Kind)
    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    event = models.ForeignKey(Event, models.PROTECT, null=True, related_name="+")
    invitation = models.ForeignKey(Invitation, models.CASCADE, null=True, related_name="mail")
    # In place of the user's own.
    address = models.EmailField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    # Null for an invitation that could not be delivered, kept so that its inviter can see that.
    due_at = models.DateTimeField(default=timezone.now, null=True, db_index=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(kind__in=["event", "notice"], user__isnull=False, event__isnull=False)
                | Q(kind="invitation", invitation__isnull=False)
                | Q(kind__in=["password_reset", "new_address", "former_address"], user__isnull=False),
                name="mail_has_its_subject",
            )
        ]
