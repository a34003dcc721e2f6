import hashlib
import json
from typing import Any

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from negotiation.models.accounts.people import Language, Side
from negotiation.models.base import Record
from negotiation.models.hospitals.hospitals import Hospital


class Goal(models.TextChoices):
    """The names of the goals that `optimizer.goals` describes."""

    BUDGET = "budget", _("Budget")
    ACTIVITY = "activity", _("Activity")
    SERVICE_WEIGHT = "service_weight", _("Weight by service")
    MEAN_WEIGHT = "mean_weight", _("Mean weight")
    MEAN_STAY = "mean_stay", _("Mean stay")


class Sense(models.TextChoices):
    EXACTLY = "exactly", _("exactly")
    AT_MOST = "at_most", _("at most")
    AT_LEAST = "at_least", _("at least")


class NotCancelled(models.Manager["Negotiation"]):
    def get_queryset(self) -> models.QuerySet["Negotiation"]:
        return super().get_queryset().filter(is_cancelled=False)


class Negotiation(Record):
    """One hospital's year. Both sides see every column here and in its rounds, so none holds a secret."""

    class State(models.TextChoices):
        OPEN = "open", pgettext_lazy("negotiation", "In negotiation")
        AGREED = "agreed", pgettext_lazy("negotiation", "Agreed")
        SIGNED = "signed", pgettext_lazy("negotiation", "Signed")
        CANCELLED = "cancelled", pgettext_lazy("negotiation", "Cancelled")

    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="negotiations")
    year = models.PositiveSmallIntegerField(db_index=True)
    # The round under way or, with none, the last one signed.
    round: "models.OneToOneField[Round]" = models.OneToOneField("Round", models.PROTECT, related_name="+")
    # A cancelled one is kept for the record, and leaves its year free.
    is_cancelled = models.BooleanField(default=False)
    file_number = models.CharField(max_length=60, blank=True)

    objects = NotCancelled()
    with_cancelled = models.Manager["Negotiation"]()

    class Meta:
        ordering = ["-year", "hospital__name__alphabetical", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["hospital", "year"], condition=Q(is_cancelled=False), name="one_negotiation_per_year"
            )
        ]

    def __str__(self) -> str:
        return f"{self.hospital} · {self.year}"

    @property
    def state(self) -> "Negotiation.State":
        """That of the contract itself, which stays signed while it is amended."""
        if self.is_cancelled:
            return self.State.CANCELLED
        return self.State.SIGNED if self.round.number else self.State(self.round.state)


class Round(Record):
    """One passage from drafts to a signature, with the conditions that the Administration sets for it.

    Round 0 makes the contract, and round n its amendment n.
    """

    class State(models.TextChoices):
        OPEN = "open", pgettext_lazy("negotiation", "In negotiation")
        AGREED = "agreed", pgettext_lazy("negotiation", "Agreed")
        SIGNED = "signed", pgettext_lazy("negotiation", "Signed")
        ABANDONED = "abandoned", pgettext_lazy("amendment", "Abandoned")

    class Turn(models.TextChoices):
        ADMINISTRATION = "administration", _("Administration")
        HOSPITAL = "hospital", _("Hospital")
        SIGNERS = "signers", _("Signers")
        NOBODY = "nobody", _("Nobody")

    UNDER_WAY = (State.OPEN, State.AGREED)
    # What a round hands on to the next one, and to next year's first.
    CONDITIONS = ("language", "medical_price", "surgical_price", "line_prices", "clauses", "settlement_rules")

    negotiation = models.ForeignKey(Negotiation, models.PROTECT, related_name="rounds")
    number = models.PositiveSmallIntegerField(default=0)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    turn = models.CharField(max_length=20, choices=Turn, default=Turn.HOSPITAL)
    deadline = models.DateField(null=True, blank=True)

    side = models.CharField(max_length=20, choices=Side, default=Side.ADMINISTRATION)
    reason = models.TextField(blank=True)
    effective_month = models.PositiveSmallIntegerField(default=1)
    closing_reason = models.TextField(blank=True)

    language = models.CharField(max_length=2, choices=Language, default=Language.SPANISH)
    medical_price = models.DecimalField(max_digits=12, decimal_places=2)
    surgical_price = models.DecimalField(max_digits=12, decimal_places=2)
    # Line code -> price per case, as a decimal string. A line not listed keeps its proposal's price.
    line_prices = models.JSONField(default=dict, blank=True)
    clauses = models.JSONField(default=list)
    # With the quality objectives. Empty for the default clause's.
    settlement_rules = models.JSONField(default=dict, blank=True)
    # Rises with each change of the locks or of `CONDITIONS`.
    revision = models.PositiveIntegerField(default=1)
    # Of the conditions since their last change, so that a change which is undone outdates nothing.
    fingerprint = models.CharField(max_length=64, blank=True)

    class Meta:
        ordering = ["number", "created_at"]
        constraints = [
            models.UniqueConstraint(
                fields=["negotiation", "number"], condition=~Q(state="abandoned"), name="one_round_per_number"
            ),
            models.UniqueConstraint(
                fields=["negotiation"], condition=Q(state__in=["open", "agreed"]), name="one_round_under_way"
            ),
            models.CheckConstraint(
                condition=Q(medical_price__gt=0, surgical_price__gt=0, effective_month__range=(1, 12)),
                name="round_in_range",
            ),
        ]

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN

    @property
    def is_under_way(self) -> bool:
        return self.state in self.UNDER_WAY

    @property
    def conditions(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.CONDITIONS}

    def fingerprint_with(self, locks: list[dict[str, Any]]) -> str:
        return hashlib.sha256(
            json.dumps([self.conditions, locks], sort_keys=True, default=str).encode()
        ).hexdigest()


class Lock(Record):
    """A goal's level, fixed by the Administration for every later proposal of its round."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="locks")
    goal = models.CharField(max_length=20, choices=Goal)
    of = models.CharField(max_length=100, blank=True)
    sense = models.CharField(max_length=10, choices=Sense)
    level = models.DecimalField(max_digits=18, decimal_places=4)
    priority = models.PositiveIntegerField()

    class Meta:
        ordering = ["priority"]
        constraints = [
            models.UniqueConstraint(fields=["round", "goal", "of"], name="one_lock_per_goal"),
            models.UniqueConstraint(fields=["round", "priority"], name="one_lock_per_priority"),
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
