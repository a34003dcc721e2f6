from typing import Any

from django.http import HttpResponse
from django.utils import timezone
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation.access.region.year import RegionalYear, regional_year, signed_years
from negotiation.api.base import Endpoint, route
from negotiation.api.serializers.region import year as serializers
from negotiation.sheets.region.year import follow_up_file, payments_file
from negotiation.sheets.writer import XLSX_TYPE

_OF_A_YEAR: dict[str, Any] = {"detail": False, "query": serializers.RegionalYearQuery}


class Year(Endpoint):
    @route(
        "get",
        "Every hospital's forecast, payments and settlement, for the Administration",
        gives=serializers.RegionalYear,
        **_OF_A_YEAR,
    )
    def follow_up(self, request: Request) -> Response:
        return self.show(serializers.RegionalYear, self._region())

    @route("get", "The region's forecasts as a spreadsheet", gives=XLSX_TYPE, **_OF_A_YEAR)
    def follow_up_sheet(self, request: Request) -> HttpResponse:
        region = self._region()
        self.count_as_heavy()
        return follow_up_file(region.year, region.hospitals).download()

    @route("get", "The region's payments on account as a spreadsheet", gives=XLSX_TYPE, **_OF_A_YEAR)
    def payments_sheet(self, request: Request) -> HttpResponse:
        region = self._region()
        self.count_as_heavy()
        return payments_file(region.year, region.hospitals).download()

    def _region(self) -> RegionalYear:
        usual = next(iter(signed_years(self.user)), timezone.localdate().year)
        return regional_year(self.user, self.query(serializers.RegionalYearQuery).get("year", usual))
