"""The page that says what has changed in the hospital's data since a draft was made."""

from itertools import groupby
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.actions.negotiating import data_changes as action
from negotiation.actions.negotiating.data_changes import Change, DataChanges
from negotiation.comparison import InputRow
from negotiation.formatting import exact
from negotiation.web.forms import Form, form_page, posted
from negotiation.web.negotiating.compare.presenting import Row, input_row
from negotiation.web.requests import Request

MOST_ROWS = 200


class DecisionForm(Form):
    fingerprint = forms.CharField(required=False)


@form_page
def review(request: Request, proposal_id: UUID) -> HttpResponse:
    draft = access.get_proposal_to_edit(request.user, proposal_id)
    found = action.data_changes(draft)
    if not found.changes:
        return redirect("workbench", draft.pk)
    form, overwrite = DecisionForm(posted(request)), request.POST.getlist("overwrite")
    if form.is_valid():
        with form.catching():
            if "leave" in request.POST:
                action.leave_data_changes(actor=request.user, draft=draft, **form.cleaned_data)
            else:
                action.take_data_changes(
                    actor=request.user, draft=draft, overwrite=set(overwrite), **form.cleaned_data
                )
                messages.success(request, _("The draft has taken the changes in the hospital's data."))
            return redirect("workbench", draft.pk)
    context = {"proposal": draft, "negotiation": draft.negotiation, "form": form, "overwrite": overwrite}
    return render(request, "negotiating/data_changes.html", context | _shown(found))


def _shown(found: DataChanges) -> dict[str, Any]:
    plain = [change for change in found.changes if not change.is_edited]
    edited = groupby((change for change in found.changes if change.is_edited), lambda change: change.item)
    return {
        "fingerprint": found.fingerprint,
        "year": str(found.recipe.get("year", "")),
        "rows": [_row(found, change, change.was) for change in plain[:MOST_ROWS]],
        "more_rows": len(plain[MOST_ROWS:]),
        "edited": [(item, [_row(found, each, each.drafted) for each in changes]) for item, changes in edited],
    }


def _row(found: DataChanges, change: Change, first: Any) -> Row:
    if change.field == "uses":
        values = [
            [f"{code}: {exact(use)}" for code, use in uses.items()] if uses else None
            for uses in (first, change.now)
        ]
    else:
        values = [first, change.now]
    row = InputRow(change.table, change.code, change.name or change.code, change.field, values)
    is_new = change.field == action.INCLUDED and change.now
    return input_row(row, found.tables if is_new else found.draft.scenario)
