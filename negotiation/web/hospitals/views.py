from uuid import UUID

from django.db.models import Max, Q, Sum
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.region import region
from negotiation.models import INPATIENT_KINDS, Administration
from negotiation.web.forms import Form, form_page, posted
from negotiation.web.hospitals.forms import HospitalForm
from negotiation.web.requests import Request, paginate
from negotiation.wording.events import describe

CHANGES_SHOWN = 10


@require_safe
def hospitals(request: Request) -> HttpResponse:
    seats = access.seats(request.user)
    if len(seats.hospitals) == 1:
        return redirect("hospital", *seats.hospitals)
    rows = (
        access.visible_hospitals(request.user)
        .annotate(latest_year=Max("past_activity__year"))
        .order_by("name__alphabetical", "code__alphabetical")
    )
    context = {
        "page": paginate(request, rows),
        "seat": seats.administration,
        "administration": Administration.current_name(),
    }
    return render(request, "hospitals/list.html", context)


@require_safe
def hospital(request: Request, hospital_id: UUID) -> HttpResponse:
    hospital = access.get_hospital(request.user, hospital_id)
    years = list(hospital.past_activity.order_by("-year").values_list("year", flat=True).distinct())
    year = next((year for year in years if str(year) == request.GET.get("year")), years[0] if years else None)
    lines = (
        hospital.past_activity.filter(year=year or 0)
        .select_related("service")
        .order_by("service__name__alphabetical", "code__alphabetical")
    )
    changes = access.events(request.user).filter(hospital=hospital, negotiation=None)[:CHANGES_SHOWN]
    context = {
        "hospital": hospital,
        "seat": access.seat_at(request.user, hospital),
        "negotiations": [
            each
            for cancelled in (False, True)
            for each in access.negotiations(request.user, cancelled=cancelled).filter(hospital=hospital)
        ],
        "years": years,
        "year": year,
        "page": paginate(request, lines, 100),
        "totals": lines.aggregate(
            discharges=Sum("cases", filter=Q(kind__in=INPATIENT_KINDS)),
            weight=Sum("weight"),
            stays=Sum("stays"),
        ),
        "services": hospital.services.select_related("ward").order_by("retired", "name__alphabetical"),
        "procedures": hospital.procedures.select_related("service"),
        "changes": [(event.created_at, describe(event)) for event in changes],
    }
    return render(request, "hospitals/hospital.html", context)


@form_page
def add_hospital(request: Request) -> HttpResponse:
    access.require(request.user, Permission.RUN_REGION)
    form = HospitalForm(posted(request))
    if form.is_valid():
        with form.catching():
            return redirect("hospital", region.add_hospital(actor=request.user, **form.cleaned_data).pk)
    text = _("A hospital can be renamed later, but not deleted.")
    return _form_page(request, _("Add a hospital"), form, reverse("hospitals"), text)


@form_page
def change_hospital(request: Request, hospital_id: UUID) -> HttpResponse:
    hospital = access.get_hospital(request.user, hospital_id)
    access.require(request.user, Permission.RUN_REGION, hospital)
    form = HospitalForm(
        posted(request),
        initial={"name": hospital.name, "code": hospital.code},
    )
    back = reverse("hospital", args=[hospital.pk])
    if form.is_valid():
        with form.catching():
            region.change_hospital(
                actor=request.user,
                hospital=hospital,
                name=form.cleaned_data["name"],
                code=form.cleaned_data["code"],
            )
            return redirect(back)
    return _form_page(request, hospital.name, form, back)


def _form_page(request: Request, title: str, form: Form, back: str, text: str = "") -> HttpResponse:
    context = {"title": title, "text": text, "form": form, "back": back, "button": _("Save")}
    return render(request, "hospitals/form.html", context)
