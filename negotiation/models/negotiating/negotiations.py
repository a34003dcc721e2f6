from typing import Any

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from negotiation.models.accounts.people import Language
from negotiation.models.base import Record
from negotiation.models.hospitals.hospitals import Hospital


class Goal(models.TextChoices):
    BUDGET = "budget", _("Budget")
    ACTIVITY = "activity", _("Activity")
    SERVICE_WEIGHT = "service_weight", _("Weight by service")
    MEAN_WEIGHT = "mean_weight", _("Mean weight")
    MEAN_STAY = "mean_stay", _("Mean stay")

    @property
    def usual_sense(self) -> "Sense":
        """What a lock on this goal means when it does not say."""
        if self in (Goal.BUDGET, Goal.ACTIVITY):
            return Sense.EXACTLY
        return Sense.AT_MOST if self == Goal.MEAN_STAY else Sense.AT_LEAST


class Sense(models.TextChoices):
    EXACTLY = "exactly", _("exactly")
    AT_MOST = "at_most", _("at most")
    AT_LEAST = "at_least", _("at least")


class Negotiation(Record):
    """Both sides see every column, so none may move with what a side does in private."""

    class State(models.TextChoices):
        OPEN = "open", pgettext_lazy("negotiation", "In negotiation")
        AGREED = "agreed", pgettext_lazy("negotiation", "Agreed")
        SIGNED = "signed", pgettext_lazy("negotiation", "Signed")

    class Turn(models.TextChoices):
        ADMINISTRATION = "administration", _("Administration")
        HOSPITAL = "hospital", _("Hospital")
        SIGNERS = "signers", _("Signers")
        NOBODY = "nobody", _("Nobody")

    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="negotiations")
    year = models.PositiveSmallIntegerField(db_index=True)
    language = models.CharField(max_length=2, choices=Language, default=Language.SPANISH)
    deadline = models.DateField(null=True, blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    turn = models.CharField(max_length=20, choices=Turn, default=Turn.HOSPITAL)
    medical_price = models.DecimalField(max_digits=12, decimal_places=2)
    surgical_price = models.DecimalField(max_digits=12, decimal_places=2)
    # Line code -> price per case, as a decimal string. A line not listed keeps its proposal's price.
    line_prices = models.JSONField(default=dict, blank=True)
    clauses = models.JSONField(default=list)
    # Rises with each change of locks, prices or clauses. A proposal with a lower one is outdated.
    revision = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["-year", "hospital__name", "id"]
        constraints = [
            models.UniqueConstraint(fields=["hospital", "year"], name="one_negotiation_per_year"),
            models.CheckConstraint(
                condition=Q(medical_price__gt=0, surgical_price__gt=0), name="prices_above_zero"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.hospital} · {self.year}"


class Lock(Record):
    """A goal's level, fixed by the Administration for every later proposal."""

    negotiation = models.ForeignKey(Negotiation, models.PROTECT, related_name="locks")
    goal = models.CharField(max_length=20, choices=Goal)
    of = models.CharField(max_length=100, blank=True)
    sense = models.CharField(max_length=10, choices=Sense)
    level = models.DecimalField(max_digits=18, decimal_places=4)
    priority = models.PositiveIntegerField()

    class Meta:
        ordering = ["priority"]
        constraints = [
            models.UniqueConstraint(fields=["negotiation", "goal", "of"], name="one_lock_per_goal"),
            models.UniqueConstraint(fields=["negotiation", "priority"], name="one_lock_per_priority"),
            models.CheckConstraint(condition=Q(level__gt=0, priority__gte=1), name="lock_in_range"),
        ]

    def snapshot(self) -> dict[str, Any]:
        """The form in which proposals, waivers and the history keep a lock."""
        return {
            "goal": self.goal,
            "of": self.of,
            "sense": self.sense,
            "level": f"{self.level.normalize():f}",
            "priority": self.priority,
        }
