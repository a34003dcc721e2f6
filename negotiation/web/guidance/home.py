"""The home page. Its queries and its rows are as many for 500 hospitals as for two."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.access import Permission
from negotiation.access.guidance.progress import Stage, progress
from negotiation.web.guidance.checklist import checklist
from negotiation.web.guidance.glance import three_years
from negotiation.web.guidance.steps import MOST_COUNTED, steps_for
from negotiation.web.requests import Request, paginate

MOST_STEPS = 5
ROWS_A_PAGE = 20


class Filter(forms.Form):
    """Set by the links of the three years. A faulty part is left out."""

    year = forms.IntegerField(min_value=1, max_value=9999)
    stage = forms.ChoiceField(choices=[(stage.value, stage.value) for stage in Stage])


@require_safe
def home(request: Request) -> HttpResponse:
    user = request.user
    held, steps = access.seats(user), steps_for(user)
    hospitals = access.prepared(access.visible_hospitals, user).count()
    listing = _listing(request)
    is_empty = not listing["page"] and not listing["chosen"]
    context = {
        "checklist": checklist(user),
        "years": three_years(user, hospitals) if hospitals and not is_empty else [],
        "steps": steps[:MOST_STEPS],
        "more_steps": max(len(steps) - MOST_STEPS, 0),
        "many_more_steps": len(steps) == MOST_COUNTED,
        "may_open": held.can_somewhere(Permission.OPEN_NEGOTIATION),
        "sees_region": held.can_somewhere(Permission.SEE_REGION),
        "has_hospitals": hospitals > 0,
    }
    return render(request, "guidance/home.html", context | listing)


def _listing(request: Request) -> dict[str, Any]:
    form = Filter(request.GET)
    form.is_valid()
    chosen = form.cleaned_data
    rows = progress(request.user)
    # Ids first, or the database would work out every row's progress before sorting them.
    listed = rows if "stage" in chosen else access.prepared(access.negotiations, request.user)
    page = paginate(request, listed.filter(**chosen).values("pk"), ROWS_A_PAGE)
    page.object_list = list(rows.filter(pk__in=page.object_list))
    return {"page": page, "chosen": chosen}
