"""Offers, and the acceptances and waivers that they gather."""

from typing import Any

from django.db import models
from django.db.models import Q
from django.utils.translation import pgettext_lazy

from negotiation.models.accounts.people import Side, User
from negotiation.models.base import Record
from negotiation.models.negotiating.negotiations import Negotiation
from negotiation.models.negotiating.proposals import Approval, Proposal


class Offer(Record):
    """A proposal put to the other side. One that left the table may be offered again, under a new number."""

    class State(models.TextChoices):
        OPEN = "open", pgettext_lazy("offer", "On the table")
        SUPERSEDED = "superseded", pgettext_lazy("offer", "Superseded")
        WITHDRAWN = "withdrawn", pgettext_lazy("offer", "Withdrawn")
        REJECTED = "rejected", pgettext_lazy("offer", "Rejected")
        AGREED = "agreed", pgettext_lazy("offer", "Agreed")
        DECLINED = "declined", pgettext_lazy("offer", "Declined before signing")

    negotiation = models.ForeignKey(Negotiation, models.PROTECT, related_name="offers")
    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="offers")
    number = models.PositiveIntegerField()
    side = models.CharField(max_length=20, choices=Side)
    sender = models.ForeignKey(User, models.PROTECT, related_name="+")
    message = models.TextField(blank=True)
    # As they stood when it was made, so that signers are shown any later change.
    particulars = models.JSONField(default=dict, blank=True)
    state = models.CharField(max_length=12, choices=State, default=State.OPEN)
    # Why it was withdrawn, rejected or declined. Both sides read it.
    reason = models.TextField(blank=True)
    closed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["negotiation", "number"], name="one_offer_per_number"),
            models.UniqueConstraint(
                fields=["negotiation"], condition=Q(state="open"), name="one_offer_on_the_table"
            ),
        ]

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN

    def unwaived_locks(self) -> list[dict[str, Any]]:
        waived = {waiver.priority for waiver in self.waivers.all()}
        return [lock for lock in self.proposal.missed_locks if lock["priority"] not in waived]


class Acceptance(Approval):
    """Offering counts as accepting. Until all agree, a side sees only its own: a split is a secret."""

    offer = models.ForeignKey(Offer, models.PROTECT, related_name="acceptances")

    class Meta(Approval.Meta):
        constraints = [
            models.UniqueConstraint(fields=["offer", "role"], name="one_acceptance_per_role"),
            models.UniqueConstraint(fields=["offer", "user"], name="one_acceptance_per_person"),
        ]


class Waiver(Record):
    """The Administration's consent to an offer that misses one of its locks."""

    offer = models.ForeignKey(Offer, models.PROTECT, related_name="waivers")
    priority = models.PositiveIntegerField()
    lock = models.JSONField()
    reason = models.TextField()
    user = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["priority"]
        constraints = [models.UniqueConstraint(fields=["offer", "priority"], name="one_waiver_per_lock")]
