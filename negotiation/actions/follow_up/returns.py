"""Preparing a month's figures, and sending them. Sending a month again adds a version."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from uuid import UUID, uuid4

from django.db import transaction
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission, Seat
from negotiation.access.follow_up import returns as lookups
from negotiation.access.follow_up.years import is_settled
from negotiation.actions import inputs
from negotiation.actions.follow_up.entries import check_month, typed_entries
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.messages.audit import record
from negotiation.actions.signing.signatures import void_pending_settlement
from negotiation.errors import Conflict
from negotiation.follow_up.agreed import Agreed
from negotiation.follow_up.figures import Entry, loaded, stored
from negotiation.follow_up.grid import keeping_detail
from negotiation.models import Audience, Negotiation, User
from negotiation.models.follow_up.returns import MonthlyReturn, ReturnDraft, Source
from negotiation.wording.follow_up import month_list


@transaction.atomic
def send_return(
    *,
    actor: User,
    negotiation: Negotiation,
    month: int,
    lines: Sequence[Mapping[str, Any]],
    uncoded: Sequence[Mapping[str, Any]] = (),
    note: str = "",
) -> MonthlyReturn:
    """That month's own figures, whole. If they are those already sent, it gives that version."""
    seat, negotiation, agreed = take_year(actor, negotiation, Permission.SEND_RETURNS)
    check_month(negotiation, month)
    entries = stored(typed_entries(lines, uncoded))
    figures = ReturnDraft(pk=uuid4(), month=month, entries=entries, source=Source.API)
    return _send(seat, negotiation, agreed, [figures], note)[0]


@transaction.atomic
def send_drafts(*, actor: User, negotiation: Negotiation, ids: Iterable[UUID], note: str = "") -> list[int]:
    """`ids` are those of the drafts that the actor was shown. Gives their months."""
    seat, negotiation, agreed = take_year(actor, negotiation, Permission.SEND_RETURNS)
    ids = set(ids)
    # A return takes its draft's id, so a double click finds it.
    repeated = list(negotiation.returns.filter(pk__in=ids).values_list("month", flat=True))
    drafts = list(negotiation.return_drafts.filter(pk__in=ids))
    if not ids or len(drafts) + len(repeated) < len(ids):
        raise Conflict("stale", _("The drafts have changed since this page was shown. Check them again."))
    _send(seat, negotiation, agreed, drafts, note)
    negotiation.return_drafts.filter(pk__in=ids).delete()
    return sorted([*repeated, *(draft.month for draft in drafts)])


@transaction.atomic
def save_draft(
    *,
    actor: User,
    negotiation: Negotiation,
    month: int,
    lines: Sequence[Mapping[str, Any]],
    uncoded: Sequence[Mapping[str, Any]] = (),
    seen: str | None = None,
) -> ReturnDraft | None:
    """The whole month, as typed. A line left as it was keeps the detail by DRG that a file gave it.

    `seen` is the id of the draft or return that the actor started from, and is empty if there was none.
    """
    seat, negotiation, agreed = take_year(actor, negotiation, Permission.KEEP_DATA)
    check_month(negotiation, month)
    current = lookups.current_figures(actor, negotiation).get(month)
    entries = keeping_detail(
        agreed, typed_entries(lines, uncoded), loaded(current.entries if current else [])
    )
    if current and seen not in (None, str(current.pk)) and current.entries != stored(entries):
        message = _(
            "%(name)s has changed this month since you opened it. Save again to replace those figures."
        )
        raise Conflict("stale", message % {"name": current.author})
    return put_draft(seat, negotiation, month, entries, Source.TYPED)


@transaction.atomic
def discard_draft(*, actor: User, draft: ReturnDraft) -> None:
    lock_negotiation(draft.negotiation_id)
    lookups.get_draft(actor, draft.pk).delete()


def take_year(
    actor: User, negotiation: Negotiation, permission: Permission
) -> tuple[Seat, Negotiation, Agreed]:
    """Locks a year that takes returns."""
    seat = access.require(actor, permission, negotiation.hospital_id)
    negotiation = lock_negotiation(negotiation.pk)
    in_force = access.contract_in_force(actor, negotiation)
    if in_force is None:
        raise Conflict("not_signed", _("Returns are sent once the contract is signed."))
    if is_settled(negotiation):
        raise Conflict("settled", _("This year is settled, so it can no longer change."))
    return seat, negotiation, Agreed(in_force.proposal)


def put_draft(
    seat: Seat, negotiation: Negotiation, month: int, entries: Iterable[Entry], source: Source
) -> ReturnDraft | None:
    """There is no draft of figures that are already sent. Like any draft, it leaves no audit row."""
    rows = stored(entries)
    negotiation.return_drafts.filter(month=month).delete()
    sent = negotiation.returns.filter(month=month).last()
    if sent and sent.entries == rows:
        return None
    return negotiation.return_drafts.create(month=month, entries=rows, source=source, author=seat.user)


def _send(
    seat: Seat, negotiation: Negotiation, agreed: Agreed, drafts: list[ReturnDraft], note: str
) -> list[MonthlyReturn]:
    note = inputs.text(note, "note", required=False)
    latest = {sent.month: sent for sent in lookups.latest_returns(seat.user).filter(negotiation=negotiation)}
    new = [
        MonthlyReturn(
            pk=draft.pk,
            negotiation=negotiation,
            month=draft.month,
            version=latest[draft.month].version + 1 if draft.month in latest else 1,
            entries=draft.entries,
            unreported=agreed.unreported(loaded(draft.entries)),
            source=draft.source,
            author=seat.user,
            note=note,
        )
        for draft in drafts
        if draft.month not in latest or latest[draft.month].entries != draft.entries
    ]
    if new:
        cause = _("The return for %(months)s was corrected.") % {"months": month_list(s.month for s in new)}
        void_pending_settlement(seat, negotiation, cause)
        MonthlyReturn.objects.bulk_create(new)
        _record(seat, negotiation, new, note)
    latest |= {sent.month: sent for sent in new}
    return [latest[draft.month] for draft in drafts]


def _record(seat: Seat, negotiation: Negotiation, new: list[MonthlyReturn], note: str) -> None:
    for kind, corrected in (("returns_sent", False), ("returns_corrected", True)):
        if months := [sent.month for sent in new if (sent.version > 1) == corrected]:
            record(
                seat,
                kind,
                audience=Audience.BOTH,
                negotiation=negotiation,
                months=months,
                message=note,
                page="returns",
            )
