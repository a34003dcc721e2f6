import datetime
import io
from decimal import Decimal

import openpyxl

from negotiation.sheets.export import write_table
from negotiation.sheets.writer import Column

COLUMNS = [Column("Hospital"), Column("Deadline", "date"), Column("Amount", "money")]
ROWS = [
    ["=1+1", datetime.date(2027, 1, 31), Decimal("19152420.10")],
    ["North", None, None],
    ["South", None, Decimal("0.20")],
]


def sheet_of(data, **options):
    return openpyxl.load_workbook(io.BytesIO(data), **options).active


def test_figures_are_numbers_and_text_is_never_a_formula():
    sheet = sheet_of(write_table("Overview", COLUMNS, ROWS))

    assert [(cell.data_type, cell.value) for cell in sheet[2]] == [
        ("s", "=1+1"),
        ("d", datetime.datetime(2027, 1, 31)),  # noqa: DTZ001
        ("n", 19152420.10),
    ]
    assert "€" in sheet["C2"].number_format
    assert sheet.freeze_panes == "B2"


def test_totals_are_formulas_that_carry_their_value():
    data = write_table("Overview", COLUMNS, ROWS, totals=[2])

    assert sheet_of(data)["C5"].value == "=SUBTOTAL(9,C2:C4)"
    assert sheet_of(data, data_only=True)["C5"].value == 19152420.30


def test_any_title_makes_a_sheet_name_and_an_empty_table_has_no_total():
    sheet = sheet_of(write_table("2026/27: [all]\x00" + "x" * 40, COLUMNS, [], totals=[2]))

    assert sheet.title == "2026 27   all  " + "x" * 16
    assert sheet.max_row == 1
