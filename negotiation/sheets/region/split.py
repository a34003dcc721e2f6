"""A split as a workbook: the amounts, the region's procedures, and the choices behind them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.files import File
from negotiation.models.region import Split
from negotiation.sheets.export import add_table
from negotiation.sheets.writer import XLSX_TYPE, Book, Column, Sheet, Value
from negotiation.wording.region import BOUNDS, CHOICES, COLUMNS

_STYLES = {
    "hospital": ("text", 40),
    "last_year": ("money", 20),
    "asked": ("money", 20),
    "figure": ("decimal", 18),
    "importance": ("general", 12),
    "amount": ("money", 20),
    "change": ("change", 12),
    "bound": ("text", 20),
    "discharges": ("whole", 12),
    "cut": ("percent", 12),
    "occupancy": ("percent", 16),
}


def split_file(split: Split, rows: Sequence[Any], procedures: Sequence[Any]) -> File:
    """`rows` and `procedures` are those of the split's allocation."""
    book = Book(split.name)
    columns = [Column(_("Code")), *(Column(str(COLUMNS[key]), *style) for key, style in _STYLES.items())]
    add_table(book, _("Hospitals"), columns, [_cells(split, row) for row in rows], totals=[2, 3, 6, 9])
    headings = [Column(_("Singled-out procedure"), "text", 40), Column(_("DRGs"), "text", 24)]
    headings += [Column(name, "whole") for name in (_("Hospitals"), _("Discharges"), _("Target"))]
    totals = [[name, ", ".join(drgs), *figures] for name, drgs, *figures in procedures]
    add_table(book, _("Procedures"), headings, totals, totals=[3, 4])
    sheet = Sheet(book, _("Choices"), [Column("", "text", 40), Column("", "word", 40)])
    for label, value, style in _choices(split, Decimal(sum(row.amount or 0 for row in rows))):
        sheet.add([label, value], styles={1: style})
    name = pgettext("file name", "split")
    return File(f"{name}-{split.year}.xlsx", XLSX_TYPE, book.close())


def _cells(split: Split, row: Any) -> list[Value]:
    stake, plan = row.stake, row.plan
    figure = split.hospitals.get(str(stake.hospital_id), {}).get("figure")
    return [
        *(stake.code, stake.name, stake.last_year, stake.asked, figure and Decimal(figure), row.importance),
        *(row.amount, row.change, row.bound and str(BOUNDS[row.bound])),
        *((plan.discharges, plan.cut, plan.occupancy) if plan else (None, None, None)),
    ]


def _choices(split: Split, allocated: Decimal) -> Iterator[tuple[str, Value, str]]:
    styles = {
        "name": "word",
        "measure": "word",
        "rate": "price",
        "most_fall": "percent",
        "most_rise": "percent",
    }
    values = split.choices | {"measure": split.get_measure_display()}
    yield _("Year"), split.year, "year"
    for key, label in CHOICES.items():
        yield str(label), values[key], styles.get(key, "money")
    yield _("Left over"), split.budget - split.reserve - allocated, "money"
