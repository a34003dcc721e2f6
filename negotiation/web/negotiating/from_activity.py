"""A proposal from the hospital's past activity, in one click."""

from decimal import Decimal
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from negotiation import access
from negotiation.access import Permission
from negotiation.actions import inputs
from negotiation.actions.negotiating import from_activity as action
from negotiation.models import INPATIENT_KINDS, Hospital, Kind, PastActivity
from negotiation.web.forms import KeyedForm, NumberField, form_page, posted
from negotiation.web.requests import Request


def _percent_field(
    label: Any, allowed: tuple[Decimal, Decimal], initial: Decimal, help_text: Any
) -> NumberField:
    least, most = (limit * 100 for limit in allowed)
    return NumberField(
        label=label,
        unit="%",
        min_value=least,
        max_value=most,
        initial=int(initial * 100),
        help_text=help_text,
    )


class FromActivityForm(KeyedForm):
    title = forms.CharField(label=gettext_lazy("Title"), max_length=inputs.MAX_TITLE)
    growth = _percent_field(
        gettext_lazy("Growth"),
        action.GROWTH_RANGE,
        Decimal(0),
        gettext_lazy("Added to each line's cases to give its target. It may be negative."),
    )
    band = _percent_field(
        gettext_lazy("Band around each target"),
        action.BAND_RANGE,
        action.USUAL_BAND,
        gettext_lazy("How far below or above its target the plan may take a line."),
    )

    def __init__(self, data: QueryDict | None, year: int, lines: list[PastActivity]) -> None:
        super().__init__(data, initial={"title": _("From the activity of %(year)s") % {"year": year}})
        self.field_for_path = {f"waiting_list.{line.code}": f"waiting-{line.code}" for line in lines}
        self.waiting_rows = []
        for line in lines:
            name = line.name or Kind(line.kind).label
            self.fields[f"waiting-{line.code}"] = NumberField(
                label=_("Waiting list of %(service)s, %(line)s") % {"service": line.service, "line": name},
                places=0,
                max_value=action.MAX_WAITING,
                required=False,
            )
            self.waiting_rows.append((line, name, self[f"waiting-{line.code}"]))

    def arguments(self) -> dict[str, Any]:
        values = self.cleaned_data
        waiting = {
            line.code: values[field.name] for line, _name, field in self.waiting_rows if values[field.name]
        }
        percents = {name: values[name] / 100 for name in ("growth", "band")}
        return {"title": values["title"], "key": values["key"], "waiting_list": waiting, **percents}

    @property
    def has_waiting_list(self) -> bool:
        return any(field.value() for _line, _name, field in self.waiting_rows)


@form_page
def from_activity(request: Request, negotiation_id: UUID) -> HttpResponse:
    negotiation = access.get_negotiation(request.user, negotiation_id)
    hospital = negotiation.hospital
    seat = access.require(request.user, Permission.DRAFT, hospital)
    years = action.activity_years(hospital)
    context = {"negotiation": negotiation, "hospital": hospital, "seat": seat, "years": years}
    if not years:
        return render(request, "negotiating/from_activity.html", context)
    usual = action.usual_year(years, negotiation)
    year = next((year for year in years if str(year) == request.GET.get("year")), usual)
    lines = list(
        action.planned_activity(hospital, year).order_by("service__name__alphabetical", "code__alphabetical")
    )
    form = FromActivityForm(posted(request), year, lines)
    if form.is_valid():
        with form.catching():
            draft = action.draft_from_activity(
                actor=request.user, negotiation=negotiation, year=year, **form.arguments()
            )
            return redirect("workbench", draft.pk)
    return render(
        request, "negotiating/from_activity.html", context | {"form": form} | _about(hospital, year, lines)
    )


def _about(hospital: Hospital, year: int, lines: list[PastActivity]) -> dict[str, Any]:
    """What the year holds, and what a proposal made from it would lack."""
    inpatient = [line for line in lines if line.kind in INPATIENT_KINDS]
    discharges = sum(line.cases for line in inpatient)
    codes = {line.code for line in lines}
    others = hospital.past_activity.exclude(kind__in=INPATIENT_KINDS)
    retired = hospital.services.filter(retired=True, past_activity__year=year).distinct()
    return {
        "year": year,
        "discharges": discharges,
        "mean_weight": sum(line.weight for line in inpatient) / discharges,
        "mean_stay": sum(line.stays for line in inpatient) / discharges,
        "line_count": len(lines),
        "no_wards": not any(line.service.ward for line in inpatient),
        "lacks_other_lines": len(inpatient) == len(lines) and others.exists(),
        "retired": ", ".join(service.name for service in retired),
        "idle_procedures": ", ".join(p.name for p in hospital.procedures.all() if p.code not in codes),
    }
