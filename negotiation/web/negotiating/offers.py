"""Endorsing, offering and answering. Each move that cannot be undone has a page that asks first."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST
from django_stubs_ext import StrOrPromise

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.negotiating import offers
from negotiation.documents.negotiating.unfinished import offer_warnings, proposal_warnings
from negotiation.models import Offer, Proposal, User
from negotiation.web.forms import Form, KeyedForm, form_page, posted
from negotiation.web.negotiating.checking import Check
from negotiation.web.negotiating.drafts import not_possible
from negotiation.web.negotiating.page_context import get_permitted_proposal, proposal_context
from negotiation.web.requests import Request
from negotiation.wording.goals import describe_lock

BOTH_READ = _("Both sides will read it.")


def _text(label: StrOrPromise, *, required: bool = True) -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 3})
    return forms.CharField(label=label, help_text=BOTH_READ, required=required, widget=widget)


class OfferForm(KeyedForm):
    message = _text(_("Message"), required=False)


class ReasonForm(Form):
    reason = _text(_("Reason"))


class WithdrawForm(Form):
    reason = _text(_("Reason"), required=False)


class WaiveForm(Form):
    priority = forms.TypedChoiceField(label=_("Lock to waive"), coerce=int, widget=forms.RadioSelect)
    reason = _text(_("Reason"))


@dataclass(frozen=True)
class Move:
    """`name` is the move's in `access.moves`, and its template's."""

    name: str
    form: Form
    act: Callable[..., object]
    done: str
    danger: bool = False
    check: Check | None = None


@require_POST
def endorse(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    offers.endorse(actor=request.user, proposal=proposal)
    messages.success(request, gettext("You have endorsed this proposal."))
    return redirect("proposal", proposal.pk)


@form_page
def unendorse(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = get_permitted_proposal(request.user, Permission.ENDORSE, proposal_id)
    act = partial(offers.unendorse, proposal=proposal)
    done = gettext("You have taken back your endorsement.")
    return _ask_first(request, proposal, Move("unendorse", Form(posted(request)), act, done, danger=True))


@form_page
def offer(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = get_permitted_proposal(request.user, Permission.OFFER, proposal_id)
    if request.method == "POST":
        # Before any doubt about the particulars, which would hide the refusal.
        access.seat_at(request.user, proposal.negotiation.hospital_id).require_side(proposal.side)
    form = _with_waiver(OfferForm(posted(request)), request.user, proposal, proposal.missed_locks)
    act, done = partial(offers.make_offer, proposal=proposal), gettext("Your offer is on the table.")
    check = Check(request, proposal.negotiation, proposal_warnings(proposal), proposal)
    move = Move("offer", form, act, done, check=check)
    return _ask_first(
        request, proposal, move, on_table=access.offer_on_table(request.user, proposal.negotiation)
    )


@form_page
def accept(request: Request, offer_id: UUID) -> HttpResponse:
    asked, proposal = _offer_to(request.user, Permission.ANSWER, offer_id)
    form = _with_waiver(Form(posted(request)), request.user, proposal, asked.unwaived_locks())
    act, done = partial(offers.accept, offer=asked), gettext("You have accepted this offer.")
    check = Check(request, proposal.negotiation, offer_warnings(asked) if asked.is_open else [], proposal)
    return _ask_first(request, proposal, Move("accept", form, act, done, check=check), asked)


@form_page
def reject(request: Request, offer_id: UUID) -> HttpResponse:
    asked, proposal = _offer_to(request.user, Permission.ANSWER, offer_id)
    act, done = partial(offers.reject, offer=asked), gettext("You have rejected this offer.")
    return _ask_first(
        request, proposal, Move("reject", ReasonForm(posted(request)), act, done, danger=True), asked
    )


@form_page
def withdraw(request: Request, offer_id: UUID) -> HttpResponse:
    asked, proposal = _offer_to(request.user, Permission.OFFER, offer_id)
    act, done = partial(offers.withdraw, offer=asked), gettext("You have withdrawn this offer.")
    move = Move("withdraw", WithdrawForm(posted(request)), act, done, danger=True)
    return _ask_first(request, proposal, move, asked)


@form_page
def waive(request: Request, offer_id: UUID) -> HttpResponse:
    asked, proposal = _offer_to(request.user, Permission.SET_CONDITIONS, offer_id)
    # A second click finds its lock already waived, and must not be told that it is no choice.
    locks = asked.unwaived_locks() if request.method != "POST" else proposal.missed_locks
    form = WaiveForm(posted(request), initial={"priority": locks[0]["priority"]} if locks else {})
    choices = [(lock["priority"], describe_lock(lock, proposal.scenario)) for lock in locks]
    form.fields["priority"].choices = choices  # type: ignore[attr-defined]
    act, done = partial(offers.waive_lock, offer=asked), gettext("The waiver is on the record.")
    return _ask_first(request, proposal, Move("waive", form, act, done), asked)


def _ask_first(
    request: Request, proposal: Proposal, move: Move, asked: Offer | None = None, **context: Any
) -> HttpResponse:
    if move.form.is_valid() and (not move.check or move.check.passes(move.form)):
        with move.form.catching():
            move.act(actor=request.user, **move.form.cleaned_data)
            messages.success(request, move.done)
            return redirect("proposal", proposal.pk)
    frame = proposal_context(request.user, proposal)
    if request.method != "POST" and (move.name not in frame["moves"] or (asked and not asked.is_open)):
        return not_possible(request, proposal)
    context |= {
        "form": move.form,
        "danger": move.danger,
        "check": move.check,
        "offer": asked or frame["offer"],
    }
    return render(request, f"negotiating/{move.name}.html", frame | context)


def _offer_to(user: User, permission: Permission, offer_id: UUID) -> tuple[Offer, Proposal]:
    asked = access.get_offer(user, offer_id)
    return asked, get_permitted_proposal(user, permission, asked.proposal_id)


def _with_waiver(form: Form, user: User, proposal: Proposal, missed: list[dict[str, Any]]) -> Form:
    if missed and access.seat_at(user, proposal.negotiation.hospital_id).can(Permission.SET_CONDITIONS):
        form.fields["waiver_reason"] = _text(gettext("Reason for waiving the missed locks"))
        form.fields["waiver_reason"].help_text = _("A waiver cannot be taken back. Both sides will read it.")
    return form
