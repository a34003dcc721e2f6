"""A scenario as a file, and back."""

from negotiation.sheets.workbook.files import (
    scenario_file,
    template_file,
    workbook_file,
    write_workbook,
)
from negotiation.sheets.workbook.pen import XLSX_TYPE, Column
from negotiation.sheets.workbook.reading import read_scenario_file
from negotiation.sheets.workbook.table import write_table

__all__ = [
    "XLSX_TYPE",
    "Column",
    "read_scenario_file",
    "scenario_file",
    "template_file",
    "workbook_file",
    "write_table",
    "write_workbook",
]
