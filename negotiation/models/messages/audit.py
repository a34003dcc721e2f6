from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from negotiation.models.accounts.people import Role, User
from negotiation.models.base import Record
from negotiation.models.hospitals.hospitals import Hospital
from negotiation.models.negotiating.negotiations import Negotiation


class Audience(models.TextChoices):
    """A side's value here is its value in `Side`."""

    ADMINISTRATION = "administration", _("Only the Administration")
    HOSPITAL = "hospital", _("Only the hospital")
    BOTH = "both", _("Both sides")


class Event(Record):
    """One audit row. The database refuses to change or delete it."""

    kind = models.CharField(max_length=40)
    audience = models.CharField(max_length=20, choices=Audience)
    # Narrows the audience to one role, for what concerns a draft.
    only_role = models.CharField(max_length=20, choices=Role, blank=True)
    hospital = models.ForeignKey(Hospital, models.PROTECT, null=True, related_name="events")
    negotiation = models.ForeignKey(Negotiation, models.PROTECT, null=True, related_name="events")
    # Not a foreign key: the row outlives a discarded draft.
    proposal_id = models.UUIDField(null=True)
    # Null when the installation itself acts, as in sealing.
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    actor_name = models.CharField(max_length=150, blank=True)
    actor_role = models.CharField(max_length=20, choices=Role, blank=True)
    # Whatever is here, the whole audience may read.
    data = models.JSONField(default=dict)

    class Meta:
        ordering = ["-created_at", "id"]
        indexes = [models.Index(fields=["negotiation", "-created_at"])]
        constraints = [
            models.CheckConstraint(
                condition=Q(audience="administration") | Q(hospital__isnull=False),
                name="hospital_events_name_their_hospital",
            )
        ]
