"""The overview of a signed year: where each hospital will end, and the payments on account."""

from itertools import accumulate
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.access import Permission
from negotiation.access.region.year import RegionalYear, regional_year, signed_years
from negotiation.follow_up.figures import MONTHS, months_begun
from negotiation.models.names import alphabetical
from negotiation.sheets.region.year import follow_up_file, payments_file
from negotiation.web.region.views import ROWS_PER_PAGE, margin_of
from negotiation.web.requests import Request, paginate


@require_safe
def follow_up(request: Request) -> HttpResponse:
    region, context = _chosen(request)
    context |= {
        "page": paginate(request, region.hospitals, ROWS_PER_PAGE),
        "margin": margin_of(region.budget, region.spending),
        "behind": sum(bool(each.outlook.missing) for each in region.hospitals),
        "has_settlements": any(each.settlement for each in region.hospitals),
    }
    return render(request, "region/follow_up.html", context)


@require_safe
def follow_up_sheet(request: Request) -> HttpResponse:
    region = _chosen(request)[0]
    return follow_up_file(region.year, region.hospitals).download()


@require_safe
def payments(request: Request) -> HttpResponse:
    region, context = _chosen(request)
    amounts, begun = region.payments, months_begun(region.year)
    by_name = sorted(region.hospitals, key=lambda each: alphabetical(each.negotiation.hospital.name))
    context |= {
        "months": list(zip(MONTHS, amounts, accumulate(amounts), strict=True)),
        "begun": begun,
        "left": region.agreed - sum(amounts),
        "page": paginate(request, by_name, ROWS_PER_PAGE),
    }
    return render(request, "region/payments.html", context)


@require_safe
def payments_sheet(request: Request) -> HttpResponse:
    region = _chosen(request)[0]
    return payments_file(region.year, region.hospitals).download()


def _chosen(request: Request) -> tuple[RegionalYear, dict[str, Any]]:
    years = signed_years(request.user) or [timezone.localdate().year]
    year = next((year for year in years if str(year) == request.GET.get("year")), years[0])
    region = regional_year(request.user, year)
    return region, {
        "seat": access.require(request.user, Permission.SEE_REGION),
        "region": region,
        "years": [str(year) for year in sorted(years)],
        "year": str(year),
    }
