from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from negotiation.models.accounts.people import User
from negotiation.models.base import Record
from negotiation.models.negotiating.negotiations import Negotiation


class Suggestion(Record):
    """The hospital's version of something that the Administration sets. Both sides see it; it binds nobody.

    One that changes nothing is a comment.
    """

    class Subject(models.TextChoices):
        RULES = "rules", _("Settlement rules")
        OBJECTIVES = "objectives", _("Quality objectives")
        CLAUSE = "clause", _("Clause")

    class State(models.TextChoices):
        OPEN = "open", pgettext_lazy("suggestion", "Awaiting an answer")
        TAKEN = "taken", pgettext_lazy("suggestion", "Taken")
        LEFT = "left", pgettext_lazy("suggestion", "Answered, with no change")
        WITHDRAWN = "withdrawn", pgettext_lazy("suggestion", "Withdrawn")

    negotiation = models.ForeignKey(Negotiation, models.PROTECT, related_name="suggestions")
    subject = models.CharField(max_length=12, choices=Subject)
    # The subject's keys of the settlement rules, or a clause's title and text.
    before = models.JSONField()
    after = models.JSONField()
    reason = models.TextField()
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    answer = models.TextField(blank=True)
    closed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    closed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at", "id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(state="open", closed_at=None) | ~Q(state="open") & Q(closed_at__isnull=False),
                name="closed_suggestions_are_dated",
            )
        ]

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN

    @property
    def is_comment(self) -> bool:
        return self.before == self.after
