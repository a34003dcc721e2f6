"""A scenario as a file, and back."""

from negotiation.sheets.negotiating.files import (
    scenario_file,
    template_file,
    workbook_file,
    write_workbook,
)
from negotiation.sheets.negotiating.reading import read_scenario_file

__all__ = [
    "read_scenario_file",
    "scenario_file",
    "template_file",
    "workbook_file",
    "write_workbook",
]
