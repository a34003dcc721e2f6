from django.db import models
from django.db.models import Q

from negotiation.models.accounts.people import User
from negotiation.models.base import Record
from negotiation.models.negotiating.negotiations import Negotiation


class QualityResult(Record):
    """What the hospital reported of an objective, or the Administration confirmed. The latest of each counts.

    Rows are never changed: a correction is a new row.
    """

    negotiation = models.ForeignKey(Negotiation, models.PROTECT, related_name="quality_results")
    objective = models.CharField(max_length=64)
    # Rises by one within the year, so that the latest is known whatever the clocks say.
    number = models.PositiveIntegerField()
    is_confirmation = models.BooleanField()
    # For the year so far. Null takes a report back, or confirms that it could not be measured.
    value = models.DecimalField(max_digits=14, decimal_places=4, null=True)
    # The hospital's figure that a confirmation answered. If that changes, the confirmation lapses.
    reported = models.DecimalField(max_digits=14, decimal_places=4, null=True)
    reason = models.TextField(blank=True)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["negotiation", "number"], name="one_quality_result_per_number"),
            models.CheckConstraint(
                condition=Q(is_confirmation=True) | Q(reported=None), name="only_confirmations_answer"
            ),
        ]
