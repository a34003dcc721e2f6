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
        indexes = [models.Index(fields=["user", "read"])]
        constraints = [models.UniqueConstraint(fields=["user", "event"], name="one_notification_per_event")]


class Mail(Record):
    """An e-mail still to be sent. It is worded at the moment of sending, and deleted afterwards."""

    class Kind(models.TextChoices):
        EVENT = "event"
        INVITATION = "invitation"
        PASSWORD_RESET = "password_reset"

    kind = models.CharField(max_length=20, choices=Kind)
    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    event = models.ForeignKey(Event, models.PROTECT, null=True, related_name="+")
    invitation = models.ForeignKey(Invitation, models.CASCADE, null=True, related_name="mail")
    attempts = models.PositiveSmallIntegerField(default=0)
    # Null for an invitation that could not be delivered, kept so that its inviter can see that.
    due_at = models.DateTimeField(default=timezone.now, null=True, db_index=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(kind="event", user__isnull=False, event__isnull=False)
                | Q(kind="invitation", invitation__isnull=False)
                | Q(kind="password_reset", user__isnull=False),
                name="mail_has_its_subject",
            )
        ]
