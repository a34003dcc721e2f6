"""A signed agreement's PDF, in every version, and the certificate that seals it when no other is set."""

import datetime

from django.db import models
from django.db.models import Q
from django.utils import timezone

from negotiation.models.accounts.people import User
from negotiation.models.base import Record
from negotiation.models.signing.agreements import Agreement


class Contract(Record):
    """A signed document of any kind, made with the last signature. It records attempts to seal it."""

    agreement = models.OneToOneField(Agreement, models.PROTECT, related_name="contract")
    # Whoever holds it may fetch the PDF.
    code = models.CharField(max_length=24, unique=True)
    sealed_at = models.DateTimeField(null=True)
    attempts = models.PositiveIntegerField(default=0)
    # Both are cleared when an attempt ends, well or badly. A start left over means that the worker died.
    queued_at = models.DateTimeField(null=True, default=timezone.now)
    attempt_started_at = models.DateTimeField(null=True)
    next_attempt_at = models.DateTimeField(null=True, default=timezone.now)
    failure = models.CharField(max_length=40, blank=True)

    class Meta:
        ordering = ["created_at"]
        constraints = [
            models.CheckConstraint(
                condition=Q(sealed_at__isnull=True, next_attempt_at__isnull=False)
                | Q(sealed_at__isnull=False, next_attempt_at__isnull=True),
                name="unsealed_contracts_are_retried",
            )
        ]

    @property
    def signed_on(self) -> datetime.date:
        return timezone.localdate(self.created_at, timezone.get_default_timezone())

    @property
    def is_sealed(self) -> bool:
        return self.sealed_at is not None


class WithoutBytes(models.Manager["ContractVersion"]):
    def get_queryset(self) -> models.QuerySet["ContractVersion"]:
        return super().get_queryset().defer("pdf", "printed_areas")


class ContractVersion(Record):
    """Number 1 is the sealed original; each later one is that plus signatures made outside. Immutable."""

    ORIGINAL = 1

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="versions")
    number = models.PositiveSmallIntegerField()
    pdf = models.BinaryField()
    size = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64, unique=True)
    # The file's digital signatures, the seal first: see `DigitalSignature` in `documents.signing`.
    signatures = models.JSONField()
    # In the original, page by page, the rectangles that a visible signature must not cover.
    printed_areas = models.JSONField(default=list)
    uploaded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = WithoutBytes()

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "number"], name="one_version_per_number"),
            models.CheckConstraint(
                condition=Q(number=1, uploaded_by__isnull=True) | Q(number__gt=1, uploaded_by__isnull=False),
                name="only_the_original_has_no_uploader",
            ),
        ]

    @property
    def is_original(self) -> bool:
        return self.number == self.ORIGINAL


class OwnCertificate(Record):
    """Self-issued. The highest generation seals; a new one follows when it expires or its key is lost."""

    generation = models.PositiveIntegerField(unique=True)
    certificate = models.TextField()
    encrypted_key = models.TextField()
