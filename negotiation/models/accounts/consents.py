from django.db import models
from django.db.models import Q

from negotiation.models.accounts.people import Membership, Role, User
from negotiation.models.base import Record
from negotiation.models.hospitals.hospitals import Hospital


class SeatChange(Record):
    """A change to a hospital's people that awaits consent. Once it is settled, only the history keeps it."""

    class Kind(models.TextChoices):
        ARRIVAL = "arrival"
        NEW_ROLE = "new_role"
        REMOVAL = "removal"

    kind = models.CharField(max_length=20, choices=Kind)
    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="seat_changes")
    user = models.ForeignKey(User, models.CASCADE, related_name="seat_changes")
    # The role to be given or, in a removal, lost.
    role = models.CharField(max_length=20, choices=Role)
    office = models.CharField(max_length=150, blank=True)
    replaces = models.ForeignKey(Membership, models.SET_NULL, null=True, related_name="+")
    # Null for the server's operator.
    proposed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    passed_on_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # Proposed from outside, so the hospital has yet to confirm it.
    nominated = models.BooleanField()
    # The hospital's role that could have chosen this account, and so cannot vouch for it.
    mover_role = models.CharField(max_length=20, choices=Role, blank=True)
    confirmed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["created_at", "id"]
        constraints = [
            models.UniqueConstraint(fields=["hospital", "user", "kind"], name="one_change_of_each_kind"),
            models.CheckConstraint(
                condition=Q(nominated=True) | ~Q(mover_role=""), name="changes_from_inside_have_a_mover"
            ),
        ]
