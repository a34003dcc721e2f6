"""The comments on a proposal or on a month's return.

Every form posts and redirects; htmx then swaps in the one thread that changed.
"""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.messages import threads
from negotiation.models import Audience, Comment, Proposal, Thread, User
from negotiation.web.follow_up.page_context import year_context
from negotiation.web.forms import Form, form_page, posted
from negotiation.web.messages.thread_forms import EditForm, ReplyForm, ThreadForm
from negotiation.web.negotiating.page_context import get_permitted_proposal, proposal_context
from negotiation.web.requests import Request
from negotiation.wording.goals import names_in


@dataclass(frozen=True)
class Readers:
    audience: Audience
    people: list[User]


@dataclass(frozen=True)
class Said:
    comment: Comment
    is_new: bool
    edit_form: Form | None


@dataclass(frozen=True)
class Conversation:
    thread: Thread
    line: dict[str, Any] | None
    readers: Readers
    comments: list[Said]
    reply_form: Form


@form_page
def comments(request: Request, proposal_id: UUID) -> HttpResponse:
    return _start(request, access.get_proposal(request.user, proposal_id), None)


@form_page
def on_return(request: Request, negotiation_id: UUID, month: int) -> HttpResponse:
    return _start(request, year_context(request.user, negotiation_id, month)["in_force"].proposal, month)


def _start(request: Request, proposal: Proposal, month: int | None) -> HttpResponse:
    if request.method == "POST":
        access.require(request.user, Permission.COMMENT, proposal.negotiation.hospital_id)
    initial = {name: request.GET.get(name) for name in ("about", "audience")}
    form = ThreadForm(proposal, month, posted(request), initial=initial)
    if form.is_valid():
        with form.catching():
            return _show(threads.start_thread(actor=request.user, proposal=proposal, **form.arguments()))
    return _page(request, proposal, month, {proposal.pk: form})


@require_safe
def thread(request: Request, thread_id: UUID) -> HttpResponse:
    return _show(access.get_thread(request.user, thread_id))


@require_POST
def reply(request: Request, thread_id: UUID) -> HttpResponse:
    found = access.get_thread(request.user, thread_id)
    form = ReplyForm(request.POST, auto_id=_ids(found))
    if form.is_valid():
        with form.catching():
            threads.reply(actor=request.user, thread=found, **form.cleaned_data)
            return _show(found)
    return _refused(request, found, {found.pk: form})


@require_POST
def edit(request: Request, comment_id: UUID) -> HttpResponse:
    comment = access.get_comment(request.user, comment_id)
    form = EditForm(request.POST, auto_id=_ids(comment))
    if form.is_valid():
        with form.catching():
            threads.edit_comment(actor=request.user, comment=comment, **form.cleaned_data)
            return _show(comment.thread)
    return _refused(request, comment.thread, {comment.pk: form})


@require_POST
def resolve(request: Request, thread_id: UUID) -> HttpResponse:
    return _show(threads.resolve(actor=request.user, thread=access.get_thread(request.user, thread_id)))


@require_POST
def reopen(request: Request, thread_id: UUID) -> HttpResponse:
    return _show(threads.reopen(actor=request.user, thread=access.get_thread(request.user, thread_id)))


def _show(found: Thread) -> HttpResponse:
    page = reverse("proposal_comments", args=[found.proposal_id])
    if found.month:
        page = reverse("return_comments", args=[found.proposal.negotiation_id, found.month])
    return redirect(f"{page}#thread-{found.pk}")


def _refused(request: Request, found: Thread, sent: dict[UUID, Form]) -> HttpResponse:
    proposal = get_permitted_proposal(request.user, Permission.COMMENT, found.proposal_id)
    return _page(request, proposal, found.month, sent)


def _ids(row: Thread | Comment) -> str:
    return f"%s-{row.pk}"


def _page(request: Request, proposal: Proposal, month: int | None, sent: dict[UUID, Form]) -> HttpResponse:
    """`sent` holds the form that was refused, under the id of what it is for."""
    frame, now, about = proposal_context(request.user, proposal), timezone.now(), Q(proposal=proposal)
    if month:
        # A month's threads outlive amendments, so they may hang from several proposals.
        frame |= year_context(request.user, proposal.negotiation_id, month)
        about = Q(proposal__negotiation=proposal.negotiation_id)
    readers = {
        audience: Readers(audience, list(access.readers(proposal.negotiation.hospital_id, audience)))
        for audience in access.audiences(frame["seat"], proposal)
    }
    found = list(access.threads(request.user).filter(about, month=month))
    lines = _planned_lines(proposal)
    conversations = [
        Conversation(
            thread=one,
            line=lines.get(one.line),
            readers=readers[Audience(one.audience)],
            comments=[_said(request.user, one, comment, sent) for comment in one.comments.all()],
            reply_form=sent.get(one.pk) or ReplyForm(auto_id=_ids(one)),
        )
        for one in sorted(found, key=lambda one: one.resolved_at is not None)
    ]
    # Of an answer to htmx, only the swapped part reaches the reader.
    swapped = request.htmx.target or "threads"
    shown = [one for one in found if swapped in ("threads", f"thread-{one.pk}")]
    threads.mark_read(actor=request.user, threads=shown, up_to=now)
    context = {
        "conversations": conversations,
        "refused": any(form.errors for form in sent.values()),
        "form": sent.get(proposal.pk) or ThreadForm(proposal, month),
        "audiences": list(readers.values()),
        "mentionable": {
            audience: [{"username": user.username, "name": str(user)} for user in group.people]
            for audience, group in readers.items()
        },
    }
    return render(
        request, "follow_up/comments.html" if month else "negotiating/proposal_comments.html", frame | context
    )


def _planned_lines(proposal: Proposal) -> dict[str, dict[str, Any]]:
    labels, planned = names_in(proposal.scenario, "lines"), proposal.result.get("sheet", {}).get("lines", [])
    return {line["code"]: line | {"label": labels[line["code"]]} for line in planned}


def _said(user: User, found: Any, comment: Comment, sent: dict[UUID, Form]) -> Said:
    if comment.author_id != user.pk:
        return Said(comment, found.read_at is None or comment.created_at > found.read_at, None)
    blank = EditForm(initial={"text": comment.text}, auto_id=_ids(comment))
    return Said(comment, False, sent.get(comment.pk) or blank)
