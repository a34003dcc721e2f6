"""Opening and abandoning an amendment, and what its pages show beyond any other round's."""

from decimal import Decimal
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from negotiation import access, formatting
from negotiation.access import Permission, Seat
from negotiation.access.follow_up.years import is_settled
from negotiation.actions.inputs import MAX_TEXT
from negotiation.actions.negotiating import amendments, drafts, previews
from negotiation.documents.negotiating.changes import change_tables, changes_between, difference, is_empty
from negotiation.documents.negotiating.line_changes import particular_sentences
from negotiation.documents.negotiating.rules import paragraphs_only_in
from negotiation.models import Agreement, Goal, Negotiation, Proposal, Sense, User
from negotiation.web.forms import KeyedForm, form_page, posted
from negotiation.web.negotiating.offers import ReasonForm
from negotiation.web.negotiating.page_context import get_permitted_negotiation
from negotiation.web.requests import Request
from negotiation.wording.follow_up import month_name
from negotiation.wording.goals import names_in

LINES_NAMED = 3


class AmendmentForm(KeyedForm):
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("Both sides will read it, and it is printed in the amendment."),
        max_length=MAX_TEXT,
        widget=forms.Textarea(attrs={"rows": 3}),
    )
    effective_month = forms.TypedChoiceField(
        label=_("Month from which it takes effect"),
        help_text=_(
            "Payments on account change from this month, or from the one after it is signed if later."
        ),
        choices=lambda: [(month, month_name(month).capitalize()) for month in range(1, 13)],
        coerce=int,
    )


@form_page
def open_amendment(request: Request, negotiation_id: UUID) -> HttpResponse:
    negotiation = get_permitted_negotiation(request.user, Permission.AMEND, negotiation_id)
    today = timezone.localdate()
    next_month = min(max((today.year - negotiation.year) * 12 + today.month + 1, 1), 12)
    form = AmendmentForm(posted(request), initial={"effective_month": next_month})
    if form.is_valid():
        with form.catching():
            amendments.open_amendment(actor=request.user, negotiation=negotiation, **form.cleaned_data)
            messages.success(request, gettext("The amendment is open. This draft is the contract in force."))
            key = form.cleaned_data["key"]
            draft = drafts.draft_from_in_force(actor=request.user, negotiation=negotiation, key=key)
            return redirect("workbench", draft.pk)
    settlements = access.standing_agreements(request.user, negotiation.pk).filter(
        kind=Agreement.Kind.SETTLEMENT, contract=None
    )
    context = {"negotiation": negotiation, "form": form, "voids_settlement": settlements.exists()}
    return render(request, "negotiating/amendment_open.html", context)


@form_page
def abandon(request: Request, amendment_id: UUID) -> HttpResponse:
    amendment = access.get_amendment(request.user, amendment_id)
    seat = access.seat_at(request.user, amendment.negotiation.hospital_id)
    seat.require(access.permission_to_abandon(seat, amendment))
    form = ReasonForm(posted(request))
    if form.is_valid():
        with form.catching():
            amendments.abandon_amendment(actor=request.user, amendment=amendment, **form.cleaned_data)
            messages.success(
                request, gettext("The amendment is closed. The contract in force has not changed.")
            )
            return redirect("negotiation", amendment.negotiation_id)
    title = _("Abandon the amendment") if seat.side == amendment.side else _("Turn the amendment down")
    context = {"negotiation": amendment.negotiation, "form": form, "title": title, "button": title}
    return render(request, "negotiating/amendment_abandon.html", context | {"danger": True})


@require_safe
def consolidated_text(request: Request, negotiation_id: UUID) -> HttpResponse:
    negotiation = access.get_negotiation(request.user, negotiation_id)
    return previews.consolidated_text(actor=request.user, negotiation=negotiation).download()


def may_amend(seat: Seat, negotiation: Negotiation) -> bool:
    return seat.can(Permission.AMEND) and not negotiation.round.is_under_way and not is_settled(negotiation)


def difference_of(user: User, proposal: Proposal, *, with_tables: bool = False) -> dict[str, Any]:
    """The context of negotiating/difference.html."""
    amended = access.amended_by(user, proposal.round) if proposal.is_solved else None
    if amended is None:
        return {}
    changes = changes_between(amended, proposal)
    context = {
        "proposal": proposal,
        "changes": changes,
        "is_empty": is_empty(changes),
        "difference": difference(changes["total"]),
        "passed_ceiling": _passed_ceiling(amended, proposal),
        "moved": _moved(changes["lines"]),
    }
    return context | _before_and_after(amended, proposal, changes) if with_tables else context


def _before_and_after(amended: Proposal, proposal: Proposal, changes: dict[str, Any]) -> dict[str, Any]:
    old, new = amended.settlement_rules, proposal.settlement_rules
    return {
        "tables": change_tables(changes),
        "particulars": particular_sentences(changes["particulars"]),
        "former_rules": paragraphs_only_in(old, new, names_in(amended.scenario, "lines")),
        "new_rules": paragraphs_only_in(new, old, names_in(proposal.scenario, "lines")),
    }


def _moved(lines: list[dict[str, Any]]) -> str:
    if not lines:
        return ""
    largest = sorted(lines, key=lambda line: -abs(difference(line)))
    named = [
        f"{line['name']} {formatting.number(difference(line), signed=True)}" for line in largest[:LINES_NAMED]
    ]
    sentence = ngettext(
        "The cases of %(count)s line change: %(lines)s",
        "The cases of %(count)s lines change: %(lines)s",
        len(lines),
    )
    ending = "…" if len(lines) > LINES_NAMED else "."
    return sentence % {"count": formatting.number(len(lines)), "lines": "; ".join(named)} + ending


def _passed_ceiling(amended: Proposal, proposal: Proposal) -> str | None:
    """The last round's locked budget, if this one has none and goes above it."""
    earlier, now = (
        [lock for lock in each.inherited_locks if lock["goal"] == Goal.BUDGET] for each in (amended, proposal)
    )
    ceiling = next((lock["level"] for lock in earlier if lock["sense"] != Sense.AT_LEAST), None)
    return ceiling if ceiling and not now and (proposal.total or 0) > Decimal(ceiling) else None
