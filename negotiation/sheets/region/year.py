"""The region's signed year as spreadsheets. Each takes the year's hospitals, as the overview has them."""

from collections.abc import Sequence
from typing import Any

from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.files import File
from negotiation.follow_up.figures import MONTHS
from negotiation.sheets.export import write_table
from negotiation.sheets.writer import XLSX_TYPE, Column, Value
from negotiation.wording.follow_up import month_list, month_name


def follow_up_file(year: int, hospitals: Sequence[Any]) -> File:
    is_complete = all(one.outlook.is_complete for one in hospitals)
    money = [
        _("Contract in force"),
        _("Done in the year") if hospitals and is_complete else _("Forecast"),
        _("Low end"),
        _("High end"),
        _("Gap"),
        _("Expected spending"),
    ]
    columns = [Column(name, "money", 20) for name in (*money, _("Settlement balance"))]
    columns += [Column(_("Settlement"), "text", 16), Column(_("Missing returns"), "text", 30)]
    return _file(
        _("Follow-up"), year, columns, [_named(one) + _outlook(one) for one in hospitals], [2, 6, 7, 8]
    )


def _outlook(one: Any) -> list[Value]:
    outlook, settlement = one.outlook, one.settlement
    stage = settlement and (
        pgettext("settlement", "Signed") if settlement.is_signed else pgettext("settlement", "Proposed")
    )
    return [
        *(outlook.agreed, outlook.forecast, outlook.low, outlook.high, outlook.gap, one.spending),
        *(settlement and settlement.amount, stage, month_list(outlook.missing)),
    ]


def payments_file(year: int, hospitals: Sequence[Any]) -> File:
    headings = [*(month_name(month).capitalize() for month in MONTHS), _("Total")]
    rows = sorted([*_named(one), *one.outlook.payments, sum(one.outlook.payments)] for one in hospitals)
    columns = [Column(name, "money", 19) for name in headings]
    return _file(_("Payments on account"), year, columns, rows, range(2, 15))


def _named(one: Any) -> list[Value]:
    return [one.negotiation.hospital.code, one.negotiation.hospital.name]


def _file(
    title: str, year: int, columns: list[Column], rows: Sequence[Sequence[Value]], totals: Sequence[int]
) -> File:
    table = write_table(
        title, [Column(_("Code")), Column(_("Hospital"), "text", 40), *columns], rows, totals=totals
    )
    return File(f"{slugify(title)}-{year}.xlsx", XLSX_TYPE, table)
