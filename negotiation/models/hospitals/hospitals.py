"""What a hospital keeps about itself. Proposals copy from here and never point back."""

from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from negotiation.models.base import Record


class Kind(models.TextChoices):
    MEDICAL = "medical", _("Medical")
    SURGICAL = "surgical", _("Surgical")
    SINGULAR = "singular", _("Singled-out procedure")
    OUTPATIENT = "outpatient", _("Outpatient visits")
    EMERGENCY = "emergency", _("Emergencies")
    MINOR_SURGERY = "minor_surgery", _("Minor surgery")
    PROGRAMME = "programme", _("Programme")


INPATIENT_KINDS = (Kind.MEDICAL, Kind.SURGICAL, Kind.SINGULAR)


class Hospital(Record):
    code = models.CharField(max_length=20, unique=True)
    name = models.CharField(max_length=200)
    # The hospital sets these three itself. The Administration sets the two above.
    legal_name = models.CharField(max_length=200, blank=True)
    tax_number = models.CharField(max_length=9, blank=True)
    address = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["name__alphabetical", "code__alphabetical"]

    def __str__(self) -> str:
        return self.name


ONE_PER_CODE = models.UniqueConstraint(fields=["hospital", "code"], name="one_%(class)s_per_code")


class Coded(Record):
    code = models.CharField(max_length=60)
    name = models.CharField(max_length=200)

    class Meta:
        abstract = True
        ordering = ["code__alphabetical"]
        constraints = [ONE_PER_CODE]

    def __str__(self) -> str:
        return self.name


class Ward(Coded):
    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="wards")
    beds = models.PositiveIntegerField()
    days = models.PositiveSmallIntegerField(default=365)
    max_occupancy = models.DecimalField(max_digits=5, decimal_places=4, default=Decimal(1))

    class Meta(Coded.Meta):
        constraints = [
            ONE_PER_CODE,
            models.CheckConstraint(
                condition=Q(max_occupancy__gt=0, max_occupancy__lte=1, days__range=(1, 366)),
                name="ward_capacity_in_range",
            ),
        ]


class Service(Coded):
    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="services")
    ward = models.ForeignKey(Ward, models.PROTECT, null=True, blank=True, related_name="services")
    retired = models.BooleanField(default=False)


class Procedure(Coded):
    """A singled-out procedure: its DRGs are paid by the discharge, not by weight."""

    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="procedures")
    service = models.ForeignKey(Service, models.PROTECT, related_name="procedures")
    drgs = models.JSONField(default=list, blank=True)
    price = models.DecimalField(max_digits=12, decimal_places=2)


class Resource(Coded):
    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="resources")
    unit = models.CharField(max_length=30)
    available = models.DecimalField(max_digits=14, decimal_places=2)


class PastActivity(Record):
    """One line of one year. Sums only: no single discharge is ever stored."""

    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="past_activity")
    year = models.PositiveSmallIntegerField()
    # The line's code in a scenario. A singled-out line has its procedure's code.
    code = models.CharField(max_length=100)
    name = models.CharField(max_length=200, blank=True)
    service = models.ForeignKey(Service, models.PROTECT, related_name="past_activity")
    kind = models.CharField(max_length=20, choices=Kind)
    cases = models.PositiveIntegerField()
    weight = models.DecimalField(max_digits=18, decimal_places=6, default=Decimal(0))
    stays = models.DecimalField(max_digits=18, decimal_places=6, default=Decimal(0))
    # The cases of each of the twelve months, null for one that the file lacked. Empty if it had no dates.
    months = models.JSONField(default=list, blank=True)
    # Per case, for the kinds that are not paid by weight.
    price = models.DecimalField(max_digits=12, decimal_places=2, null=True, blank=True)
    # Resource code -> use per case.
    uses = models.JSONField(default=dict, blank=True)
    # Importing the year again replaces imported lines, and keeps priced lines that were added by hand.
    imported = models.BooleanField(default=False)

    class Meta:
        ordering = ["year", "code__alphabetical"]
        constraints = [
            models.UniqueConstraint(fields=["hospital", "year", "code"], name="one_past_line_per_year"),
            models.CheckConstraint(condition=Q(weight__gte=0, stays__gte=0), name="past_sums_not_negative"),
        ]

    @property
    def is_inpatient(self) -> bool:
        return self.kind in INPATIENT_KINDS
