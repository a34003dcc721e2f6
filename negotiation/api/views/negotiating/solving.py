from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response

import optimizer
from negotiation.api.base import Endpoint, documented
from negotiation.api.serializers.negotiating.scenarios import Solution, SolveInput
from negotiation.errors import Conflict


class Solve(Endpoint):
    @documented("Solve a scenario without storing it", takes=SolveInput, gives=Solution)
    def create(self, request: Request) -> Response:
        """An infeasible scenario is no error: its result says what overflows."""
        self.count_as_heavy()
        given = self.body(SolveInput)
        scenario = optimizer.Scenario.from_dict(given["scenario"])
        try:
            result = optimizer.solve(scenario, explain=given["explain"])
        except optimizer.SolverError:
            message = _("No plan that passes our checks was found. Look for extreme figures in the scenario.")
            raise Conflict("solver_failed", message) from None
        return self.show(Solution, {"scenario": scenario.to_dict(), "result": result.to_dict()})
