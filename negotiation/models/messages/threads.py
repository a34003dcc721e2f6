from django.db import models
from django.db.models import Q

from negotiation.models.accounts.people import Role, Side, User
from negotiation.models.base import Record
from negotiation.models.messages.audit import Audience
from negotiation.models.negotiating.proposals import Proposal


class Thread(Record):
    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="threads")
    audience = models.CharField(max_length=20, choices=Audience)
    # At most one of the two; neither when the thread is about the whole proposal.
    line = models.CharField(max_length=100, blank=True)
    goal = models.CharField(max_length=20, blank=True)
    # Set when it is about that month's return. The proposal is then the one that was in force.
    month = models.PositiveSmallIntegerField(null=True)
    resolved_at = models.DateTimeField(null=True)
    resolved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["created_at", "id"]
        constraints = [
            models.CheckConstraint(condition=Q(line="") | Q(goal=""), name="one_subject_per_thread")
        ]

    @property
    def is_internal(self) -> bool:
        return self.audience != Audience.BOTH


class Comment(Record):
    thread = models.ForeignKey(Thread, models.PROTECT, related_name="comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    side = models.CharField(max_length=20, choices=Side)
    role = models.CharField(max_length=20, choices=Role)
    text = models.TextField()
    edited_at = models.DateTimeField(null=True)
    mentions = models.ManyToManyField(User, related_name="+")

    class Meta:
        ordering = ["created_at", "id"]


class EarlierText(Record):
    """What a comment said until an edit, made at `created_at`, replaced it."""

    comment = models.ForeignKey(Comment, models.PROTECT, related_name="earlier_texts")
    text = models.TextField()

    class Meta:
        ordering = ["created_at", "id"]


class ReadMark(Record):
    thread = models.ForeignKey(Thread, models.CASCADE, related_name="read_marks")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    read_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["thread", "user"], name="one_read_mark_per_person")]
