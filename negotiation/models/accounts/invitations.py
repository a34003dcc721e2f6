from django.db import models
from django.db.models import Q

from negotiation.models.accounts.people import Language, Membership, Role, User
from negotiation.models.base import Record
from negotiation.models.hospitals.hospitals import Hospital


class Invitation(Record):
    """A membership on offer. Its link is derived from the id, so the table holds no secret."""

    email = models.EmailField()
    hospital = models.ForeignKey(Hospital, models.PROTECT, null=True, blank=True, related_name="invitations")
    role = models.CharField(max_length=20, choices=Role)
    office = models.CharField(max_length=150, blank=True)
    language = models.CharField(max_length=2, choices=Language)
    # Null for the server's operator.
    invited_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # With no mail server, the hospital's signer who took the link of the Administration's nomination.
    passed_on_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    replaces = models.ForeignKey(Membership, models.SET_NULL, null=True, blank=True, related_name="+")
    # A mailed link is never shown to the inviter, so whoever opens it reads that mailbox.
    mailed = models.BooleanField()
    expires_at = models.DateTimeField()
    # Set on being accepted, revoked or replaced.
    closed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["email"]
        constraints = [
            models.UniqueConstraint(
                fields=["email", "hospital"], condition=Q(closed_at=None), name="one_invitation_per_hospital"
            ),
            models.UniqueConstraint(
                fields=["email"],
                condition=Q(closed_at=None, hospital=None),
                name="one_invitation_to_the_administration",
            ),
        ]
