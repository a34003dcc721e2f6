"""The follow-up page, the committee's report and the payments on account."""

from itertools import accumulate
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from negotiation.access import Permission
from negotiation.access.follow_up import years
from negotiation.actions.follow_up.from_forecast import draft_from_forecast
from negotiation.actions.follow_up.report import printed_report
from negotiation.actions.signing.downloads import rendering
from negotiation.follow_up import summary, tables
from negotiation.follow_up.figures import MONTHS, months_begun
from negotiation.follow_up.outlook import Outlook
from negotiation.sheets.follow_up.report import payments_workbook, report_workbook
from negotiation.web.follow_up.page_context import year_context
from negotiation.web.forms import KeyedForm
from negotiation.web.negotiating.amendments import may_amend
from negotiation.web.negotiating.page_context import get_permitted_negotiation
from negotiation.web.requests import Request, paginate

MOST_FLAGGED = 6
LINES_ON_A_PAGE = 100


@require_safe
def follow_up(request: Request, negotiation_id: UUID) -> HttpResponse:
    context = year_context(request.user, negotiation_id)
    outlook = years.outlook(request.user, context["negotiation"])
    context |= {"outlook": outlook, "headline": summary.headline(outlook)}
    context["cautions"] = summary.cautions(outlook.tally)
    if outlook.tally.months_in:
        negotiation, seat = context["negotiation"], context["seat"]
        may_draft = context["may_draft"] or may_amend(seat, negotiation)
        context |= _figures(request, outlook) | {"may_adjust": may_draft}
    return render(request, "follow_up/follow_up.html", context)


def _figures(request: Request, outlook: Outlook) -> dict[str, Any]:
    service = next((each for each in outlook.services if each.code == request.GET.get("service")), None)
    page = paginate(request, service.lines if service else outlook.lines, LINES_ON_A_PAGE)
    flagged = sorted((line for line in outlook.lines if line.flag), key=lambda line: -abs(line.money_gap))
    return {
        "explanation": summary.explanation(outlook),
        "flagged": flagged[:MOST_FLAGGED],
        "more_flagged": len(flagged[MOST_FLAGGED:]),
        "tables": {table.key: table for table in tables.all_tables(outlook, tables.by_line(page))},
        "service": service,
        "page": page,
        "report_months": MONTHS[outlook.tally.months_in[0] - 1 : months_begun(outlook.tally.year)],
    }


@require_POST
def amend(request: Request, negotiation_id: UUID) -> HttpResponse:
    negotiation = get_permitted_negotiation(request.user, Permission.DRAFT, negotiation_id)
    form = KeyedForm(request.POST)
    key = form.cleaned_data["key"] if form.is_valid() else None
    return redirect("workbench", draft_from_forecast(actor=request.user, negotiation=negotiation, key=key).pk)


@require_safe
def report(request: Request, negotiation_id: UUID) -> HttpResponse:
    negotiation, asked = year_context(request.user, negotiation_id)["negotiation"], request.GET.get("month")
    outlook = years.reportable(request.user, negotiation, next((m for m in MONTHS if str(m) == asked), None))
    if outlook is None:
        messages.error(request, _("There is no return up to that month, so there is nothing to report."))
        return redirect("follow_up", negotiation.pk)
    with rendering(request.user):
        if request.GET.get("as") == "workbook":
            return report_workbook(negotiation, outlook).download()
        return printed_report(actor=request.user, negotiation=negotiation, outlook=outlook).download()


@require_safe
def payments(request: Request, negotiation_id: UUID) -> HttpResponse:
    context = year_context(request.user, negotiation_id)
    in_force, begun = context["in_force"], months_begun(context["negotiation"].year)
    rows = [
        {
            "month": month,
            "amount": amount,
            "so_far": so_far,
            "is_due": month <= begun,
            "round": max(number for number, each in enumerate(in_force.rounds) if each.first_month <= month),
        }
        for month, amount, so_far in zip(
            MONTHS, in_force.payments, accumulate(in_force.payments), strict=True
        )
    ]
    paid = sum(in_force.payments)
    context |= {"rows": rows, "paid": paid, "left": in_force.total - paid}
    return render(request, "follow_up/payments.html", context)


@require_safe
def payments_sheet(request: Request, negotiation_id: UUID) -> HttpResponse:
    context = year_context(request.user, negotiation_id)
    in_force = context["in_force"]
    return payments_workbook(context["negotiation"], in_force.payments, in_force.total).download()
