"""Applying a split: the missing negotiations are opened, and each hospital's amount becomes its ceiling."""

import datetime
import hashlib
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum, auto
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission
from negotiation.access.region.splits import current_offers, get_split, rule_sources, stakes
from negotiation.actions.negotiating.locks import reorder_locks, set_lock
from negotiation.actions.negotiating.negotiations import open_negotiation
from negotiation.actions.negotiating.rules import copy_rules
from negotiation.actions.region.allocation import Allocation, Row, allocate
from negotiation.actions.region.region import set_regional_budget
from negotiation.actions.region.splits import record_about
from negotiation.errors import Conflict, Invalid
from negotiation.models import Goal, Hospital, Lock, Negotiation, Sense, User
from negotiation.models.region import Split


class Effect(StrEnum):
    OPEN = auto()
    LOCK = auto()
    UNCHANGED = auto()
    AGREED = auto()
    NO_MONEY = auto()


@dataclass(frozen=True)
class Step:
    row: Row
    effect: Effect
    # The level of its budget lock today.
    former_level: Decimal | None
    # The number of the offer that its new ceiling outdates.
    outdated_offer: int | None


@dataclass(frozen=True)
class Preview:
    allocation: Allocation
    steps: list[Step]

    @property
    def fingerprint(self) -> str:
        split = self.allocation.split
        shown = (split.pk, split.version, [(step.row.stake, step.row.amount) for step in self.steps])
        return hashlib.sha256(repr(shown).encode()).hexdigest()

    @property
    def obstacle(self) -> str:
        """Why it cannot be applied, if it cannot."""
        split = self.allocation.split
        if self.allocation.status != "solved":
            return _("This split gives no amounts yet, so it cannot be applied.")
        unpriced = [step.row.stake.name for step in self.to(Effect.OPEN) if step.row.stake.last_year is None]
        if unpriced and not (split.medical_price and split.surgical_price):
            message = _(
                "Type the year's two prices in the split: there is no contract of last year for %(names)s."
            )
            return message % {"names": ", ".join(unpriced[:5]) + ("…" if unpriced[5:] else "")}
        return ""

    def to(self, *effects: Effect) -> list[Step]:
        return [step for step in self.steps if step.effect in effects]


def preview_split(*, actor: User, split: Split) -> Preview:
    allocation = allocate(actor, get_split(actor, split.pk))
    budgets = Lock.objects.filter(round__negotiation__year=split.year, round__number=0, goal=Goal.BUDGET)
    locks: dict[UUID | None, list] = {
        pk: lock for pk, *lock in budgets.values_list("round__negotiation", "level", "sense", "priority")
    }
    offers = current_offers(actor, split.year)
    steps = [
        _step(row, locks.get(row.stake.negotiation_id), offers.get(row.stake.negotiation_id))
        for row in allocation.rows
    ]
    return Preview(allocation, steps)


def _step(row: Row, lock: list | None, offer: int | None) -> Step:
    if row.stake.agreed is not None:
        effect = Effect.AGREED
    elif not row.amount:
        effect = Effect.NO_MONEY
    elif row.stake.negotiation_id is None:
        effect = Effect.OPEN
    else:
        effect = Effect.UNCHANGED if lock == [row.amount, Sense.AT_MOST, 1] else Effect.LOCK
    return Step(row, effect, lock[0] if lock else None, offer if effect == Effect.LOCK else None)


def apply_split(
    *,
    actor: User,
    split: Split,
    fingerprint: str,
    deadline: datetime.date | None = None,
    rules_from: UUID | None = None,
) -> Split:
    """All or nothing, and only what the preview with that fingerprint showed.

    The deadline, and the settlement rules of the negotiation `rules_from`, are for those that it opens.
    """
    split = get_split(actor, split.pk)
    seat = access.require(actor, Permission.RUN_REGION)
    source = rules_from and rule_sources(actor, split.year).filter(pk=rules_from).first()
    if rules_from and not source:
        raise Invalid.at("rules_from", "unknown", _("Choose a negotiation that has settlement rules."))
    preview = preview_split(actor=actor, split=split)
    with transaction.atomic():
        split = _lock_the_year(actor, split)
        if fingerprint and split.applied_preview == fingerprint:
            return split
        _require_unchanged(actor, split, preview, fingerprint)
        opened = [_open(actor, split, step.row, deadline) for step in preview.to(Effect.OPEN)]
        if source:
            copy_rules(actor=actor, source=source, targets=opened, with_objectives=True)
        _set_ceilings(actor, preview)
        set_regional_budget(actor=actor, year=split.year, amount=split.budget)
        split.applied_at, split.applied_version = timezone.now(), split.version
        split.applied_preview = fingerprint
        split.save(update_fields=["applied_at", "applied_version", "applied_preview"])
        record_about(seat, "split_applied", split)
    return split


def _lock_the_year(actor: User, split: Split) -> Split:
    """Hospitals too, as opening a negotiation takes its hospital's row. Always in one order."""
    for rows in (
        Hospital.objects.all(),
        Negotiation.objects.filter(year=split.year),
        Split.objects.filter(pk=split.pk),
    ):
        list(rows.order_by("pk").select_for_update(no_key=True).values("pk"))
    return get_split(actor, split.pk)


def _require_unchanged(actor: User, split: Split, preview: Preview, fingerprint: str) -> None:
    seen = (preview.fingerprint, preview.allocation.split.version, [step.row.stake for step in preview.steps])
    if seen != (fingerprint, split.version, stakes(actor, split.year)):
        message = _(
            "The split or a negotiation has changed since the preview, so nothing was done. Look again."
        )
        raise Conflict("stale", message)
    if preview.obstacle:
        raise Conflict("not_applicable", preview.obstacle)


def _open(actor: User, split: Split, row: Row, deadline: datetime.date | None) -> Negotiation:
    return open_negotiation(
        actor=actor,
        hospital=access.get_hospital(actor, row.stake.hospital_id),
        year=split.year,
        medical_price=split.medical_price,
        surgical_price=split.surgical_price,
        deadline=deadline,
    )


def _set_ceilings(actor: User, preview: Preview) -> None:
    """Each is first in priority, as it was when the split's plans were solved."""
    amounts = {step.row.stake.hospital_id: step.row.amount for step in preview.to(Effect.OPEN, Effect.LOCK)}
    for talks in Negotiation.objects.filter(year=preview.allocation.split.year):
        if amount := amounts.get(talks.hospital_id):
            lock = set_lock(
                actor=actor, negotiation=talks, goal=Goal.BUDGET, sense=Sense.AT_MOST, level=amount
            )
            if lock.priority > 1:
                others = lock.round.locks.exclude(pk=lock.pk).values_list("pk", flat=True)
                reorder_locks(actor=actor, negotiation=talks, order=[lock.pk, *others])
