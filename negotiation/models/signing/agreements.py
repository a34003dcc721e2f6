"""Frozen terms, and the signatures on them."""

import datetime

from django.db import models
from django.db.models import Q

from negotiation.models.accounts.people import Role, User
from negotiation.models.base import Record
from optimizer.settlement.payments import first_month_to_change


def first_payment_set(year: int, amendment: int, effective_month: int, signed_on: datetime.date) -> int:
    """The first month whose payment a signed round sets: 13 if all had fallen due. A contract sets all."""
    return first_month_to_change(year, effective_month, signed_on) if amendment else 1


class Agreement(Record):
    """A signable document's frozen terms. Voiding them voids their signatures; nothing else ever changes."""

    class Kind(models.TextChoices):
        CONTRACT = "contract"
        AMENDMENT = "amendment"
        SETTLEMENT = "settlement"

    negotiation = models.ForeignKey("Negotiation", models.PROTECT, related_name="agreements")
    kind = models.CharField(max_length=20, choices=Kind, default=Kind.CONTRACT)
    # Null when the terms came from no offer, as a settlement's.
    offer = models.OneToOneField("Offer", models.PROTECT, null=True, related_name="agreement")
    # 0 is the contract itself, and amendments count from 1. A settlement has the number in force.
    amendment = models.PositiveSmallIntegerField(default=0)
    terms = models.JSONField()
    terms_hash = models.CharField(max_length=64)
    voided_at = models.DateTimeField(null=True)
    void_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(
                fields=["negotiation", "kind", "amendment"],
                condition=Q(voided_at=None),
                name="one_agreed_version",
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
    # Who admitted the signer and how they proved their identity: see `wording.evidence`.
    evidence = models.JSONField(default=dict)

    class Meta:
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(fields=["agreement", "role"], name="one_signature_per_role"),
            models.UniqueConstraint(fields=["agreement", "user"], name="one_signature_per_person"),
        ]
