"""Writes the contract's table, laid out as in the article, with formulas that a reader can check."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.sheets.workbook.layout import FIXED_AMOUNTS, KINDS
from negotiation.sheets.workbook.pen import RESULT_COLOUR, Book, Column, Formula, Sheet

_FIRST_ROW = 2


def add_contract(book: Book, contract: dict[str, Any]) -> None:
    columns = [
        Column(pgettext("workbook", "Item"), "prose", 56),
        Column(pgettext("workbook", "Unit"), width=14),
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
    _add_total(sheet, _("Contract total"), contract["total"])


def _add_section(sheet: Sheet, rows: list[dict[str, Any]], subtotal: dict[str, Any]) -> None:
    first = sheet.row
    styles = {3: "decimal"} if subtotal["section"] == "weight" else None
    for row in rows:
        amount = Formula(f"=ROUND(C{sheet.row}*D{sheet.row},2)", Decimal(row["amount"]))
        figures = (Decimal(row["price"]), Decimal(row["units"]), amount)
        sheet.add([_name(row), _unit(row["unit"]), *figures], styles=styles)
    units = _sum(sheet, "D", first, subtotal["units"]) if subtotal["units"] is not None else None
    amount = _sum(sheet, "E", first, subtotal["amount"])
    sheet.add([_subtotal_name(subtotal["section"]), None, None, units, amount], "subtotal", styles)


def _add_total(sheet: Sheet, name: str, amount: str) -> None:
    sheet.add([name, None, None, None, _sum(sheet, "E", _FIRST_ROW, amount)], "total")


def _sum(sheet: Sheet, column: str, first: int, value: str) -> Formula:
    return Formula(f"=SUBTOTAL(9,{column}{first}:{column}{sheet.row - 1})", Decimal(value))


def _name(row: dict[str, Any]) -> str:
    if row["section"] == "weight":
        return _("Medical DRG weight") if row["kind"] == "medical" else _("Surgical DRG weight")
    if row["drgs"]:
        return _("%(name)s (DRG %(drgs)s)") % {"name": row["name"], "drgs": ", ".join(row["drgs"])}
    return row["name"]


def _unit(unit: str) -> str:
    return {
        "discharges": pgettext("workbook", "discharges"),
        "weight": pgettext("workbook", "weight units"),
        "cases": pgettext("workbook", "cases"),
        "lump_sum": pgettext("workbook", "lump sum"),
    }[unit]


def _subtotal_name(section: str) -> str:
    if section == "singular":
        return _("Total singled-out procedures")
    if section == "weight":
        return _("Total general inpatient care")
    label = FIXED_AMOUNTS.label if section == "fixed" else KINDS[section]
    return _("Total %(name)s") % {"name": str(label).lower()}
