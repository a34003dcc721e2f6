"""The Administration's locks. Any change outdates the proposals made before it."""

from collections.abc import Sequence
from decimal import Decimal
from uuid import UUID

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.actions import inputs
from negotiation.actions.messages.audit import record
from negotiation.actions.negotiating import transitions
from negotiation.errors import Conflict, Invalid
from negotiation.models import Audience, Lock, Negotiation, Round, Sense, User
from optimizer.goals import GOALS

MAX_LOCKS = 50


@transaction.atomic
def set_lock(
    *,
    actor: User,
    negotiation: Negotiation,
    goal: str,
    level: Decimal,
    of: str = "",
    sense: str | None = None,
) -> Lock:
    """Lock a goal, last in priority, or change the level and sense of its lock."""
    seat, negotiation = transitions.take_to_revise(actor, negotiation)
    kind = GOALS[inputs.choice(goal, "goal", list(GOALS))]
    level = inputs.amount(level, "level", places=kind.decimals, limit=Decimal(kind.highest))
    sense = inputs.choice(sense or kind.sense, "sense", Sense.values)
    of = inputs.text(of, "of", limit=100, required=False)
    lock = negotiation.round.locks.filter(goal=goal, of=of).first() or _new_lock(actor, negotiation, goal, of)
    if (lock.level, lock.sense) != (level, sense):
        lock.level, lock.sense = level, sense
        lock.save()
        transitions.revise(negotiation)
        record(seat, "lock_set", audience=Audience.BOTH, negotiation=negotiation, lock=lock.snapshot())
    return lock


@transaction.atomic
def lift_lock(*, actor: User, lock: Lock) -> None:
    seat, negotiation = transitions.take_to_revise(actor, lock.round.negotiation)
    if lock.round_id != negotiation.round_id:
        transitions.require_open(Round.objects.get(pk=lock.round_id))
    if current := negotiation.round.locks.filter(pk=lock.pk).first():
        record(seat, "lock_lifted", audience=Audience.BOTH, negotiation=negotiation, lock=current.snapshot())
        current.delete()
        _rank(negotiation, list(negotiation.round.locks.all()))
        transitions.revise(negotiation)


@transaction.atomic
def reorder_locks(*, actor: User, negotiation: Negotiation, order: Sequence[UUID]) -> None:
    """`order` has the id of every lock, first priority first."""
    seat, negotiation = transitions.take_to_revise(actor, negotiation)
    locks = {lock.pk: lock for lock in negotiation.round.locks.all()}
    if sorted(order) != sorted(locks):
        raise Conflict("stale", _("The order must name each current lock once. Look at the locks again."))
    if list(order) != list(locks):
        ranked = [locks[pk] for pk in order]
        _rank(negotiation, ranked)
        transitions.revise(negotiation)
        snapshots = [lock.snapshot() for lock in ranked]
        record(seat, "locks_reordered", audience=Audience.BOTH, negotiation=negotiation, locks=snapshots)


def _new_lock(actor: User, negotiation: Negotiation, goal: str, of: str) -> Lock:
    if of and not GOALS[goal].of:
        raise Invalid.at(
            "of", "unexpected", _("This goal is for the whole hospital, not for a line or service.")
        )
    if GOALS[goal].of and of not in access.lockable(actor, negotiation)[GOALS[goal].table]:
        raise Invalid.at(
            "of", "unknown", _("Choose a line or service that is in the hospital's data or in an offer.")
        )
    count = negotiation.round.locks.count()
    if count >= MAX_LOCKS:
        raise Invalid.at(
            "goal", "too_many", _("A negotiation may have at most %(limit)s locks.") % {"limit": MAX_LOCKS}
        )
    return Lock(round=negotiation.round, goal=goal, of=of, priority=count + 1)


def _rank(negotiation: Negotiation, locks: list[Lock]) -> None:
    # Priorities are unique row by row, so all step aside before any takes its new place.
    negotiation.round.locks.update(priority=F("priority") + MAX_LOCKS)
    for priority, lock in enumerate(locks, start=1):
        lock.priority = priority
    Lock.objects.bulk_update(locks, ["priority"])
