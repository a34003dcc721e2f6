"""The workbench's page, and the request that each edit makes."""

import json
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_GET, require_POST

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.negotiating import drafts
from negotiation.errors import Conflict, Invalid
from negotiation.models import Proposal
from negotiation.web.negotiating.amendments import difference_of
from negotiation.web.negotiating.results import section
from negotiation.web.negotiating.results.plan import Plan
from negotiation.web.negotiating.workbench import page
from negotiation.web.requests import Request

MOST_PROBLEMS = 500
_EDIT = {"editor": str, "version": int, "revision": int, "title": str, "scenario": dict}


@require_GET
@ensure_csrf_cookie
def workbench(request: Request, proposal_id: UUID) -> HttpResponse:
    draft = access.get_proposal(request.user, proposal_id)
    if not draft.is_draft:
        return redirect("proposal", draft.pk)
    access.require(request.user, Permission.DRAFT, draft.negotiation.hospital_id)
    return render(request, "negotiating/workbench/workbench.html", page.context(request.user, draft))


@require_POST
def save(request: Request, proposal_id: UUID) -> HttpResponse:
    """A faulty cell or someone else's save is part of editing, so it is an `outcome`, not an HTTP error."""
    edit = _read_edit(request.body)
    if edit is None or edit["editor"] != str(request.user.pk):
        return _turn_away(request, proposal_id, is_readable=edit is not None)
    try:
        draft = drafts.save_draft(
            actor=request.user,
            draft=Proposal(pk=proposal_id),
            version=edit["version"],
            scenario=edit["scenario"],
            title=edit["title"],
        )
    except Invalid as error:
        problems = [{"path": one.path, "message": one.message} for one in error.problems[:MOST_PROBLEMS]]
        return JsonResponse({"outcome": "faulty", "problems": problems})
    except Conflict as error:
        return JsonResponse(_refusal(request, proposal_id, error))
    if draft.revision != edit["revision"]:
        messages.info(request, _("This draft now follows the Administration's latest prices and locks."))
    return JsonResponse({"outcome": "saved", **_stored(draft), **_amending(request, draft)})


def _read_edit(body: bytes) -> dict[str, Any] | None:
    try:
        edit = json.loads(body)
    except (ValueError, RecursionError):
        return None
    is_whole = isinstance(edit, dict) and all(type(edit.get(key)) is kind for key, kind in _EDIT.items())
    return edit if is_whole else None


def _turn_away(request: Request, proposal_id: UUID, *, is_readable: bool) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    access.require(request.user, Permission.DRAFT, proposal.negotiation.hospital_id)
    if not is_readable:
        raise Invalid.at("body", "invalid", _("This request is not an edit of a draft."))
    # A colleague has since logged in at this browser, and what was typed is not theirs to save.
    return JsonResponse({"outcome": "ended"})


def _refusal(request: Request, proposal_id: UUID, error: Conflict) -> dict[str, Any]:
    if error.code == "solver_failed":
        return {"outcome": "faulty", "problems": [{"path": "", "message": error.message}]}
    if error.code != "stale":
        return {"outcome": "refused", "message": error.message}
    theirs = access.get_proposal(request.user, proposal_id)
    return {
        "outcome": "conflict",
        "message": error.message,
        "draft": page.editable(theirs),
        **_stored(theirs),
    }


def _stored(draft: Proposal) -> dict[str, Any]:
    return {"version": draft.version, "revision": draft.revision, **section.shown(Plan.of(draft))}


def _amending(request: Request, draft: Proposal) -> dict[str, Any]:
    """In an amendment, saving may move bounds and the budget, and the page must take them up."""
    if not draft.round.number:
        return {}
    difference = render_to_string("negotiating/difference.html", difference_of(request.user, draft))
    return {"draft": page.editable(draft), "difference": difference}
