"""The pages where each party sets what its documents say of it."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.signing import particulars as actions
from negotiation.documents.signing import logo
from negotiation.models import Administration
from negotiation.web.forms import Form, form_page, posted
from negotiation.web.requests import Request

TEMPLATE = "signing/particulars_form.html"


class PartyForm(Form):
    tax_number = forms.CharField(
        label=_("Tax number (NIF)"), max_length=actions.MAX_TAX_NUMBER, required=False
    )
    address = forms.CharField(label=_("Registered address"), max_length=actions.MAX_LINE, required=False)


class AdministrationForm(PartyForm):
    field_order = ["name"]

    name = forms.CharField(
        label=_("Name"), max_length=actions.MAX_LINE, help_text=_("As it should appear in contracts.")
    )
    logo = forms.FileField(
        label=_("Logo"),
        required=False,
        help_text=_("A PNG or JPEG image of up to 2 MB. One that you replace or remove is not kept."),
        widget=forms.FileInput(attrs={"accept": "image/png,image/jpeg"}),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)


class HospitalForm(PartyForm):
    field_order = ["legal_name"]

    legal_name = forms.CharField(
        label=_("Legal name"),
        max_length=actions.MAX_LINE,
        required=False,
        help_text=_("That of the body which signs, if it differs from the hospital's name."),
    )


class FileNumberForm(Form):
    file_number = forms.CharField(
        label=_("File number"),
        max_length=actions.MAX_FILE_NUMBER,
        required=False,
        help_text=_("The reference of this year's contract in the Administration's own records."),
    )


@form_page
def administration(request: Request) -> HttpResponse:
    access.require(request.user, Permission.RUN_REGION)
    current, back = Administration.current(), _back(request, reverse("hospitals"))
    initial = vars(current) | {"name": current.name if current.is_named else "", "logo": None}
    form = AdministrationForm(posted(request), request.FILES or None, initial=initial)
    if not current.logo:
        del form.fields["remove_logo"]
    if form.is_valid():
        with form.catching():
            given = dict(form.cleaned_data)
            upload, otherwise = given.pop("logo"), b"" if given.pop("remove_logo", False) else None
            picture = upload.read(logo.MAX_BYTES + 1) if upload else otherwise
            actions.describe_administration(actor=request.user, logo=picture, **given)
            return _saved(request, back)
    title = gettext("The Administration's particulars")
    return render(request, TEMPLATE, {"title": title, "form": form, "back": back, "logo": current.logo})


@form_page
def hospital(request: Request, hospital_id: UUID) -> HttpResponse:
    found = access.get_hospital(request.user, hospital_id)
    access.require(request.user, Permission.KEEP_DATA, found)
    back = _back(request, reverse("hospital", args=[found.pk]))
    form = HospitalForm(posted(request), initial=vars(found))
    if form.is_valid():
        with form.catching():
            actions.describe_hospital(actor=request.user, hospital=found, **form.cleaned_data)
            return _saved(request, back)
    title = gettext("The hospital's particulars")
    return render(request, TEMPLATE, {"title": title, "form": form, "back": back, "about": found})


@form_page
def file_number(request: Request, negotiation_id: UUID) -> HttpResponse:
    found = access.get_negotiation(request.user, negotiation_id)
    access.require(request.user, Permission.SET_CONDITIONS, found.hospital_id)
    back = _back(request, reverse("negotiation_conditions", args=[found.pk]))
    form = FileNumberForm(posted(request), initial=vars(found))
    if form.is_valid():
        with form.catching():
            actions.set_file_number(actor=request.user, negotiation=found, **form.cleaned_data)
            return _saved(request, back)
    return render(
        request, TEMPLATE, {"title": gettext("File number"), "form": form, "back": back, "about": found}
    )


def _back(request: Request, usual: str) -> str:
    """The page that sent the user here to mend something."""
    asked = request.GET.get("next", "")
    is_ours = asked.startswith("/") and asked.isprintable() and url_has_allowed_host_and_scheme(asked, None)
    return asked if is_ours else usual


def _saved(request: Request, back: str) -> HttpResponse:
    messages.success(request, gettext("The particulars are saved."))
    return redirect(back)
