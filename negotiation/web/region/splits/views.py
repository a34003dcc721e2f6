"""The list of splits, and what is done with one besides editing it."""

import math
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from negotiation import access, formatting
from negotiation.access import Permission
from negotiation.access.region.overview import regional_budget
from negotiation.access.region.splits import get_split, rule_sources, splits
from negotiation.actions import heavy_work
from negotiation.actions.region import splits as actions
from negotiation.actions.region.allocation import Allocation, allocate
from negotiation.actions.region.applying import Effect, apply_split, preview_split
from negotiation.follow_up.figures import to_euros
from negotiation.models.region import Split
from negotiation.sheets.region.split import split_file
from negotiation.web.forms import KeyedForm, form_page, posted
from negotiation.web.region.splits.forms import GUARANTEES, ApplyForm, NewSplitForm
from negotiation.web.requests import Request, paginate
from negotiation.wording.region import BOUNDS, CHOICES
from optimizer.money import ZERO

MAX_COMPARED = 4


@require_safe
def index(request: Request) -> HttpResponse:
    seat = access.require(request.user, Permission.SEE_REGION)
    return render(
        request, "region/splits/list.html", {"seat": seat, "page": paginate(request, splits(request.user))}
    )


@form_page
def new(request: Request) -> HttpResponse:
    access.require(request.user, Permission.RUN_REGION)
    today = timezone.localdate()
    year = today.year + 1 if today.month > 6 else today.year
    form = NewSplitForm(
        posted(request), initial={"year": year, "budget": regional_budget(request.user, year)}
    )
    if form.is_valid():
        with form.catching():
            choices = dict(form.cleaned_data)
            split = actions.create_split(
                actor=request.user, year=choices.pop("year"), key=choices.pop("key"), choices=choices
            )
            return redirect("split", split.pk)
    context = {
        "title": _("New split"),
        "text": _("Nothing reaches a hospital until you apply it."),
        "button": _("Start"),
        "back": reverse("splits"),
        "form": form,
    }
    return render(request, "confirm.html", context)


@require_POST
def copy(request: Request, split_id: UUID) -> HttpResponse:
    split, form = get_split(request.user, split_id), KeyedForm(request.POST)
    key = form.cleaned_data["key"] if form.is_valid() else None
    return redirect("split", actions.copy_split(actor=request.user, split=split, key=key).pk)


@form_page
def delete(request: Request, split_id: UUID) -> HttpResponse:
    split = get_split(request.user, split_id)
    access.require(request.user, Permission.RUN_REGION)
    if request.method == "POST":
        actions.delete_split(actor=request.user, split=split)
        return redirect("splits")
    context = {
        "title": _("Delete the split “%(name)s”?") % {"name": split.name},
        "text": _(
            "This cannot be undone. If it was applied, the negotiations and their ceilings stay as they are."
        ),
        "button": _("Delete"),
        "danger": True,
        "back": reverse("splits"),
    }
    return render(request, "confirm.html", context)


@require_safe
def export(request: Request, split_id: UUID) -> HttpResponse:
    split = get_split(request.user, split_id)
    with heavy_work.place_for(request.user):
        allocation = allocate(request.user, split, plan_seconds=math.inf)
    return split_file(allocation.split, allocation.rows, allocation.procedures).download()


@require_safe
def compare(request: Request) -> HttpResponse:
    access.require(request.user, Permission.SEE_REGION)
    ids = list(dict.fromkeys(request.GET.getlist("split")))
    chosen = [get_split(request.user, pk) for pk in ids] if 2 <= len(ids) <= MAX_COMPARED else []
    if not chosen:
        messages.warning(request, _("Tick from 2 to %(most)s splits to compare.") % {"most": MAX_COMPARED})
        return redirect("splits")
    allocations = [allocate(request.user, split) for split in chosen]
    context = {
        "allocations": allocations,
        "choices": [(CHOICES[key], [_choice(split, key) for split in chosen]) for key in list(CHOICES)[1:]],
        "hospitals": _side_by_side(allocations),
    }
    return render(request, "region/splits/compare.html", context)


def _choice(split: Split, key: str) -> str:
    value = getattr(split, key)
    if key == "measure":
        return split.get_measure_display()
    if value is None:
        return "—"
    return (
        formatting.percent(value, 2)
        if key in GUARANTEES
        else f"{formatting.exact(value, 2)}{formatting.NO_BREAK}€"
    )


def _side_by_side(allocations: list[Allocation]) -> list[tuple[str, list[dict[str, Any]]]]:
    others = [{row.stake.hospital_id: row for row in allocation.rows} for allocation in allocations]
    table = []
    for first in allocations[0].rows:
        rows = [each.get(first.stake.hospital_id, first) for each in others]
        cells = [
            {
                "amount": row.amount,
                "difference": None not in (row.amount, first.amount)
                and to_euros(row.amount or ZERO) - to_euros(first.amount or ZERO),
                "bound": row.bound and BOUNDS[row.bound],
            }
            for row in rows
        ]
        table.append((first.stake.name, cells))
    return table


@form_page
def apply(request: Request, split_id: UUID) -> HttpResponse:
    split = get_split(request.user, split_id)
    access.require(request.user, Permission.RUN_REGION)
    form = ApplyForm(posted(request))
    form.fields["rules_from"].queryset = rule_sources(request.user, split.year)  # type: ignore[attr-defined]
    if form.is_valid():
        with form.catching():
            source = form.cleaned_data["rules_from"]
            apply_split(
                actor=request.user, split=split, **form.cleaned_data | {"rules_from": source and source.pk}
            )
            messages.success(request, _("The split is applied. Each hospital now sees its own ceiling."))
            return redirect(f"{reverse('overview')}?year={split.year}")
    preview = preview_split(actor=request.user, split=split)
    context = {
        "split": preview.allocation.split,
        "preview": preview,
        "form": form,
        "counts": {effect.value: len(preview.to(effect)) for effect in Effect},
        "outdated": sum(step.outdated_offer is not None for step in preview.steps),
    }
    return render(request, "region/splits/apply.html", context)
