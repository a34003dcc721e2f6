"""Move or delete a year of past activity."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission
from negotiation.actions import inputs
from negotiation.actions.hospitals import years
from negotiation.models import Hospital
from negotiation.web.forms import Form, form_page, posted
from negotiation.web.requests import Request


@form_page
def move(request: Request, hospital_id: UUID) -> HttpResponse:
    hospital, form = _year_form(request, hospital_id)
    form.fields["to"] = forms.IntegerField(
        label=_("Its right year"), min_value=inputs.FIRST_YEAR, max_value=inputs.LAST_YEAR
    )
    if form.is_valid():
        with form.catching():
            years.move_year(actor=request.user, hospital=hospital, **form.cleaned_data)
            messages.success(
                request, _("The activity of %(year)s is now that of %(to)s.") % form.cleaned_data
            )
            return redirect(_back(hospital, form.cleaned_data["to"]))
    text = _("All its lines move, and you can move them back. Proposals already made do not change.")
    return _page(
        request, hospital, form, title=_("Move a year's activity"), text=text, button=_("Move the year")
    )


@form_page
def remove(request: Request, hospital_id: UUID) -> HttpResponse:
    hospital, form = _year_form(request, hospital_id)
    if form.is_valid():
        with form.catching():
            years.remove_year(actor=request.user, hospital=hospital, **form.cleaned_data)
            messages.success(request, _("The activity of %(year)s has been deleted.") % form.cleaned_data)
            return redirect(_back(hospital))
    text = _(
        "All its lines are deleted, also those typed by hand. This cannot be undone. "
        "Services, wards and the proposals already made stay."
    )
    title, button = _("Delete a year's activity?"), _("Delete the year")
    return _page(request, hospital, form, title=title, text=text, button=button, danger=True)


def _year_form(request: Request, hospital_id: UUID) -> tuple[Hospital, Form]:
    hospital = access.get_hospital(request.user, hospital_id)
    access.require(request.user, Permission.KEEP_DATA, hospital)
    saved = hospital.past_activity.order_by("-year").values_list("year", flat=True).distinct()
    form = Form(posted(request), initial={"year": request.GET.get("year")})
    form.fields["year"] = forms.TypedChoiceField(
        label=_("Year"), choices=[(year, str(year)) for year in saved], coerce=int
    )
    return hospital, form


def _back(hospital: Hospital, year: object = None) -> str:
    return reverse(
        "hospital", args=[hospital.pk], query={"year": str(year)} if year else None, fragment="activity"
    )


def _page(request: Request, hospital: Hospital, form: Form, **context: object) -> HttpResponse:
    back = _back(hospital, form.initial["year"])
    return render(
        request, "hospitals/form.html", {"hospital": hospital, "form": form, "back": back, **context}
    )
