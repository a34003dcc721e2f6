from contextlib import nullcontext

from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response

import optimizer
from negotiation.actions import heavy_work
from negotiation.api.base import Endpoint, documented
from negotiation.api.serializers.negotiating.scenarios import Solution, SolveInput, WardLimit, WardRisk
from negotiation.errors import Conflict


class Solve(Endpoint):
    @documented("Solve a scenario without storing it", takes=SolveInput, gives=Solution)
    def create(self, request: Request) -> Response:
        """An infeasible scenario is no error: its result says what overflows."""
        self.count_as_heavy()
        given = self.body(SolveInput)
        scenario = optimizer.Scenario.from_dict(given["scenario"])
        try:
            with heavy_work.place_for(self.user) if given["explain"] else nullcontext():
                result = optimizer.solve(scenario, explain=given["explain"])
        except optimizer.SolverError:
            message = _("No plan that passes our checks was found. Look for extreme figures in the scenario.")
            raise Conflict("solver_failed", message) from None
        return self.show(Solution, {"scenario": scenario.to_dict(), "result": result.to_dict()})

    @documented("The highest occupancy that keeps a ward within a risk", query=WardRisk, gives=WardLimit)
    def ward_limit(self, request: Request) -> Response:
        """By Erlang's loss formula, which assumes that admissions come at random."""
        self.count_as_heavy()
        return self.show(WardLimit, {"max_occupancy": optimizer.occupancy_for_risk(**self.query(WardRisk))})
