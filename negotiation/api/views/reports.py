from django.utils import timezone
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.region.region import set_regional_budget
from negotiation.api.base import Endpoint, documented
from negotiation.api.serializers import reports as serializers
from negotiation.comparison import compare


class Comparison(Endpoint):
    @documented("Compare proposals", gives=serializers.Comparison, query=serializers.ComparisonQuery)
    def retrieve(self, request: Request) -> Response:
        visible = access.proposals(self.user, whole=True)
        proposals = [
            access.get_or_not_found(visible, pk) for pk in self.query(serializers.ComparisonQuery)["proposal"]
        ]
        return self.show(serializers.Comparison, vars(compare(proposals)) | {"proposals": proposals})


class Overview(Endpoint):
    @documented(
        "Every hospital's year, for the Administration",
        gives=serializers.Overview,
        query=serializers.OverviewQuery,
    )
    def retrieve(self, request: Request) -> Response:
        latest = max(access.negotiated_years(self.user), default=timezone.localdate().year)
        year = self.query(serializers.OverviewQuery).get("year", latest)
        return self.show(serializers.Overview, access.overview(self.user, year))

    @documented(
        "Set the budget for all hospitals in a year",
        takes=serializers.BudgetInput,
        gives=serializers.Overview,
    )
    def budget(self, request: Request) -> Response:
        access.require(self.user, Permission.RUN_REGION)
        given = self.body(serializers.BudgetInput)
        set_regional_budget(actor=self.user, **given)
        return self.show(serializers.Overview, access.overview(self.user, given["year"]))
