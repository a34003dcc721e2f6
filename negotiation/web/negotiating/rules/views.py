"""Reading the settlement rules, copying them to other hospitals, and answering suggestions."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from negotiation import access
from negotiation.access import Permission
from negotiation.access.negotiating.suggestions import get_suggestion, is_overtaken
from negotiation.actions.negotiating import rules as rule_actions
from negotiation.actions.negotiating import suggestions
from negotiation.comparison import ClauseRow
from negotiation.documents.negotiating.clauses import filled_in, reading_values
from negotiation.documents.negotiating.rules import objective_paragraphs, rule_paragraphs
from negotiation.models import Negotiation, Proposal, Round, Suggestion, User
from negotiation.web.forms import Form, Ticks, form_page, posted
from negotiation.web.negotiating.compare.presenting import clause_versions
from negotiation.web.negotiating.page_context import (
    get_permitted_negotiation,
    negotiation_context,
    proposal_context,
)
from negotiation.web.negotiating.rules.presenting import likeliest_plan, rules_context, worth
from negotiation.web.requests import Request
from negotiation.wording.goals import names_in


class CopyForm(Form):
    targets = forms.ModelMultipleChoiceField(Negotiation.objects.none(), label=_("Copy to"), widget=Ticks)
    with_objectives = forms.BooleanField(
        label=_("Copy the quality objectives too, with their thresholds and targets"), required=False
    )


class AnswerForm(Form):
    answer = forms.CharField(
        label=_("Your answer"),
        required=False,
        widget=forms.Textarea(attrs={"rows": 3}),
        help_text=_("Both sides will read it. It is needed if you change nothing."),
    )


@require_safe
def rules(request: Request, negotiation_id: UUID) -> HttpResponse:
    negotiation = access.get_negotiation(request.user, negotiation_id)
    context = rules_context(request.user, negotiation, negotiation.round.settlement_rules)
    return render(
        request, "negotiating/rules/page.html", negotiation_context(request.user, negotiation) | context
    )


@require_safe
def proposal_rules(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    return render(request, "negotiating/rules/proposal.html", proposal_context(request.user, proposal))


@form_page
def copy(request: Request, negotiation_id: UUID) -> HttpResponse:
    source = get_permitted_negotiation(request.user, Permission.SET_CONDITIONS, negotiation_id)
    others = access.negotiations(request.user).filter(
        year=source.year, round__state=Round.State.OPEN, round__number=0
    )
    form = CopyForm(posted(request))
    form.fields["targets"].queryset = others = others.exclude(pk=source.pk)  # type: ignore[attr-defined]
    if form.is_valid():
        with form.catching():
            rule_actions.copy_rules(actor=request.user, source=source, **form.cleaned_data)
            messages.success(request, gettext("The rules are copied."))
            return redirect("rules", source.pk)
    context = {"negotiation": source, "form": form, "has_targets": others.exists()}
    return render(request, "negotiating/rules/copy.html", context)


@form_page
def suggestion(request: Request, suggestion_id: UUID) -> HttpResponse:
    found = get_suggestion(request.user, suggestion_id)
    frame, form = negotiation_context(request.user, found.negotiation), AnswerForm(posted(request))
    if form.is_bound:
        frame["seat"].require(Permission.SET_CONDITIONS)
    if form.is_valid():
        with form.catching():
            answer = suggestions.take if "take" in request.POST else suggestions.leave
            answer(actor=request.user, suggestion=found, **form.cleaned_data)
            return redirect("suggestion", found.pk)
    context = {
        "suggestion": found,
        "form": form,
        "is_overtaken": found.is_open and is_overtaken(found, found.negotiation),
        **_difference(request.user, found, likeliest_plan(request.user, found.negotiation)),
    }
    return render(request, "negotiating/rules/suggestion.html", frame | context)


@require_POST
def withdraw(request: Request, suggestion_id: UUID) -> HttpResponse:
    suggestions.withdraw(actor=request.user, suggestion=get_suggestion(request.user, suggestion_id))
    return redirect("suggestion", suggestion_id)


def _difference(user: User, suggestion: Suggestion, plan: Proposal | None) -> dict[str, Any]:
    def text(value: dict[str, Any]) -> str:
        if suggestion.subject == Suggestion.Subject.CLAUSE:
            values = reading_values(suggestion.negotiation.round, marked=True)
            return filled_in(f"{value['title']}\n\n{value['text']}", values)
        if suggestion.subject == Suggestion.Subject.OBJECTIVES:
            return "\n".join(objective_paragraphs(value))
        return "\n\n".join(rule_paragraphs(value, names_in(plan.scenario, "lines") if plan else {}))

    before, after = text(suggestion.before), text(suggestion.after)
    runs = dict(clause_versions(ClauseRow("", [before, after]))).get(1, [("same", before)])
    context = {"runs": runs, "plan": plan}
    if plan and suggestion.subject != Suggestion.Subject.CLAUSE and not suggestion.is_comment:
        now = suggestion.negotiation.round.settlement_rules
        versions = {
            gettext("Before"): now | suggestion.before,
            gettext("As suggested"): now | suggestion.after,
        }
        return context | {"worth": worth(user, suggestion.negotiation, plan, versions)}
    return context
