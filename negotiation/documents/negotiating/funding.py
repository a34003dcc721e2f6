"""The table of activity and funding."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.documents.signing.terms import Terms
from negotiation.documents.tables import Column, Row, Table, figures
from negotiation.formatting import exact, number
from negotiation.wording.contract_rows import item_name, section_names, unit_name

# More DRGs than this go in a note: in their row, they could make it taller than a page.
DRGS_IN_A_ROW = 12


def funding_table(terms: Terms) -> Table:
    contract = terms["result"]["contract"]
    items = [
        row | {"name": f"{row['name']} *", "drgs": []} if _has_note(row) else row for row in contract["rows"]
    ]
    rows = funding_rows(contract | {"rows": items})
    rows.append(_sum(_("Total of the programme contract"), contract["total"], "total"))
    rows.append(Row([_("In words: %(amount)s.") % {"amount": terms["total_in_words"]}], "words"))
    columns = [Column(pgettext("contract table", "Item")), Column(pgettext("contract table", "Unit"), "word")]
    columns += figures(_("Price (€)"), pgettext("contract table", "Units"), _("Amount (€)"))
    return Table("funding", "", columns, rows)


def funding_notes(terms: Terms) -> list[str]:
    return [f"* {item_name(row)}." for row in terms["result"]["contract"]["rows"] if _has_note(row)]


def _has_note(row: dict[str, Any]) -> bool:
    return len(row["drgs"] or ()) > DRGS_IN_A_ROW


def funding_rows(contract: dict[str, Any]) -> list[Row]:
    """The sections with their subtotals, down to the grand total but without it."""
    rows: list[Row] = []
    for subtotal in contract["subtotals"]:
        rows += _section(subtotal, [row for row in contract["rows"] if row["section"] == subtotal["section"]])
        if subtotal["section"] == "weight":
            rows.append(_sum(_("Total inpatient care"), contract["inpatient_total"], "subtotal strong"))
    return rows


def _section(subtotal: dict[str, Any], items: list[dict[str, Any]]) -> list[Row]:
    heading, total = section_names(subtotal["section"])
    units = "" if subtotal["units"] is None else _units(subtotal)
    return [
        Row([heading], "group"),
        *map(_item, items),
        Row([total, "", "", units, number(subtotal["amount"], 2)], "subtotal"),
    ]


def _sum(name: str, amount: str, style: str) -> Row:
    return Row([name, "", "", "", number(amount, 2)], style)


def _item(row: dict[str, Any]) -> Row:
    return Row(
        [
            item_name(row),
            unit_name(row["unit"]),
            exact(row["price"], 2),
            _units(row),
            number(row["amount"], 2),
        ]
    )


def _units(row: dict[str, Any]) -> str:
    return number(row["units"], 2 if row["unit"] == "weight" else 0)
