"""The ways to start a draft, and to end one by sharing or discarding it."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.inputs import MAX_TITLE
from negotiation.actions.negotiating import drafts, titles
from negotiation.actions.negotiating.from_activity import draft_from_returns
from negotiation.documents.negotiating.unfinished import title_warnings
from negotiation.errors import Invalid
from negotiation.models import Negotiation, Proposal, User
from negotiation.sheets.negotiating import read_scenario_file
from negotiation.sheets.negotiating.reading import MAX_BYTES
from negotiation.web.forms import Form, KeyedForm, form_page, posted
from negotiation.web.negotiating.page_context import (
    get_permitted_negotiation,
    get_permitted_proposal,
    negotiation_context,
    proposal_context,
)
from negotiation.web.requests import Request

MOST_OVERRIDES_TOLD = 5
TITLE_TRAVELS = _("If it is ever offered, the other side will read this title.")


class FileForm(KeyedForm):
    file = forms.FileField(
        label=_("Scenario file or workbook"), widget=forms.FileInput(attrs={"accept": ".json,.xlsx"})
    )
    title = forms.CharField(
        label=_("Title"),
        max_length=MAX_TITLE,
        required=False,
        help_text=TITLE_TRAVELS,
    )


class EarlierProposalField(forms.ModelChoiceField):
    def label_from_instance(self, proposal: Any) -> str:
        return f"{proposal.negotiation.year} · {proposal.get_side_display()} · {proposal.title}"


class EarlierForm(KeyedForm):
    earlier = EarlierProposalField(Proposal.objects.none(), label=_("Proposal to copy"), empty_label=None)

    def __init__(self, user: User, talks: Negotiation, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        earlier = access.proposals(user).filter(negotiation__hospital=talks.hospital_id)
        self.fields["earlier"].queryset = earlier.prefetch_related(None)  # type: ignore[attr-defined]
        self.has_choices = earlier.exists()


class ShareForm(Form):
    title = forms.CharField(label=_("Title"), max_length=MAX_TITLE, help_text=TITLE_TRAVELS)
    version = forms.IntegerField(widget=forms.HiddenInput)


@form_page
def new(request: Request, negotiation_id: UUID) -> HttpResponse:
    talks = get_permitted_negotiation(request.user, Permission.DRAFT, negotiation_id)
    source = request.POST.get("source")

    def data(name: str) -> dict[str, Any]:
        bound = {"data": request.POST, "files": request.FILES} if source == name else {}
        return bound | {"auto_id": f"{name}_%s"}

    ways = {
        "contract": (KeyedForm(**data("contract")), _from_contract),
        "returns": (KeyedForm(**data("returns")), _from_returns),
        "earlier": (EarlierForm(request.user, talks, **data("earlier")), _from_earlier),
        "file": (FileForm(**data("file")), _from_file),
    }
    for form, start in ways.values():
        if form.is_valid():
            with form.catching():
                return redirect("workbench", start(request, talks, form.cleaned_data).pk)
    context = {
        "forms": {name: form for name, (form, _start) in ways.items()},
        "contracted": None if talks.round.number else access.last_contracted(request.user, talks),
    }
    return render(
        request, "negotiating/proposal_new.html", negotiation_context(request.user, talks) | context
    )


@require_POST
def copy(request: Request, proposal_id: UUID) -> HttpResponse:
    return _derive(request, proposal_id, drafts.duplicate)


@require_POST
def counter(request: Request, proposal_id: UUID) -> HttpResponse:
    return _derive(request, proposal_id, drafts.counter)


@require_POST
def redo(request: Request, proposal_id: UUID) -> HttpResponse:
    return _derive(request, proposal_id, drafts.redo)


@form_page
def share(request: Request, proposal_id: UUID) -> HttpResponse:
    draft = get_permitted_proposal(request.user, Permission.DRAFT, proposal_id)
    frame = proposal_context(request.user, draft)
    if request.method != "POST":
        if "share" not in frame["moves"]:
            return not_possible(request, draft)
        if request.GET.get("version", str(draft.version)) != str(draft.version):
            message = gettext(
                "%(name)s saved this draft in the meantime. Look at that version before you go on."
            )
            messages.warning(request, message % {"name": draft.saved_by})
            return redirect("proposal", draft.pk)
    form = ShareForm(posted(request), initial={"title": draft.title, "version": draft.version})
    # The last moment at which the title can change.
    if form.is_valid() and form.is_meant(
        *(each.message for each in title_warnings(form.cleaned_data["title"]))
    ):
        with form.catching():
            _rename_and_share(request.user, draft, **form.cleaned_data)
            messages.success(request, gettext("Shared with your side. The other side cannot see it."))
            return redirect("proposal", draft.pk)
    return render(request, "negotiating/share.html", frame | {"form": form})


@form_page
def discard(request: Request, proposal_id: UUID) -> HttpResponse:
    draft = get_permitted_proposal(request.user, Permission.DRAFT, proposal_id)
    if request.method != "POST" and not draft.is_draft:
        return not_possible(request, draft)
    form = Form(posted(request))
    if form.is_valid():
        with form.catching():
            drafts.discard(actor=request.user, draft=draft)
            messages.success(request, gettext("The draft is discarded."))
            return redirect("negotiation", draft.negotiation_id)
    return render(
        request,
        "negotiating/discard.html",
        proposal_context(request.user, draft) | {"form": form, "danger": True},
    )


def not_possible(request: Request, proposal: Proposal) -> HttpResponse:
    """For a link that was right when its page was opened."""
    messages.warning(request, gettext("That move is not possible now. This is how the proposal stands."))
    return redirect("proposal", proposal.pk)


def _rename_and_share(actor: User, draft: Proposal, title: str, version: int) -> None:
    if not draft.is_draft and draft.title == title and draft.saved_by == actor:
        return  # A second click: the first one's renaming has moved the version on.
    # Saving would also bring an outdated draft up to date, and so share figures that nobody has seen.
    if title != draft.title and not draft.is_outdated:
        saved = drafts.save_draft(actor=actor, draft=draft, version=version, title=title)
        if saved.revision == draft.revision:
            version = saved.version
    drafts.share(actor=actor, draft=draft, version=version)


def _derive(request: Request, proposal_id: UUID, action: Callable[..., Proposal]) -> HttpResponse:
    source = get_permitted_proposal(request.user, Permission.DRAFT, proposal_id)
    form = KeyedForm(request.POST)
    if not form.is_valid():
        raise Invalid.at("key", "invalid", gettext("Reload the page and try again."))
    draft = action(actor=request.user, proposal=source, key=form.cleaned_data["key"])
    _tell_overridden(request, source.negotiation, source.scenario)
    return redirect("workbench", draft.pk)


def _from_contract(request: Request, talks: Negotiation, data: dict[str, Any]) -> Proposal:
    return drafts.draft_from_contract(actor=request.user, negotiation=talks, key=data["key"])


def _from_returns(request: Request, talks: Negotiation, data: dict[str, Any]) -> Proposal:
    return draft_from_returns(actor=request.user, negotiation=talks, key=data["key"])


def _from_earlier(request: Request, talks: Negotiation, data: dict[str, Any]) -> Proposal:
    source = data["earlier"]
    if source.negotiation_id == talks.pk:
        draft = drafts.duplicate(actor=request.user, proposal=source, key=data["key"])
        _tell_overridden(request, talks, source.scenario)
        return draft
    # Another year's locks were the Administration's for that year alone.
    return _create(
        request,
        talks,
        titles.suggested(request.user, talks),
        source.scenario | {"locks": source.own_locks},
        data["key"],
    )


def _from_file(request: Request, talks: Negotiation, data: dict[str, Any]) -> Proposal:
    upload = data["file"]
    scenario = read_scenario_file(upload.name, upload.read(MAX_BYTES + 1))
    title = data["title"] or scenario["name"].strip() or titles.suggested(request.user, talks)
    return _create(request, talks, title[:MAX_TITLE], scenario, data["key"])


def _create(request: Request, talks: Negotiation, title: str, scenario: object, key: UUID) -> Proposal:
    draft = drafts.create_draft(
        actor=request.user, negotiation=talks, title=title, scenario=scenario, key=key
    )
    _tell_overridden(request, talks, scenario)
    return draft


def _tell_overridden(request: Request, talks: Negotiation, scenario: object) -> None:
    problems = drafts.overridden(actor=request.user, negotiation=talks, scenario=scenario)
    sentences = [problem.message for problem in problems[:MOST_OVERRIDES_TOLD]]
    if rest := len(problems[MOST_OVERRIDES_TOLD:]):
        more = ngettext("It has also set %(count)s more.", "It has also set %(count)s more.", rest)
        sentences.append(more % {"count": rest})
    if sentences:
        messages.info(request, " ".join([gettext("Some figures were replaced."), *sentences]))
