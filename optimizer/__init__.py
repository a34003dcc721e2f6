"""A scenario goes in, a checked plan and its price come out. Needs neither Django nor a database."""

from optimizer.analyses.changes import apply_changes
from optimizer.errors import FieldError, InvalidScenario, SolverError
from optimizer.json_file import parse_json
from optimizer.result import Result, solve
from optimizer.scenario import Scenario

__all__ = [
    "FieldError",
    "InvalidScenario",
    "Result",
    "Scenario",
    "SolverError",
    "apply_changes",
    "parse_json",
    "solve",
]
