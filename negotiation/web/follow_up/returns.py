"""The year's monthly returns: dropping in a file, checking and sending drafts, and each month's versions."""

from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from negotiation import access
from negotiation.access import Permission
from negotiation.access import hospitals as import_access
from negotiation.access.follow_up import returns as lookups
from negotiation.actions.follow_up import returns as actions
from negotiation.actions.follow_up.files import start_returns
from negotiation.actions.hospitals.imports.outcome import file_name
from negotiation.follow_up import review
from negotiation.follow_up.agreed import Agreed
from negotiation.follow_up.figures import MONTHS, missing_months, months_begun
from negotiation.follow_up.summary import line_names
from negotiation.models import User
from negotiation.web.follow_up.page_context import year_context
from negotiation.web.forms import Form, form_page, posted
from negotiation.web.hospitals.imports.receiving import UploadForm, receives_encrypted_upload
from negotiation.web.hospitals.imports.start import CatalogueField
from negotiation.web.negotiating.page_context import get_permitted_negotiation
from negotiation.web.requests import Request, paginate
from negotiation.wording.follow_up import month_list

MOST_CHANGES = 200
VERSIONS_ON_A_PAGE = 5


class Draft(NamedTuple):
    figures: review.Month
    replaces: review.Month | None
    changes: list[review.Change]
    doubts: list[str]
    unreported: str


class IdsField(forms.Field):
    widget = forms.CheckboxSelectMultiple

    def to_python(self, value: Any) -> list[UUID]:
        return [forms.UUIDField().clean(each) for each in value[: len(MONTHS)]]


class SendForm(Form):
    ids = IdsField(label=_("Months"), error_messages={"required": _("Choose at least one month.")})
    checked = forms.BooleanField(label=_("I have looked again, and these figures are right"), required=False)
    note = forms.CharField(
        label=_("Note for the Administration"), required=False, widget=forms.Textarea(attrs={"rows": 2})
    )


class Year:
    """The latest version of each month, and the drafts if the user may see them."""

    def __init__(self, user: User, context: dict[str, Any]) -> None:
        self.negotiation, self.agreed = context["negotiation"], Agreed(context["in_force"].proposal)
        sent = lookups.latest_returns(user).filter(negotiation=self.negotiation).select_related("author")
        drafts = lookups.drafts(user).filter(negotiation=self.negotiation).select_related("author")
        self.sent = {each.month: review.month_of(self.agreed, each) for each in sent}
        self.drafted = {each.month: review.month_of(self.agreed, each) for each in drafts}

    @cached_property
    def drafts(self) -> list[Draft]:
        return [self._draft(month, figures) for month, figures in self.drafted.items()]

    def _draft(self, month: int, figures: review.Month) -> Draft:
        before = self.sent.get(month)
        return Draft(
            figures,
            before,
            review.changes(self.agreed, before, figures) if before else [],
            review.doubts(self.agreed, self.negotiation.year, figures, self.sent),
            line_names([self.agreed.lines[code].name for code in figures.unreported]),
        )

    def oddities(self, month: int) -> list[str]:
        """Of what was sent, and beside that alone, so that both sides read the same."""
        return review.oddities(self.agreed, self.sent[month], self.sent) if month in self.sent else []

    def months(self) -> list[dict[str, Any]]:
        year = self.negotiation.year
        missing = missing_months(year, self.sent)
        return [
            {
                "number": month,
                "sent": self.sent.get(month),
                "is_unusual": bool(self.oddities(month)),
                "has_draft": month in self.drafted,
                "is_missing": month in missing,
                "has_begun": month <= months_begun(year),
            }
            for month in MONTHS
        ]


@receives_encrypted_upload
@form_page
def returns(request: Request, negotiation_id: UUID) -> HttpResponse:
    if request.method == "POST":
        get_permitted_negotiation(request.user, Permission.KEEP_DATA, negotiation_id)
    context = year_context(request.user, negotiation_id)
    form = _upload_form(request.user, context, posted(request), request.FILES or None)
    if form.is_valid():
        with form.catching():
            upload = start_returns(
                actor=request.user, negotiation=context["negotiation"], **form.cleaned_data
            )
            return redirect("import", upload.pk)
    return _page(request, context, Year(request.user, context), form, SendForm())


@require_POST
def send(request: Request, negotiation_id: UUID) -> HttpResponse:
    negotiation = get_permitted_negotiation(request.user, Permission.SEND_RETURNS, negotiation_id)
    context = year_context(request.user, negotiation_id)
    year, form = Year(request.user, context), SendForm(request.POST)
    if form.is_valid():
        ids, note = form.cleaned_data["ids"], form.cleaned_data["note"]
        if not form.cleaned_data["checked"] and any(
            d.doubts for d in year.drafts if d.figures.record.pk in ids
        ):
            form.add_error(
                "checked", gettext("Some figures look unusual. Look again, and tick this to send them.")
            )
        else:
            with form.catching():
                months = actions.send_drafts(actor=request.user, negotiation=negotiation, ids=ids, note=note)
                text = gettext("The return for %(months)s has been sent.")
                messages.success(request, text % {"months": month_list(months)})
                return redirect("follow_up", negotiation.pk)
    return _page(request, context, year, _upload_form(request.user, context), form)


@require_POST
def discard(request: Request, draft_id: UUID) -> HttpResponse:
    draft = lookups.get_draft(request.user, draft_id)
    actions.discard_draft(actor=request.user, draft=draft)
    messages.success(request, gettext("The draft has been discarded."))
    return redirect("returns", draft.negotiation_id)


def _upload_form(user: User, context: dict[str, Any], *data: Any) -> UploadForm:
    form, catalogues = UploadForm(*data), import_access.catalogues_for(user, context["negotiation"].hospital)
    if context["may_prepare"] and catalogues.exists():
        form.fields["catalogue"] = CatalogueField(catalogues)
    return form


def _page(request: Request, context: dict[str, Any], year: Year, form: Form, send_form: Form) -> HttpResponse:
    uploads = import_access.imports(request.user).filter(negotiation=year.negotiation).defer("outcome")
    threads = access.threads(request.user).filter(proposal__negotiation=year.negotiation, resolved_at=None)
    questioned = set(threads.prefetch_related(None).values_list("month", flat=True))
    months = [month | {"is_questioned": month["number"] in questioned} for month in year.months()]
    unticked = {str(d.figures.record.pk) for d in year.drafts} - set(request.POST.getlist("ids"))
    context |= {
        "months": months,
        "next_month": next((m["number"] for m in months if m["has_begun"] and not m["sent"]), None),
        "drafts": year.drafts if not context["settled"] else [],
        "has_doubts": any(draft.doubts for draft in year.drafts),
        "unticked": unticked if send_form.is_bound and not send_form.non_field_errors() else (),
        "most_changes": MOST_CHANGES,
        "form": form,
        "send_form": send_form,
        "under_way": [(upload, file_name(upload)) for upload in uploads],
    }
    return render(request, "follow_up/returns.html", context)


@require_safe
def month(request: Request, negotiation_id: UUID, month: int) -> HttpResponse:
    context = year_context(request.user, negotiation_id, month)
    year = Year(request.user, context)
    agreed = year.agreed
    rows = lookups.returns(request.user).filter(negotiation=negotiation_id, month=month)
    rows = rows.select_related("author").order_by("-version")
    page = paginate(request, rows, VERSIONS_ON_A_PAGE)
    # With one more, which the page's last version is compared with.
    shown = [
        review.month_of(agreed, each) for each in rows[max(page.start_index() - 1, 0) : page.end_index() + 1]
    ]
    versions = [
        (figures, review.changes(agreed, before, figures) if before else [])
        for figures, before in pairwise([*shown, None])
        if figures
    ][:VERSIONS_ON_A_PAGE]
    context |= {"versions": versions, "page": page, "most_changes": MOST_CHANGES}
    context["oddities"] = [] if page.has_previous() else year.oddities(month)
    if versions:
        context["lines"] = review.lines_of(agreed, versions[0][0])
    return render(request, "follow_up/month.html", context)
