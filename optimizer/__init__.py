"""A scenario goes in, a checked plan and its price come out. Needs neither Django nor a database."""

from optimizer.analyses.binding import why
from optimizer.analyses.changes import apply_changes
from optimizer.analyses.curve import trade_off_curve
from optimizer.analyses.middle import middle_ground
from optimizer.analyses.remedies import what_it_would_take
from optimizer.analyses.weight_ranges import weight_ranges
from optimizer.errors import FieldError, InvalidScenario, SolverError
from optimizer.forecasting.result import forecast
from optimizer.json_file import parse_json
from optimizer.plan.full_wards import occupancy_for_risk
from optimizer.plan.result import VERSION, Result, solve
from optimizer.plan.scenario import Scenario
from optimizer.settlement.steps import settle
from optimizer.splitting.result import split

__version__ = VERSION

__all__ = [
    "FieldError",
    "InvalidScenario",
    "Result",
    "Scenario",
    "SolverError",
    "apply_changes",
    "forecast",
    "middle_ground",
    "occupancy_for_risk",
    "parse_json",
    "settle",
    "solve",
    "split",
    "trade_off_curve",
    "weight_ranges",
    "what_it_would_take",
    "why",
]
