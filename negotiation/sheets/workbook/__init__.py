"""A scenario as a workbook, and back."""

from negotiation.sheets.workbook.pen import XLSX_TYPE, Column
from negotiation.sheets.workbook.table import write_table

__all__ = ["XLSX_TYPE", "Column", "write_table"]
