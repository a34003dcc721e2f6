"""Add, change and remove one ward, service, procedure, resource or line of past activity."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST
from django_stubs_ext import StrOrPromise

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.hospitals import hospital_data
from negotiation.errors import NotFound
from negotiation.models import Hospital, PastActivity, Procedure, Resource, Service, Ward
from negotiation.web.forms import Form, form_page, posted
from negotiation.web.hospitals import forms
from negotiation.web.requests import Request


@dataclass(frozen=True)
class Subject:
    model: type[hospital_data.Item]
    form: type[forms.ItemForm]
    adding: StrOrPromise


SUBJECTS = {
    "wards": Subject(Ward, forms.WardForm, gettext_lazy("Add a ward")),
    "services": Subject(Service, forms.ServiceForm, gettext_lazy("Add a service")),
    "procedures": Subject(Procedure, forms.ProcedureForm, gettext_lazy("Add a singled-out procedure")),
    "resources": Subject(Resource, forms.ResourceForm, gettext_lazy("Add a resource")),
    "activity": Subject(PastActivity, forms.PastLineForm, gettext_lazy("Add a line of past activity")),
}


@form_page
def add(request: Request, hospital_id: UUID, subject: str) -> HttpResponse:
    hospital, about = _keeping(request, hospital_id, subject)
    form = about.form(posted(request), hospital)
    form.initial["year"] = request.GET.get("year", timezone.localdate().year)
    if form.is_valid():
        with form.catching():
            item = hospital_data.add_item(
                actor=request.user,
                hospital=hospital,
                model=about.model,
                values=form.values(),
                key=form.cleaned_data["key"],
            )
            return redirect(_back(hospital, subject, item))
    return _page(request, hospital, title=about.adding, form=form, back=_back(hospital, subject))


@form_page
def change(request: Request, hospital_id: UUID, subject: str, item_id: UUID) -> HttpResponse:
    hospital, item = _kept_item(request, hospital_id, subject, item_id)
    form = SUBJECTS[subject].form(posted(request), hospital, item)
    back = _back(hospital, subject, item)
    if form.is_valid():
        with form.catching():
            hospital_data.change_item(actor=request.user, item=item, values=form.values())
            return redirect(back)
    removal = (
        None
        if getattr(item, "retired", False)
        else reverse("data_remove", args=[hospital.pk, subject, item.pk])
    )
    return _page(request, hospital, title=item.name or item.code, form=form, back=back, removal=removal)


@form_page
def remove(request: Request, hospital_id: UUID, subject: str, item_id: UUID) -> HttpResponse:
    hospital, item = _kept_item(request, hospital_id, subject, item_id)
    form, back = Form(posted(request)), _back(hospital, subject, item)
    if form.is_valid():
        with form.catching():
            hospital_data.remove_item(actor=request.user, item=item)
            return redirect(back)
    name = {"name": item.name or item.code}
    if isinstance(item, Service) and hospital_data.is_used(item):
        title, button = _("Retire “%(name)s”?") % name, _("Retire the service")
        text = _(
            "It has been used, so its history stays. New proposals leave it out, and you can bring it back."
        )
    else:
        title, button = _("Remove “%(name)s”?") % name, _("Remove")
        text = _("This cannot be undone. Proposals already made keep their own copy.")
    return _page(request, hospital, title=title, text=text, button=button, danger=True, form=form, back=back)


@require_POST
def restore(request: Request, hospital_id: UUID, item_id: UUID) -> HttpResponse:
    hospital, service = _kept_item(request, hospital_id, "services", item_id)
    hospital_data.restore_service(actor=request.user, service=service)
    messages.success(request, _("New proposals will include “%(name)s” again.") % {"name": service.name})
    return redirect(_back(hospital, "services"))


def _keeping(request: Request, hospital_id: UUID, subject: str) -> tuple[Hospital, Subject]:
    hospital = access.get_hospital(request.user, hospital_id)
    if subject not in SUBJECTS:
        raise NotFound()
    access.require(request.user, Permission.KEEP_DATA, hospital)
    return hospital, SUBJECTS[subject]


def _kept_item(request: Request, hospital_id: UUID, subject: str, item_id: UUID) -> tuple[Hospital, Any]:
    hospital, about = _keeping(request, hospital_id, subject)
    return hospital, access.get_or_not_found(about.model.objects.filter(hospital=hospital), item_id)


def _back(hospital: Hospital, subject: str, item: hospital_data.Item | None = None) -> str:
    year = f"?year={item.year}" if isinstance(item, PastActivity) else ""
    return f"{reverse('hospital', args=[hospital.pk])}{year}#{subject}"


def _page(request: Request, hospital: Hospital, **context: Any) -> HttpResponse:
    return render(request, "hospitals/form.html", {"hospital": hospital, "button": _("Save"), **context})
