"""The quality results' page: management reports them, and the Administration confirms the final ones."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from negotiation import access
from negotiation.access import Permission
from negotiation.access.follow_up.quality import QualityStanding
from negotiation.access.follow_up.settlements import basis_of, is_signed, standing_settlement
from negotiation.actions.follow_up.quality import MAX_REASON, confirm_results, report_results
from negotiation.web.forms import Form, NumberField, fingerprint, form_page, posted
from negotiation.web.negotiating.page_context import negotiation_context
from negotiation.web.requests import Request
from optimizer.settlement.rules import MAX_LEVEL, PLACES


class ReportForm(Form):
    """Fields are named for their objective's code, so an amendment in between cannot mix them up."""

    act = staticmethod(report_results)
    value_label = _("Result for the year so far")

    def __init__(self, standings: list[QualityStanding], *arguments: Any) -> None:
        super().__init__(*arguments)
        self.standings = standings
        self.rows = [(each, self.add_fields(each)) for each in standings]

    def add_fields(self, standing: QualityStanding) -> list[forms.BoundField]:
        return [] if standing.is_from_returns else [self.add_value(standing, standing.reported)]

    def add_value(self, standing: QualityStanding, initial: Any) -> forms.BoundField:
        options = {"places": PLACES, "max_value": MAX_LEVEL, "unit": standing.objective["unit"]}
        return self.add(standing, "value", NumberField(label=self.value_label, initial=initial, **options))

    def add(self, standing: QualityStanding, key: str, field: forms.Field) -> forms.BoundField:
        field.required = False
        self.fields[_name(standing, key)] = field
        return self[_name(standing, key)]

    def result(self, standing: QualityStanding) -> dict[str, Any] | None:
        name = _name(standing, "value")
        return {"value": self.cleaned_data[name]} if name in self.data and name in self.fields else None

    def results(self) -> list[dict[str, Any]]:
        given = [(each, result) for each in self.standings if (result := self.result(each))]
        self.field_for_path = {
            f"results[{index}].{key}": _name(each, key)
            for index, (each, _result) in enumerate(given)
            for key in ("value", "reason")
        }
        return [{"code": each.code} | result for each, result in given]


class ConfirmForm(ReportForm):
    act = staticmethod(confirm_results)
    value_label = _("Final result")

    def add_fields(self, standing: QualityStanding) -> list[forms.BoundField]:
        last = standing.confirmation
        unmeasured = forms.BooleanField(
            label=_("It could not be measured"), initial=last and last.value is None
        )
        reason = forms.CharField(label=_("Reason"), max_length=MAX_REASON, initial=last and last.reason)
        return [
            self.add_value(standing, standing.result),
            self.add(standing, "unmeasured", unmeasured),
            self.add(standing, "reason", reason),
        ]

    def result(self, standing: QualityStanding) -> dict[str, Any] | None:
        value, unmeasured, reason = (
            self.cleaned_data[_name(standing, key)] for key in ("value", "unmeasured", "reason")
        )
        return (
            {"value": None if unmeasured else value, "reason": reason}
            if unmeasured or value is not None
            else None
        )


def _name(standing: QualityStanding, key: str) -> str:
    return f"{key}_{fingerprint(standing.code)[:12]}"


@form_page
def quality_results(request: Request, negotiation_id: UUID) -> HttpResponse:
    negotiation = access.get_negotiation(request.user, negotiation_id)
    basis, frame = basis_of(request.user, negotiation), negotiation_context(request.user, negotiation)
    confirms = frame["seat"].can(Permission.SETTLE)
    if request.method == "POST" and not confirms:
        frame["seat"].require(Permission.SEND_RETURNS)
    form = (ConfirmForm if confirms else ReportForm)(basis.quality, posted(request))
    if form.is_valid():
        with form.catching():
            form.act(actor=request.user, negotiation=negotiation, results=form.results())
            messages.success(request, gettext("Saved. Both sides can see it."))
            return redirect("quality_results", negotiation.pk)
    standing = standing_settlement(request.user, negotiation)
    may_write = basis.tally.complete if confirms else frame["seat"].can(Permission.SEND_RETURNS)
    context = {
        "form": form,
        "confirms": confirms,
        "may_write": may_write and bool(form.fields) and not is_signed(standing),
        "standing": standing,
        "is_complete": basis.tally.complete,
    }
    return render(request, "follow_up/settlement/quality.html", frame | context)
