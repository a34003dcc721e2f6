from django.utils import timezone
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.region import set_regional_budget
from negotiation.api.base import Endpoint, documented
from negotiation.api.shapes import reports as shapes
from negotiation.comparison import compare


class Comparison(Endpoint):
    @documented("Compare proposals", gives=shapes.Comparison, query=shapes.ComparisonQuery)
    def retrieve(self, request: Request) -> Response:
        visible = access.proposals(self.user, whole=True)
        proposals = [access.one(visible, pk) for pk in self.query(shapes.ComparisonQuery)["proposal"]]
        return self.show(shapes.Comparison, vars(compare(proposals)) | {"proposals": proposals})


class Overview(Endpoint):
    @documented(
        "Every hospital's year, for the Administration", gives=shapes.Overview, query=shapes.OverviewQuery
    )
    def retrieve(self, request: Request) -> Response:
        latest = max(access.negotiated_years(self.user), default=timezone.localdate().year)
        year = self.query(shapes.OverviewQuery).get("year", latest)
        return self.show(shapes.Overview, access.overview(self.user, year))

    @documented("Set the budget for all hospitals in a year", takes=shapes.BudgetInput, gives=shapes.Overview)
    def budget(self, request: Request) -> Response:
        access.require(self.user, Permission.RUN_REGION)
        given = self.body(shapes.BudgetInput)
        set_regional_budget(actor=self.user, **given)
        return self.show(shapes.Overview, access.overview(self.user, given["year"]))
