from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from negotiation.models.accounts.people import User
from negotiation.models.base import Record
from negotiation.models.names import folded


def is_placeholder(name: str) -> bool:
    """Version 1.0 suggested the stand-in on its form, so it may have been saved as the name."""
    return folded(name) in ("", "health administration", "administracion sanitaria")


class Administration(models.Model):
    """The one health Administration that this installation serves."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    name = models.CharField(max_length=200)
    tax_number = models.CharField(max_length=9, blank=True)
    address = models.CharField(max_length=200, blank=True)
    # A small PNG, as a data: address. Empty for none.
    logo = models.TextField(blank=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=Q(id=1), name="one_administration")]

    @classmethod
    def current(cls) -> "Administration":
        """Unsaved and nameless until someone names it."""
        return cls.objects.first() or cls()

    @classmethod
    def current_name(cls) -> str:
        return cls.objects.values_list("name", flat=True).first() or gettext("Health Administration")

    @property
    def is_named(self) -> bool:
        return not is_placeholder(self.name)


class RegionalBudget(Record):
    """What the Administration has for all its hospitals in a year. No hospital sees it."""

    year = models.PositiveSmallIntegerField(unique=True)
    amount = models.DecimalField(max_digits=16, decimal_places=2)


class Split(Record):
    """The Administration's choices for dividing a year's budget. No hospital sees it.

    Amounts are not stored: they follow from these choices and from what is known of each hospital today.
    """

    class Measure(models.TextChoices):
        LAST_YEAR = "last_year", _("Last year's contract")
        ASKED = "asked", _("What each has asked for")
        OWN = "own", _("Our own figures")

    CHOICES = (
        "name",
        "budget",
        "reserve",
        "measure",
        "rate",
        "most_fall",
        "most_rise",
        "medical_price",
        "surgical_price",
        "hospitals",
    )

    year = models.PositiveSmallIntegerField(db_index=True)
    name = models.CharField(max_length=200)
    budget = models.DecimalField(max_digits=16, decimal_places=2)
    reserve = models.DecimalField(max_digits=16, decimal_places=2, default=Decimal(0))
    measure = models.CharField(max_length=10, choices=Measure, default=Measure.LAST_YEAR)
    # Euros for each unit of the Administration's own figures.
    rate = models.DecimalField(max_digits=14, decimal_places=4, default=Decimal(1))
    # The guarantees, as shares of last year's contract.
    most_fall = models.DecimalField(max_digits=6, decimal_places=4, null=True)
    most_rise = models.DecimalField(max_digits=6, decimal_places=4, null=True)
    # For the negotiations that it opens. Without them, each keeps those of its last contract.
    medical_price = models.DecimalField(max_digits=12, decimal_places=2, null=True)
    surgical_price = models.DecimalField(max_digits=12, decimal_places=2, null=True)
    # Hospital id -> any of "figure", "importance" and "fixed", as decimal strings.
    hospitals = models.JSONField(default=dict, blank=True)

    version = models.PositiveIntegerField(default=1)
    saved_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    applied_at = models.DateTimeField(null=True)
    applied_version = models.PositiveIntegerField(null=True)
    # The fingerprint of the preview that was applied, by which a second click is known.
    applied_preview = models.CharField(max_length=64, blank=True)

    class Meta:
        ordering = ["-year", "created_at", "id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(reserve__gte=0, reserve__lte=models.F("budget"), rate__gt=0),
                name="split_in_range",
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def choices(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.CHOICES}
