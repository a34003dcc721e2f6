"""A scenario goes in, a checked plan and its price come out. Needs neither Django nor a database."""

from optimizer.errors import FieldError, InvalidScenario, SolverError
from optimizer.json_file import parse_json
from optimizer.scenario import Scenario

__all__ = ["FieldError", "InvalidScenario", "Scenario", "SolverError", "parse_json"]
