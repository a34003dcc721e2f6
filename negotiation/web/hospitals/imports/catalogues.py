"""The list of DRG catalogues, where one is uploaded, and each one's own page."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.access import Permission
from negotiation.access import hospitals as import_access
from negotiation.actions.hospitals.imports.catalogues import remove_catalogue
from negotiation.actions.hospitals.imports.uploads import start_import
from negotiation.errors import Forbidden
from negotiation.models import Hospital
from negotiation.models.hospitals.imports import Import
from negotiation.sheets.cells.labels import drg_code
from negotiation.sheets.cells.text import shown
from negotiation.web.forms import form_page, posted
from negotiation.web.hospitals.imports.receiving import UploadForm, receives_encrypted_upload
from negotiation.web.hospitals.imports.start import under_way
from negotiation.web.requests import Request, paginate


def _only_hospital(request: Request) -> Hospital | None:
    """For the breadcrumbs of someone who belongs to one."""
    return (
        access.visible_hospitals(request.user).first()
        if len(access.seats(request.user).hospitals) == 1
        else None
    )


def _upload_form(request: Request) -> UploadForm | None:
    form = UploadForm(posted(request), request.FILES or None)
    if access.seats(request.user).can_somewhere(Permission.RUN_REGION):
        return form
    kept = import_access.kept_hospitals(request.user)
    if not kept:
        return None
    form.fields["hospital"] = forms.ModelChoiceField(
        access.visible_hospitals(request.user).filter(pk__in=kept),
        label=_("Hospital"),
        initial=kept[0],
        empty_label=None,
        widget=forms.Select if len(kept) > 1 else forms.HiddenInput,
    )
    return form


@receives_encrypted_upload
@form_page
def catalogues(request: Request) -> HttpResponse:
    form = _upload_form(request)
    if form is None and request.method == "POST":
        raise Forbidden()
    if form and form.is_valid():
        with form.catching():
            values = form.cleaned_data
            values.setdefault("hospital", None)
            upload = start_import(actor=request.user, subject=Import.Subject.CATALOGUE, **values)
            return redirect("import", upload.pk)
    listed = import_access.catalogues(request.user).annotate(
        drgs=Count("entries__code", distinct=True),
        severities=Count("entries", filter=~Q(entries__severity="")),
    )
    context = {
        "catalogues": listed.order_by("grouper", "version"),
        "form": form,
        "hospital": _only_hospital(request),
        "under_way": under_way(request.user, Import.Subject.CATALOGUE),
    }
    return render(request, "hospitals/imports/catalogues.html", context)


@require_safe
def catalogue(request: Request, catalogue_id: UUID) -> HttpResponse:
    found = import_access.get_catalogue(request.user, catalogue_id)
    entries = found.entries.all()
    if sought := shown(request.GET.get("q", "")):
        entries = entries.filter(Q(code=drg_code(sought)) | Q(name__folded__contains=sought))
    if found.hospital_id:
        may_remove = found.hospital_id in import_access.kept_hospitals(request.user)
    else:
        may_remove = access.seats(request.user).can_somewhere(Permission.RUN_REGION)
    context = {
        "hospital": found.hospital or _only_hospital(request),
        "catalogue": found,
        "page": paginate(request, entries, 100),
        "q": sought,
        "may_remove": may_remove,
    }
    return render(request, "hospitals/imports/catalogue.html", context)


@form_page
def remove(request: Request, catalogue_id: UUID) -> HttpResponse:
    found = import_access.get_catalogue(request.user, catalogue_id)
    import_access.keeper(request.user, found.hospital)
    if request.method == "POST":
        remove_catalogue(actor=request.user, catalogue=found)
        messages.success(request, _("The catalogue has been removed."))
        return redirect("catalogues")
    context = {
        "title": _("Remove the catalogue “%(name)s”?") % {"name": found},
        "text": _(
            "Activity that was imported with it stays as it is. "
            "This cannot be undone: to have it back, import its file again."
        ),
        "button": _("Remove the catalogue"),
        "back": reverse("catalogue", args=[found.pk]),
        "danger": True,
    }
    return render(request, "confirm.html", context)
