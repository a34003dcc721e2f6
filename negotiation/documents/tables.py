"""The table of activity and funding, and the shape that all the contract's tables share."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.documents.negotiating.terms import Terms
from negotiation.formatting import Figure, exact, number
from negotiation.wording.contract_rows import item_name, section_names, unit_name

# A table of up to this many rows is never split between pages.
SHORT = 12
# More DRGs than this go in a note: in their row, they could make it taller than a page.
DRGS_IN_A_ROW = 12
# Measures in em of the tables' font.
PAGE_WIDTH, CHARACTER, PADDING, NARROWEST_FIGURES, LONGEST_CODE = 51.5, 0.53, 1.3, 6.8, 16


class Column(NamedTuple):
    """`style` is num (figures), word (our own words), tag (codes) or name, which takes the room left."""

    title: str
    style: str = "name"


class Row(NamedTuple):
    """A row of one cell spans the table. `style` is its class in the style sheets."""

    cells: list[str]
    style: str = ""


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    columns: list[Column]
    rows: list[Row]

    @property
    def is_short(self) -> bool:
        return len(self.rows) <= SHORT

    def header(self) -> list[tuple[Column, str]]:
        """Each column with its width: WeasyPrint would take minutes to size a table of long names."""
        return [
            (column, "" if column.style == "name" else f"{100 * self._width(index) / PAGE_WIDTH:.1f}%")
            for index, column in enumerate(self.columns)
        ]

    def _width(self, index: int) -> float:
        column = self.columns[index]
        cells = [row.cells[index] for row in self.rows if len(row.cells) > 1]
        if column.style == "word":
            cells = [word for cell in cells for word in cell.split(" ")]
        longest = max(map(len, [*column.title.split(), *cells]))
        if column.style == "tag":
            # Codes are mostly capitals, which are wider.
            return min(longest, LONGEST_CODE) * CHARACTER * 1.15 + PADDING
        if column.style == "word":
            return (longest + 1) * CHARACTER + PADDING
        return max(longest * CHARACTER + PADDING, NARROWEST_FIGURES)

    def laid_out(self) -> Iterator[tuple[str, str, list[tuple[str, str]]]]:
        for row in self.rows:
            rest = zip(row.cells[1:], (column.style for column in self.columns[1:]), strict=False)
            yield row.style, row.cells[0], list(rest)


def figures(*titles: str) -> list[Column]:
    return [Column(title, "num") for title in titles]


def figure(value: Figure | None, places: int = 0) -> str:
    return "—" if value is None else number(value, places)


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
    heading, total = section_names()[subtotal["section"]]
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
