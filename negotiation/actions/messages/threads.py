import datetime
import re
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission, Seat
from negotiation.actions import inputs
from negotiation.actions.follow_up.entries import check_month
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.messages.audit import record
from negotiation.errors import Conflict, Forbidden, Invalid
from negotiation.models import Comment, EarlierText, Goal, Proposal, ReadMark, Thread, User
from negotiation.models.names import folded

# Not after a word, so that an e-mail address is no mention; nor before a digit, as in "@10%".
MENTION = re.compile(r"(?<![\w.@])@([^\W\d](?:[\w.@+-]{0,148}\w)?)")


@transaction.atomic
def start_thread(
    *,
    actor: User,
    proposal: Proposal,
    text: str,
    audience: str | None = None,
    line: str = "",
    goal: str = "",
    month: int | None = None,
    key: UUID | None = None,
) -> Thread:
    """Internal to the author's side, unless `audience` says otherwise.

    With a `month`, it is about that month's return, and `proposal` is the one in force.
    """
    lock_negotiation(proposal.negotiation_id)
    proposal = access.get_proposal(actor, proposal.pk, whole=False)
    seat = access.require(actor, Permission.COMMENT, proposal.negotiation.hospital_id)
    pk = inputs.id_for(actor, key, ("thread", proposal.pk, month) if month else ("thread", proposal.pk))
    if repeated := proposal.threads.filter(pk=pk).first():
        return repeated
    audiences = access.audiences(seat, proposal)
    if not audiences:
        raise Conflict("not_shared", _("Share this draft first."))
    if audience and audience not in audiences:
        raise Invalid.at(
            "audience",
            "invalid_choice",
            _("A thread is for your own side or, on a proposal that was offered, for both sides."),
        )
    _check_subject(proposal, line, goal)
    if month is not None:
        check_month(proposal.negotiation, month)
    thread = Thread.objects.create(
        pk=pk, proposal=proposal, audience=audience or audiences[0], line=line, goal=goal, month=month
    )
    _add_comment(seat, thread, text, inputs.id_for(actor, key, thread.pk))
    return thread


@transaction.atomic
def reply(*, actor: User, thread: Thread, text: str, key: UUID | None = None) -> Comment:
    """A reply reopens a resolved thread, or nobody would read it."""
    seat, thread = _take_thread(actor, thread)
    pk = inputs.id_for(actor, key, ("reply", thread.pk))
    if repeated := Comment.objects.filter(pk=pk).first():
        return repeated
    _set_resolved(seat, thread, False)
    return _add_comment(seat, thread, text, pk)


@transaction.atomic
def edit_comment(*, actor: User, comment: Comment, text: str) -> Comment:
    seat, thread = _take_thread(actor, comment.thread)
    comment = Comment.objects.get(pk=comment.pk)
    if comment.author_id != actor.pk:
        raise Forbidden(_("Only its author can edit a comment."))
    text = inputs.text(text, "text")
    if text != comment.text:
        mentioned, before = _mentioned(thread, text, earlier=comment.text), set(comment.mentions.all())
        earlier = EarlierText.objects.create(comment=comment, text=comment.text)
        comment.text, comment.edited_at = text, earlier.created_at
        comment.save(update_fields=["text", "edited_at"])
        comment.mentions.set(mentioned)
        _record(
            seat, "comment_edited", thread, mentioned=sorted(user.username for user in mentioned - before)
        )
    return comment


@transaction.atomic
def resolve(*, actor: User, thread: Thread) -> Thread:
    return _set_resolved(*_take_thread(actor, thread), True)


@transaction.atomic
def reopen(*, actor: User, thread: Thread) -> Thread:
    return _set_resolved(*_take_thread(actor, thread), False)


def mark_read(*, actor: User, threads: list[Thread], up_to: datetime.datetime | None = None) -> None:
    """Reading is nobody else's business, so it leaves no audit row."""
    readable = (
        access.threads(actor).filter(pk__in=[thread.pk for thread in threads]).values_list("pk", flat=True)
    )
    ReadMark.objects.bulk_create(
        [
            ReadMark(thread_id=pk, user=actor, read_at=up_to or timezone.now())
            for pk in readable.prefetch_related(None)
        ],
        update_conflicts=True,
        update_fields=["read_at"],
        unique_fields=["thread", "user"],
    )


def _take_thread(actor: User, thread: Thread) -> tuple[Seat, Thread]:
    negotiation = lock_negotiation(thread.proposal.negotiation_id)
    thread = access.get_or_not_found(access.threads(actor).prefetch_related(None), thread.pk)
    return access.require(actor, Permission.COMMENT, negotiation.hospital_id), thread


def _check_subject(proposal: Proposal, line: str, goal: str) -> None:
    if line and goal:
        raise Invalid.at("goal", "unexpected", _("A thread is about a line or about a goal, not both."))
    if goal:
        inputs.choice(goal, "goal", Goal.values)
    if line and all(known["code"] != line for known in proposal.scenario["lines"]):
        raise Invalid.at("line", "unknown", _("This proposal has no such line."))


def _mentioned(thread: Thread, text: str, earlier: str = "") -> set[User]:
    names = set(MENTION.findall(folded(text)))
    if not names:
        return set()
    audience = access.readers(thread.proposal.negotiation.hospital_id, thread.audience)
    readers = {folded(user.username): user for user in audience}
    # One message for strangers and for names that nobody has: it must not tell who has an account.
    if unknown := names - readers.keys() - set(MENTION.findall(folded(earlier))):
        message = _("@%(name)s is not among the people who can read this thread.")
        raise Invalid.at("text", "cannot_mention", message % {"name": min(unknown)})
    return {readers[name] for name in names & readers.keys()}


def _add_comment(seat: Seat, thread: Thread, text: str, pk: UUID) -> Comment:
    text = inputs.text(text, "text")
    mentioned = _mentioned(thread, text)
    comment = Comment.objects.create(
        pk=pk, thread=thread, author=seat.user, side=seat.side, role=seat.role, text=text
    )
    if mentioned:
        comment.mentions.add(*mentioned)
    _record(seat, "commented", thread, mentioned=sorted(user.username for user in mentioned))
    return comment


def _set_resolved(seat: Seat, thread: Thread, resolved: bool) -> Thread:
    if resolved != bool(thread.resolved_at):
        thread.resolved_at, thread.resolved_by = (timezone.now(), seat.user) if resolved else (None, None)
        thread.save(update_fields=["resolved_at", "resolved_by"])
        _record(seat, "thread_resolved" if resolved else "thread_reopened", thread)
    return thread


def _record(seat: Seat, kind: str, thread: Thread, **data: Any) -> None:
    if thread.month:
        kind, data = f"return_{kind}", data | {"months": [thread.month]}
    record(seat, kind, audience=thread.audience, proposal=thread.proposal, thread=str(thread.pk), **data)
