"""Writes the sheet that leads an amendment's workbook: what it changes in the contract in force."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.models import Round
from negotiation.sheets.writer import RESULT_COLOUR, Book, Column, Formula, Sheet, Value
from negotiation.wording.contract_rows import item_name

Change = dict[str, Any]


def add_difference(book: Book, title: str, round: Round, changes: dict[str, Any]) -> None:
    columns = [Column("", "prose", 56), *[Column("", width=20)] * 3]
    sheet = Sheet(book, _("Difference"), columns, RESULT_COLOUR)
    sheet.worksheet.hide_gridlines(2)
    sheet.add_paragraph(title, "title")
    compared = (
        _("Difference from the contract in force")
        if round.is_under_way
        else _("Difference from the contract then in force")
    )
    sheet.add_paragraph(f"{_('Amendment %(number)s') % {'number': round.number}} · {compared}", "group")
    for part, sentence in (
        ("limits", _("Capacity or indicators change.")),
        ("particulars", _("Some line or service changes its name, type, DRGs or place.")),
        ("clauses", _("The clauses change.")),
        ("settlement_rules", _("The settlement rules or quality objectives change.")),
    ):
        if changes.get(part):
            sheet.add_paragraph(sentence)
    _start(sheet, _("Funding"), "money", "money_change")
    _compare(sheet, _("Total of the programme contract"), changes["total"], "total")
    for row in changes["rows"]:
        name = item_name(row | {"drgs": (row["after"] or row["before"])["drgs"]})
        _compare(sheet, name, _part(row, "amount"))
        price = _part(row, "price")
        if row["section"] != "fixed" and all(price.values()) and price["before"] != price["after"]:
            _compare(sheet, _("Price"), price, "aside", dict.fromkeys((1, 2, 3), "price"))
    if changes["lines"]:
        _start(sheet, _("Cases for the whole year"), "whole", "whole_change")
    for line in changes["lines"]:
        _compare(sheet, line["name"], line)


def _part(row: Change, figure: str) -> Change:
    return {side: row[side] and row[side][figure] for side in ("before", "after")}


def _start(sheet: Sheet, heading: str, style: str, style_of_difference: str) -> None:
    sides = [Column(pgettext("amendment", "Before"), style), Column(pgettext("amendment", "After"), style)]
    sheet.add([])
    sheet.start_table([Column(heading, "prose"), *sides, Column(_("Difference"), style_of_difference)])


def _compare(
    sheet: Sheet, name: str, change: Change, look: str = "plain", styles: dict[int, str] | None = None
) -> None:
    """What is added has no "before", and what is dropped no "after"."""
    before, after = (None if change[side] is None else Decimal(change[side]) for side in ("before", "after"))
    difference = Formula(f"=C{sheet.row}-B{sheet.row}", Decimal(after or 0) - Decimal(before or 0))
    cells: list[Value] = [name, before, after, difference]
    sheet.add(cells, look, styles)
