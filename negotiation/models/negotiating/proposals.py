from typing import Any

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import pgettext_lazy

from negotiation.models.accounts.people import Role, Side, User
from negotiation.models.base import Record
from negotiation.models.negotiating.negotiations import Negotiation, Round


class Proposal(Record):
    """A whole scenario with its result. Once shared, the database refuses any change to it."""

    class State(models.TextChoices):
        DRAFT = "draft", pgettext_lazy("proposal", "Draft")
        SHARED = "shared", pgettext_lazy("proposal", "Shared")

    negotiation = models.ForeignKey(Negotiation, models.PROTECT, related_name="proposals")
    round = models.ForeignKey(Round, models.PROTECT, related_name="proposals")
    side = models.CharField(max_length=20, choices=Side)

    # What an offer discloses.
    title = models.CharField(max_length=200)
    scenario = models.JSONField()
    result = models.JSONField()
    clauses = models.JSONField()
    settlement_rules = models.JSONField(default=dict, blank=True)
    revision = models.PositiveIntegerField()
    # Of the conditions at that revision. The first release kept none.
    fingerprint = models.CharField(max_length=64, blank=True)
    # The Administration's locks at that revision. They lead `scenario["locks"]`, one per priority.
    inherited_locks = models.JSONField(default=list)
    # Copied from the result, so that lists need not load it. The total is null when infeasible.
    total = models.DecimalField(max_digits=18, decimal_places=2, null=True)
    missed_locks = models.JSONField(default=list)
    # The nearest ancestor that had been offered: the only parent that the other side is shown.
    offered_ancestor = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")

    # What stays within its side, as does `created_at`.
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    role = models.CharField(max_length=20, choices=Role)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    parent = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    version = models.PositiveIntegerField(default=1)
    saved_at = models.DateTimeField(default=timezone.now)
    saved_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    shared_at = models.DateTimeField(null=True)

    class Meta:
        # To find a side's newest without reading past every scenario and result.
        indexes = [models.Index(fields=["round", "side", "state", "-shared_at"], name="newest_shared")]
        constraints = [
            models.CheckConstraint(
                condition=Q(state="draft", shared_at__isnull=True)
                | Q(state="shared", shared_at__isnull=False, total__isnull=False),
                name="shared_proposals_are_solved",
            )
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def is_draft(self) -> bool:
        return self.state == self.State.DRAFT

    @property
    def is_solved(self) -> bool:
        return self.total is not None

    @property
    def is_outdated(self) -> bool:
        is_restored = self.fingerprint and self.fingerprint == self.round.fingerprint
        return self.revision != self.round.revision and not is_restored

    @property
    def own_locks(self) -> list[dict[str, Any]]:
        inherited = len(self.inherited_locks)
        return [lock for lock in self.scenario.get("locks", []) if lock["priority"] > inherited]


class DraftBasis(Record):
    """The hospital's data as a draft last saw it. It stays within the draft's side."""

    proposal = models.OneToOneField(Proposal, models.CASCADE, related_name="+")
    # Wards, services and resources as in a scenario, and lines if there is a recipe.
    tables = models.JSONField()
    # The choices with which it was made from past activity, if it was.
    recipe = models.JSONField(default=dict, blank=True)


class Approval(Record):
    """A role standing behind something, through one of its people."""

    role = models.CharField(max_length=20, choices=Role)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        abstract = True
        ordering = ["created_at"]


class Endorsement(Approval):
    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="endorsements")

    class Meta(Approval.Meta):
        constraints = [
            models.UniqueConstraint(fields=["proposal", "role"], name="one_endorsement_per_role"),
            models.UniqueConstraint(fields=["proposal", "user"], name="one_endorsement_per_person"),
        ]
