from decimal import Decimal
from typing import Any, NamedTuple

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.access import Permission
from negotiation.access.region.overview import regional_budget
from negotiation.actions import inputs
from negotiation.actions.region import region
from negotiation.errors import NotFound
from negotiation.files import File
from negotiation.follow_up.figures import to_euros
from negotiation.sheets.export import write_table
from negotiation.sheets.writer import XLSX_TYPE, Column
from negotiation.web import doubts
from negotiation.web.forms import Form, NumberField, form_page, posted
from negotiation.web.region.selection import STATES, Selection, state_of
from negotiation.web.requests import Request, paginate

ROWS_PER_PAGE = 100


class BudgetForm(Form):
    amount = NumberField(label=gettext_lazy("Regional budget"), unit="€")


class Margin(NamedTuple):
    amount: Decimal
    is_over: bool


def margin_of(budget: Decimal | None, spending: Decimal) -> Margin | None:
    if budget is None:
        return None
    left = to_euros(budget) - to_euros(spending)
    return Margin(abs(left), left < 0)


@require_safe
def overview(request: Request) -> HttpResponse:
    selection, whole = _select(request)
    rows, totals = selection.apply(whole.standings), whole.totals
    page = paginate(request, rows, ROWS_PER_PAGE)
    outlook = [
        (_("Already agreed"), totals.agreed),
        (_("If agreed as offered"), totals.if_offered),
        (_("If agreed as asked"), totals.if_asked),
    ]
    context = {
        "seat": access.require(request.user, Permission.SEE_REGION),
        "form": selection,
        "overview": whole,
        "outlook": [(label, amount, margin_of(whole.budget, amount)) for label, amount in outlook],
        "without_figure": sum(row.asked is None and row.offered is None for row in whole.standings),
        "headings": [
            {
                "label": label,
                "is_figure": key in ("asked", "offered", "agreed"),
                "next": f"-{key}" if selection.order == key else key,
                "order": {key: "ascending", f"-{key}": "descending"}.get(selection.order),
            }
            for key, label in _headings().items()
        ],
        "page": page,
        "rows": [(row, STATES[state_of(row)]) for row in page],
        "totals": access.totals_of(rows),
        "today": timezone.localdate(),
    }
    return render(request, "region/page.html", context)


@require_safe
def export(request: Request) -> HttpResponse:
    selection, whole = _select(request)
    styles = [
        ("text", 40),
        ("text", 18),
        ("text", 18),
        ("date", 14),
        ("money", 20),
        ("money", 20),
        ("money", 20),
    ]
    columns = [
        Column(_("Code")),
        *(Column(label, *style) for label, style in zip(_headings().values(), styles, strict=True)),
    ]
    rows = [_exported(row) for row in selection.apply(whole.standings)]
    table = write_table(f"{_('Overview')} {whole.year}", columns, rows, totals=[5, 6, 7])
    return File(f"contrato-programa-{whole.year}.xlsx", XLSX_TYPE, table).download()


@form_page
def budget(request: Request, year: int) -> HttpResponse:
    access.require(request.user, Permission.RUN_REGION)
    if not inputs.FIRST_YEAR <= year <= inputs.LAST_YEAR:
        raise NotFound()
    back = f"{reverse('overview')}?year={year}"
    form = BudgetForm(
        posted(request),
        initial={"amount": regional_budget(request.user, year)},
    )
    known = regional_budget(request.user, year) or regional_budget(request.user, year - 1)
    if form.is_valid() and form.is_meant(
        doubts.about_figure(form["amount"].label, form.cleaned_data["amount"], known, doubts.BUDGETS)
    ):
        with form.catching():
            region.set_regional_budget(actor=request.user, year=year, **form.cleaned_data)
            return redirect(back)
    context = {
        "title": _("Regional budget for %(year)s") % {"year": year},
        "text": _("What the Administration has for all its hospitals together. No hospital sees it."),
        "button": _("Save"),
        "back": back,
        "form": form,
    }
    return render(request, "confirm.html", context)


def _select(request: Request) -> tuple[Selection, access.Overview]:
    years = access.negotiated_years(request.user) or [timezone.localdate().year + 1]
    selection = Selection(request.GET, years)
    return selection, access.overview(request.user, selection.chosen_year)


def _headings() -> dict[str, str]:
    return {
        "hospital": _("Hospital"),
        "state": _("State"),
        "turn": _("Whose turn"),
        "deadline": _("Deadline"),
        "asked": pgettext("amount", "Asked"),
        "offered": pgettext("amount", "Offered"),
        "agreed": pgettext("amount", "Agreed"),
    }


def _exported(row: access.Standing) -> list[Any]:
    talks = row.negotiation
    turn, deadline = (talks.round.get_turn_display(), talks.round.deadline) if talks else (None, None)
    progress = [str(STATES[state_of(row)]), turn, deadline]
    return [row.hospital.code, row.hospital.name, *progress, row.asked, row.offered, row.agreed]
