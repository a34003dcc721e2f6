"""An import's own page: progress, then a question or the preview, and its confirmation."""

from collections.abc import Callable
from decimal import Decimal
from functools import wraps
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from negotiation import access, formatting
from negotiation.access import hospitals as import_access
from negotiation.actions.hospitals import hospital_data
from negotiation.actions.hospitals.imports import uploads
from negotiation.actions.hospitals.imports.activity import confirm_activity
from negotiation.actions.hospitals.imports.catalogues import confirm_catalogue
from negotiation.actions.hospitals.imports.outcome import Outcome, file_name, outcome_of
from negotiation.errors import NotFound
from negotiation.models import INPATIENT_KINDS, Hospital, Ward
from negotiation.models.hospitals.imports import Import
from negotiation.sheets.cells.text import as_code
from negotiation.sheets.hospitals.reading import Activity
from negotiation.web.follow_up.preview import PreviewForm, confirmed
from negotiation.web.forms import Form, form_page, posted
from negotiation.web.hospitals.imports import figures
from negotiation.web.hospitals.imports.reading_forms import QuestionForm, ReadingForm
from negotiation.web.hospitals.imports.saving_forms import ActivityForm, CatalogueForm, NewWardForm, as_typed
from negotiation.web.requests import Request, paginate


def _of_an_import(view: Callable[[Request, Import], HttpResponse]) -> Callable[..., HttpResponse]:
    """Imports end by themselves, so "not found" needs a word of explanation."""

    @wraps(view)
    def find(request: Request, import_id: UUID) -> HttpResponse:
        try:
            upload = import_access.get_import(request.user, import_id)
            if upload.negotiation_id:
                request.subject = "follow_up"
            return view(request, upload)
        except NotFound:
            response = render(request, "hospitals/imports/ended.html", status=404)
            response["HX-Refresh"] = "true"
            return response

    return find


def _page(
    request: Request, upload: Import, outcome: Outcome | None, template: str = "", **context: Any
) -> HttpResponse:
    base: dict[str, Any] = {
        "upload": upload,
        "hospital": upload.hospital,
        "file_name": file_name(upload),
        "outcome": outcome,
    }
    if outcome is None:
        return render(request, "hospitals/imports/reading.html", base)
    base |= {
        "reading_form": ReadingForm(None, upload, outcome),
        **figures.summary(outcome, partial=bool(upload.negotiation)),
    }
    if outcome.question:
        base["question_form"] = QuestionForm(None, outcome.question)
    name = "activity" if outcome.activity else "catalogue_preview" if outcome.catalogue else "question"
    return render(request, template or f"hospitals/imports/{name}.html", base | context)


@form_page
@_of_an_import
def preview(request: Request, upload: Import) -> HttpResponse:
    outcome = outcome_of(upload)
    if outcome and (outcome.activity or outcome.typed) and upload.negotiation:
        form = PreviewForm(posted(request), request.user, upload.negotiation, outcome)
        done = confirmed(request, upload, form, _seen_revision(request))
        return done or _page(request, upload, outcome, "follow_up/preview.html", form=form)
    if outcome and outcome.activity and upload.hospital:
        return _activity(request, upload, outcome, outcome.activity, upload.hospital)
    if outcome and outcome.catalogue:
        return _catalogue(request, upload, outcome)
    return _page(request, upload, outcome)


@require_safe
@_of_an_import
def progress(request: Request, upload: Import) -> HttpResponse:
    if upload.outcome is not None:
        return HttpResponseClientRefresh()
    return render(request, "hospitals/imports/progress.html", {"upload": upload})


@form_page
@_of_an_import
def read_again(request: Request, upload: Import) -> HttpResponse:
    """Going back to it lands on the import's page."""
    outcome = outcome_of(upload)
    if outcome is None or request.POST.get("revision") != str(upload.revision):
        return redirect("import", upload.pk)
    form: Form
    if outcome.question and "question" in request.POST:
        form = QuestionForm(request.POST, outcome.question)
        if not form.is_valid():
            return _page(request, upload, outcome, question_form=form)
        answers = outcome.inquiry.answers | {outcome.question.key: form.cleaned_data["answer"]}
        catalogue = upload.catalogue
    else:
        form = reading = ReadingForm(request.POST, upload, outcome)
        if not reading.is_valid():
            return _page(request, upload, Outcome(outcome.inquiry), reading_form=reading)
        answers, catalogue = reading.answers(), reading.catalogue
    uploads.read_again(actor=request.user, upload=upload, answers=answers, catalogue=catalogue)
    return redirect("import", upload.pk)


@require_safe
@_of_an_import
def left_out(request: Request, upload: Import) -> HttpResponse:
    outcome = outcome_of(upload)
    rows: Any = figures.RowsLeftOut(outcome.skipped if outcome else [])
    context = {"upload": upload, "hospital": upload.hospital, "file_name": file_name(upload)}
    return render(
        request, "hospitals/imports/left_out.html", context | {"page": paginate(request, rows, 200)}
    )


@require_POST
@_of_an_import
def cancel(request: Request, upload: Import) -> HttpResponse:
    uploads.cancel_import(actor=request.user, upload=upload)
    request.session.pop(_typed_key(upload), None)
    messages.success(request, _("The import has been cancelled, and its file deleted."))
    if upload.subject == Import.Subject.CATALOGUE:
        return redirect("catalogues")
    if upload.negotiation_id:
        return redirect("returns", upload.negotiation_id)
    return redirect("import_start", upload.hospital_id)


def _on_this_preview(request: Request, upload: Import) -> Any:
    """The posted data. If it came from an older preview, the next post will be of the one now shown."""
    data = posted(request)
    if data is not None:
        data = data.copy()
        data["revision"] = str(upload.revision)
    return data


def _seen_revision(request: Request) -> int:
    revision = request.POST.get("revision", "")
    return int(revision) if revision.isdecimal() and len(revision) < 9 else 0


def _catalogue(request: Request, upload: Import, outcome: Outcome) -> HttpResponse:
    form = CatalogueForm(_on_this_preview(request, upload), initial={"revision": upload.revision})
    if form.is_valid():
        with form.catching():
            values: dict[str, Any] = form.cleaned_data | {"revision": _seen_revision(request)}
            catalogue = confirm_catalogue(actor=request.user, upload=upload, **values)
            messages.success(request, _("The catalogue “%(name)s” has been saved.") % {"name": catalogue})
            # Often a catalogue is fetched halfway through importing the activity that needs it.
            waiting = import_access.imports(request.user).filter(subject=Import.Subject.ACTIVITY).last()
            return redirect("import", waiting.pk) if waiting else redirect("catalogues")
    return _page(request, upload, outcome, form=form)


def _activity(
    request: Request, upload: Import, outcome: Outcome, activity: Activity, hospital: Hospital
) -> HttpResponse:
    data = _on_this_preview(request, upload)
    typed = request.session.get(_typed_key(upload), {}) if data is None else as_typed(data)
    ward_form = NewWardForm(initial=NewWardForm.typed_in(typed))
    if (
        data is not None
        and "more_procedures" not in data
        and ("add_ward" in data or NewWardForm.is_begun(data))
    ):
        ward_form = NewWardForm(request.POST)
        if _add_ward(request, hospital, ward_form, data):
            ward_form, typed = NewWardForm(), as_typed(data)
    if data is not None and not ward_form.errors and ("add_ward" in data or "more_procedures" in data):
        request.session[_typed_key(upload)] = typed
        anchor = "services" if "add_ward" in data else "procedures"
        return redirect(reverse("import", args=[upload.pk], fragment=anchor))
    data = None if ward_form.errors else data
    form = ActivityForm(
        data, hospital, activity, outcome.inquiry.answers, typed | {"revision": upload.revision}
    )
    if form.is_valid():
        with form.catching():
            choices = form.choices()
            rows = confirm_activity(
                actor=request.user, upload=upload, revision=_seen_revision(request), choices=choices
            )
            request.session.pop(_typed_key(upload), None)
            return _saved(request, hospital, choices.year, sum(row.cases for row in rows))
    years = hospital.past_activity.filter(kind__in=INPATIENT_KINDS).values_list("year", flat=True)
    saved_years = ", ".join(map(str, years.order_by("year").distinct()))
    return _page(request, upload, outcome, form=form, ward_form=ward_form, saved_years=saved_years)


def _typed_key(upload: Import) -> str:
    """In the session: what was typed in the review, kept over a redirect."""
    return f"import-{upload.pk}"


def _add_ward(request: Request, hospital: Hospital, form: NewWardForm, data: QueryDict) -> bool:
    """Also changes `data` to how the review stands afterwards."""
    form.field_for_path = {"code": "name"}
    if form.is_valid():
        with form.catching():
            name, beds, occupancy, key = (form.cleaned_data[k] for k in ("name", "beds", "occupancy", "key"))
            code = as_code(name)[: hospital_data.MAX_CODE]
            values = {"code": code, "name": name, "beds": beds, "max_occupancy": Decimal(occupancy) / 100}
            ward = hospital_data.add_item(
                actor=request.user, hospital=hospital, model=Ward, values=values, key=key
            )
            messages.success(
                request, _("“%(name)s” has been added to the hospital's wards.") % {"name": name}
            )
            for field in list(data):
                if field.startswith(f"{form.prefix}-"):
                    del data[field]
                elif field.startswith("ward-") and not data[field] and form.cleaned_data["for_the_rest"]:
                    data[field] = str(ward.pk)
            return True
    return False


def _saved(request: Request, hospital: Hospital, year: int, discharges: int) -> HttpResponse:
    message = _("The activity of %(year)s has been saved, and the file deleted. Discharges: %(count)s.")
    messages.success(request, message % {"year": year, "count": formatting.number(discharges)})
    talks = access.negotiations(request.user).filter(hospital=hospital, round__number=0, round__state="open")
    if negotiation := talks.filter(year__gte=year).order_by("-year").first():
        return redirect(reverse("proposal_from_activity", args=[negotiation.pk], query={"year": year}))
    return redirect(reverse("hospital", args=[hospital.pk], query={"year": year}))
