"""What a hospital did each month: drafts, the versions sent, and how its files' lines are matched."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from negotiation.models.accounts.people import User
from negotiation.models.base import Record
from negotiation.models.hospitals.hospitals import Hospital
from negotiation.models.negotiating.negotiations import Negotiation


class Source(models.TextChoices):
    FILE = "file", _("From a file")
    TYPED = "typed", _("Typed in")
    API = "api", _("Through the API")


class MonthFigures(Record):
    month = models.PositiveSmallIntegerField()
    # Sums by line or by DRG: see `follow_up.figures.Entry`. They are placed in the contract's lines
    # when they are read, so an amendment that adds a line finds that line's earlier activity.
    entries = models.JSONField()
    source = models.CharField(max_length=10, choices=Source)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        abstract = True


class ReturnDraft(MonthFigures):
    """The hospital's secret. A change replaces the row, so its id stands for what someone was shown."""

    negotiation = models.ForeignKey(Negotiation, models.PROTECT, related_name="return_drafts")

    class Meta:
        ordering = ["month"]
        constraints = [
            models.UniqueConstraint(fields=["negotiation", "month"], name="one_draft_per_month"),
            models.CheckConstraint(condition=Q(month__range=(1, 12)), name="draft_month_in_range"),
        ]


class MonthlyReturn(MonthFigures):
    """One version of one month, as sent. The highest counts. The database refuses any change to it."""

    negotiation = models.ForeignKey(Negotiation, models.PROTECT, related_name="returns")
    version = models.PositiveSmallIntegerField()
    # The contract's non-inpatient lines that came with no figure, which is not the same as zero.
    unreported = models.JSONField(default=list)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["month", "version"]
        constraints = [
            models.UniqueConstraint(
                fields=["negotiation", "month", "version"], name="one_return_per_version"
            ),
            models.CheckConstraint(condition=Q(month__range=(1, 12)), name="return_month_in_range"),
        ]


class LineMatch(Record):
    """The line that a hospital chose for a service and type as its files name them."""

    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="line_matches")
    service = models.CharField(max_length=60)
    kind = models.CharField(max_length=20, blank=True)
    line = models.CharField(max_length=100)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["hospital", "service", "kind"], name="one_match_per_group")
        ]


class StoredForecast(Record):
    """A year's forecast in money, kept so that the region's overview need not work out every hospital's."""

    negotiation = models.OneToOneField(Negotiation, models.PROTECT, related_name="+")
    # Names all that it was worked out from. With any other basis it is out of date, and is not used.
    basis = models.CharField(max_length=200)
    forecast = models.DecimalField(max_digits=24, decimal_places=2)
    low = models.DecimalField(max_digits=24, decimal_places=2)
    high = models.DecimalField(max_digits=24, decimal_places=2)
    # What the settlement rules would pay for the forecast, quality aside.
    due = models.DecimalField(max_digits=24, decimal_places=2, default=0)
