"""A split's page, the request that each edit makes, and the plans that follow it."""

import json
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_POST, require_safe

from negotiation import access, formatting
from negotiation.access import Permission
from negotiation.access.region.splits import get_split
from negotiation.actions.region.allocation import Allocation, allocate
from negotiation.actions.region.splits import OF_A_HOSPITAL, save_split
from negotiation.errors import Conflict, Invalid
from negotiation.web.negotiating.workbench.words import WORDS
from negotiation.web.region.splits.forms import ChoicesForm, read_choices
from negotiation.web.region.splits.results import RESULTS, shown
from negotiation.web.requests import Request
from negotiation.wording.region import COLUMNS

# Each request for plans solves for about this long, so that an edit never waits long behind one.
PLAN_SECONDS = 1.0
_WORDS = (
    *("saved", "saving", "typing", "faulty", "offline", "failed", "ended", "refused"),
    *("pasted", "pasteTooLong", "pasteTooWide"),
)


@require_safe
@ensure_csrf_cookie
def page(request: Request, split_id: UUID) -> HttpResponse:
    split = get_split(request.user, split_id)
    allocation = allocate(request.user, split, plan_seconds=0)
    results = shown(allocation)
    words = {key: WORDS[key] for key in _WORDS} | {
        "pasteStrays": _("Rows that match no hospital: %(count)s (%(codes)s)."),
        "notSavedYet": _("The split must be saved first."),
    }
    context = {
        "seat": access.require(request.user, Permission.SEE_REGION),
        "split": split,
        "form": ChoicesForm.showing(split),
        "columns": COLUMNS,
        "rows": _rows(allocation, results["cells"]),
        "slots": results["slots"],
        "data": {
            "editor": request.user.pk,
            "version": split.version,
            "pending": results["pending"],
            "words": words,
        },
    }
    return render(request, "region/splits/split.html", context)


def _rows(allocation: Allocation, cells: dict[str, Any]) -> list[dict[str, Any]]:
    rows = []
    for row in allocation.rows:
        pk = str(row.stake.hospital_id)
        typed = allocation.split.hospitals.get(pk, {})
        boxes = [
            (
                f"hospitals.{pk}.{name}",
                COLUMNS[name],
                formatting.exact(Decimal(typed[name])) if name in typed else "",
            )
            for name in OF_A_HOSPITAL
        ]
        results = [(key, COLUMNS[key], cell) for key, cell in zip(RESULTS, cells[pk], strict=True)]
        rows.append({"stake": row.stake, "boxes": boxes, "cells": results})
    return rows


@require_POST
def save(request: Request, split_id: UUID) -> HttpResponse:
    """It speaks as the workbench's does: a faulty box or someone else's save is an `outcome`."""
    split = get_split(request.user, split_id)
    access.require(request.user, Permission.RUN_REGION)
    edit = _read_edit(request.body)
    if edit.get("editor") != request.user.pk:
        # A colleague has since logged in at this browser, and what was typed is not theirs to save.
        return JsonResponse({"outcome": "ended"})
    try:
        choices = read_choices(edit["scenario"]) | {"name": edit["title"]}
        split = save_split(actor=request.user, split=split, version=edit["version"], choices=choices)
    except Invalid as error:
        problems = [{"path": one.path, "message": one.message} for one in error.problems]
        return JsonResponse({"outcome": "faulty", "problems": problems})
    except Conflict as error:
        return JsonResponse({"outcome": "refused", "message": error.message})
    return JsonResponse({"outcome": "saved", **shown(allocate(request.user, split, plan_seconds=0))})


def _read_edit(body: bytes) -> dict[str, Any]:
    try:
        edit = json.loads(body)
        texts = [edit["title"], *edit["scenario"].values()]
        if type(edit["version"]) is int and all(isinstance(text, str) for text in texts):
            return edit
    except (ValueError, RecursionError, LookupError, TypeError, AttributeError):
        pass
    raise Invalid.at("body", "invalid", _("This request is not an edit of a split."))


@require_safe
def plans(request: Request, split_id: UUID) -> HttpResponse:
    allocation = allocate(request.user, get_split(request.user, split_id), plan_seconds=PLAN_SECONDS)
    return JsonResponse({"outcome": "shown", **shown(allocation)})
