"""Frozen terms, and the signatures on them."""

from django.db import models
from django.db.models import Q

from negotiation.models.accounts.people import Role, User
from negotiation.models.base import Record


class Agreement(Record):
    """Frozen terms. Declining voids them, and with them their signatures; nothing else ever changes."""

    negotiation = models.ForeignKey("Negotiation", models.PROTECT, related_name="agreements")
    offer = models.OneToOneField("Offer", models.PROTECT, related_name="agreement")
    # 0 is the contract itself; amendments count from 1.
    amendment = models.PositiveSmallIntegerField(default=0)
    terms = models.JSONField()
    terms_hash = models.CharField(max_length=64)
    voided_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(
                fields=["negotiation", "amendment"], condition=Q(voided_at=None), name="one_agreed_version"
            )
        ]


class Signature(Record):
    agreement = models.ForeignKey(Agreement, models.PROTECT, related_name="signatures")
    role = models.CharField(max_length=20, choices=Role)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    # As they were at signing.
    name = models.CharField(max_length=150)
    office = models.CharField(max_length=150)
    terms_hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(fields=["agreement", "role"], name="one_signature_per_role"),
            models.UniqueConstraint(fields=["agreement", "user"], name="one_signature_per_person"),
        ]
