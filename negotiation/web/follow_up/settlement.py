"""The settlement's page, its workbook, and proposing it."""

from decimal import Decimal
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.access import Permission
from negotiation.access.follow_up.settlements import basis_of, settlements, standing_settlement
from negotiation.actions.follow_up import settlements as actions
from negotiation.documents.follow_up.settlement_tables import cautions, parts, steps_table
from negotiation.documents.signing.particulars import naming_warnings
from negotiation.documents.signing.terms import Terms
from negotiation.errors import Conflict
from negotiation.models import Administration, Agreement, Negotiation, User
from negotiation.web import doubts
from negotiation.web.forms import KeyedForm, NumberField, form_page, posted
from negotiation.web.negotiating.checking import Check
from negotiation.web.negotiating.page_context import get_permitted_negotiation, negotiation_context
from negotiation.web.requests import Request
from negotiation.wording.follow_up import month_list
from negotiation.wording.settlement import STAGES, verdict

SPARE_ROWS = 2


class ProposeForm(KeyedForm):
    paid = NumberField(label=_("Really paid on account"), unit="€", required=False)
    paid_reason = forms.CharField(
        label=_("Why it differs from the payments that were due"),
        max_length=actions.MAX_REASON,
        required=False,
    )

    def __init__(self, data: QueryDict | None, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        typed = initial if data is None else data
        used = [
            row + 1
            for row in range(actions.MAX_ADJUSTMENTS)
            if typed.get(f"amount{row}") or typed.get(f"reason{row}")
        ]
        self.rows = range(min(max(used, default=0) + SPARE_ROWS, actions.MAX_ADJUSTMENTS))
        for row in self.rows:
            self.fields[f"reason{row}"] = forms.CharField(
                label=_("Reason"), max_length=actions.MAX_REASON, required=False
            )
            self.fields[f"amount{row}"] = NumberField(
                label=_("Amount"), unit="€", min_value=None, required=False
            )

    def adjustment_fields(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"reason{row}"], self[f"amount{row}"]) for row in self.rows]

    def clean(self) -> None:
        for pair in [] if self.errors else self.adjustment_fields():
            missing = [field.name for field in pair if not self.cleaned_data[field.name]]
            if len(missing) == 1:
                self.add_error(missing[0], _("An adjustment needs both a reason and an amount."))

    def arguments(self) -> dict[str, Any]:
        data = self.cleaned_data
        rows = [{"reason": data[f"reason{row}"], "amount": data[f"amount{row}"]} for row in self.rows]
        adjustments = [row for row in rows if row["amount"]]
        return {"adjustments": adjustments, "paid": data["paid"], "paid_reason": data["paid_reason"]}


@require_safe
def settlement(request: Request, negotiation_id: UUID) -> HttpResponse:
    negotiation = access.get_negotiation(request.user, negotiation_id)
    basis = basis_of(request.user, negotiation)
    expected, terms = actions.expected_terms(request.user, negotiation, basis)
    try:
        actions.require_ready(request.user, negotiation, basis)
        obstacle = None
    except Conflict as error:
        obstacle = error
    context = {
        "expected": expected,
        "stage": STAGES[expected.stage],
        "verdict": verdict(expected.result["balance"], is_expected=expected.stage == "forecast"),
        "has_returns": bool(basis.tally.months_in),
        "standing": standing_settlement(request.user, negotiation),
        "obstacle": obstacle,
    }
    frame = negotiation_context(request.user, negotiation) | _shown(request.user, negotiation, terms)
    return render(request, "follow_up/settlement/page.html", frame | context)


@require_safe
def workbook(request: Request, negotiation_id: UUID) -> HttpResponse:
    negotiation = access.get_negotiation(request.user, negotiation_id)
    return actions.workbook(actor=request.user, negotiation=negotiation).download()


@form_page
def propose(request: Request, negotiation_id: UUID) -> HttpResponse:
    """The first post shows the figures. The second, which names the balance that was shown, proposes them."""
    negotiation = get_permitted_negotiation(request.user, Permission.SETTLE, negotiation_id)
    basis, terms = basis_of(request.user, negotiation), None
    last = settlements(request.user).filter(negotiation=negotiation).last()
    form = ProposeForm(posted(request), _as_proposed(last) if last else {})
    check = Check(request, negotiation, naming_warnings(Administration.current_name()))
    scheduled = sum(basis.in_force.payments)
    if form.is_valid():
        doubt = doubts.about_figure(form["paid"].label, form.cleaned_data["paid"], scheduled)
        with form.catching():
            if basis.tally.complete:
                terms = actions.draft_terms(request.user, basis, **form.arguments())
            if "propose" not in request.POST:
                actions.require_ready(request.user, negotiation, basis)
            elif check.passes(form, doubt):
                key, balance = form.cleaned_data["key"], _seen_balance(request)
                made = actions.propose_settlement(
                    actor=request.user, negotiation=negotiation, key=key, balance=balance, **form.arguments()
                )
                messages.success(
                    request, gettext("The settlement is proposed. Each of the three must now sign it.")
                )
                return redirect("sign", made.pk)
    context = {
        "negotiation": negotiation,
        "form": form,
        "check": check,
        "scheduled": scheduled,
    }
    shown = _shown(request.user, negotiation, terms) if terms else {}
    return render(request, "follow_up/settlement/propose.html", context | shown)


def _seen_balance(request: Request) -> Decimal:
    """One that cannot be read matches no balance."""
    try:
        return forms.DecimalField().clean(request.POST["propose"])
    except forms.ValidationError:
        return Decimal("Infinity")


def _as_proposed(earlier: Agreement) -> dict[str, Any]:
    """So that adjustments are not typed again, or forgotten, after a proposal came to nothing."""
    result, reason = earlier.terms["result"], earlier.terms["paid_reason"]
    initial = {"paid": Decimal(result["paid"]) if reason else None, "paid_reason": reason}
    for row, each in enumerate(result["adjustments"]):
        initial |= {f"reason{row}": each["name"], f"amount{row}": Decimal(each["amount"])}
    return initial


def _shown(user: User, negotiation: Negotiation, terms: Terms) -> dict[str, Any]:
    void = list(settlements(user).filter(negotiation=negotiation).exclude(voided_at=None))
    sent = void[-1].terms["returns"] if void else terms["returns"]
    return {
        "terms": terms,
        "verdict": verdict(terms["result"]["balance"]),
        "cautions": list(cautions(terms)),
        "steps": steps_table(terms["result"]),
        "parts": parts(terms),
        "void": [(each, verdict(each.terms["result"]["balance"])) for each in void],
        "corrected": month_list(each["month"] for each in terms["returns"] if each not in sent),
    }
