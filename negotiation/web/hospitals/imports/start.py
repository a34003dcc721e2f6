"""The page on which a hospital uploads its activity."""

from typing import Any
from uuid import UUID

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from negotiation import access
from negotiation.access import hospitals as import_access
from negotiation.actions.hospitals.imports.outcome import file_name
from negotiation.actions.hospitals.imports.uploads import start_import
from negotiation.models import Hospital, User
from negotiation.models.hospitals.imports import Catalogue, Import
from negotiation.web.forms import form_page, posted
from negotiation.web.hospitals.imports.receiving import UploadForm, receives_encrypted_upload
from negotiation.web.requests import Request


class CatalogueField(forms.ModelChoiceField):
    def __init__(self, catalogues: QuerySet[Catalogue], **options: Any) -> None:
        super().__init__(
            catalogues,
            required=False,
            label=_("DRG catalogue"),
            empty_label=_("None: the file has its own weights"),
            help_text=_(
                "Gives each DRG the type, weight and stay that the file lacks. Use the file's own grouper."
            ),
            **options,
        )

    def label_from_instance(self, obj: Any) -> str:
        return f"{obj} ({obj.hospital or _('Administration')})"


def under_way(
    user: User, subject: Import.Subject, hospital: Hospital | None = None
) -> list[tuple[Import, str]]:
    found = import_access.imports(user).filter(subject=subject).defer("outcome")
    return [
        (upload, file_name(upload)) for upload in (found.filter(hospital=hospital) if hospital else found)
    ]


@receives_encrypted_upload
@form_page
def start(request: Request, hospital_id: UUID) -> HttpResponse:
    hospital = access.get_hospital(request.user, hospital_id)
    import_access.keeper(request.user, hospital)
    form = UploadForm(posted(request), request.FILES or None)
    form.fields["catalogue"] = CatalogueField(import_access.catalogues_for(request.user, hospital))
    if form.is_valid():
        with form.catching():
            upload = start_import(
                actor=request.user, hospital=hospital, subject=Import.Subject.ACTIVITY, **form.cleaned_data
            )
            return redirect("import", upload.pk)
    unfinished = under_way(request.user, Import.Subject.ACTIVITY, hospital)
    return render(
        request, "hospitals/imports/start.html", {"hospital": hospital, "form": form, "under_way": unfinished}
    )
