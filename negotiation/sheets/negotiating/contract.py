"""Writes the contract's table, laid out as in the article, with formulas that a reader can check."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.sheets.writer import RESULT_COLOUR, Book, Column, Formula, Sheet
from negotiation.wording.contract_rows import item_name, section_names, unit_name

_FIRST_ROW = 2


def add_contract(book: Book, contract: dict[str, Any]) -> None:
    columns = [
        Column(pgettext("workbook", "Item"), "prose", 56),
        Column(pgettext("workbook", "Unit"), width=18),
        Column(_("Price"), "price", 16),
        Column(pgettext("workbook", "Units"), "whole", 14),
        Column(_("Amount"), "money", 20),
    ]
    sheet = Sheet(book, _("Contract"), columns, RESULT_COLOUR)
    sheet.add_headings()
    for subtotal in contract["subtotals"]:
        rows = [row for row in contract["rows"] if row["section"] == subtotal["section"]]
        _add_section(sheet, rows, subtotal)
        if subtotal["section"] == "weight":
            _add_total(sheet, _("Total inpatient care"), contract["inpatient_total"])
    _add_total(sheet, _("Total of the programme contract"), contract["total"])


def _add_section(sheet: Sheet, rows: list[dict[str, Any]], subtotal: dict[str, Any]) -> None:
    first = sheet.row
    styles = {3: "decimal"} if subtotal["section"] == "weight" else None
    for row in rows:
        amount = Formula(f"=ROUND(C{sheet.row}*D{sheet.row},2)", Decimal(row["amount"]))
        figures = (Decimal(row["price"]), Decimal(row["units"]), amount)
        sheet.add([item_name(row), unit_name(row["unit"]), *figures], styles=styles)
    units = _sum(sheet, "D", first, subtotal["units"]) if subtotal["units"] is not None else None
    amount = _sum(sheet, "E", first, subtotal["amount"])
    _heading, name = section_names(subtotal["section"])
    sheet.add([name, None, None, units, amount], "subtotal", styles)


def _add_total(sheet: Sheet, name: str, amount: str) -> None:
    sheet.add([name, None, None, None, _sum(sheet, "E", _FIRST_ROW, amount)], "total")


def _sum(sheet: Sheet, column: str, first: int, value: str) -> Formula:
    return Formula(f"=SUBTOTAL(9,{column}{first}:{column}{sheet.row - 1})", Decimal(value))
