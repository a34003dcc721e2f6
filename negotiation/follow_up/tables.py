"""The outlook's tables, as figures. The page, the PDF and the workbook each write them in their own way."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import compress
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation import formatting
from negotiation.follow_up.figures import MONTHS
from negotiation.follow_up.outlook import Group, Outlook, Progress
from negotiation.follow_up.tally import Tally
from negotiation.wording.contract_rows import item_name, unit_name
from negotiation.wording.follow_up import month_name

# By the workbook's name for each style.
_WRITERS: dict[str, Callable[[Any], str]] = {
    "whole": formatting.number,
    "decimal": lambda value: formatting.number(value, 2),
    "money": formatting.money,
    "money_change": lambda value: formatting.money(value, signed=True),
    "euro_change": lambda value: formatting.money(value, 0, signed=True),
    "percent": formatting.percent,
    "change": lambda value: formatting.percent(value, signed=True),
}


class Column(NamedTuple):
    heading: str
    style: str = "whole"


class Foreseen(Column):
    """A column that has nothing to add once the twelve months are in."""


class Row(NamedTuple):
    name: str
    figures: Sequence[Any]
    flag: str = ""
    # Its class on the page, and its look in the workbook.
    look: str = "plain"
    # In place of "whole", for a row in units of weight.
    units: str = "whole"
    code: str = ""

    @property
    def flag_name(self) -> str:
        return {"": "", "under": _("Under the contract"), "over": _("Over the contract")}[self.flag]


@dataclass(frozen=True)
class Table:
    key: str
    title: str
    note: str
    heading: str
    columns: list[Column]
    rows: list[Row]

    def styles(self, row: Row) -> list[str]:
        return [row.units if column.style == "whole" else column.style for column in self.columns]

    def written(self) -> Iterator[tuple[Row, list[tuple[str, str]]]]:
        """Each row, with the text and style of each of its figures."""
        for row in self.rows:
            cells = zip(row.figures, self.styles(row), strict=True)
            yield row, [("—" if value is None else _WRITERS[style](value), style) for value, style in cells]


def _for_its_months(table: Table, tally: Tally) -> Table:
    if not tally.complete:
        return table
    kept = [not isinstance(column, Foreseen) for column in table.columns]
    rows = [row._replace(figures=[*compress(row.figures, kept)]) for row in table.rows]
    return replace(table, columns=[*compress(table.columns, kept)], rows=rows)


def _progress_columns() -> list[Column]:
    return [
        Column(pgettext("follow-up", "Agreed")),
        Foreseen(_("Expected by now")),
        Column(pgettext("follow-up", "Done")),
        Foreseen(_("Year-end forecast")),
        Foreseen(_("Range, from")),
        Foreseen(_("Range, to")),
        Column(pgettext("follow-up", "Gap"), "change"),
    ]


def _progress(item: Progress) -> list[Decimal | None]:
    return [item.agreed, item.expected, item.done, item.forecast, item.low, item.high, item.relative_gap]


def by_row(outlook: Outlook) -> Table:
    rows = [
        Row(
            f"{item_name(row.contracted)} · {unit_name(row.contracted['unit'])}",
            _progress(row),
            row.flag,
            units="decimal" if row.section == "weight" else "whole",
        )
        for row in outlook.rows
    ]
    note = _(
        "“Expected by now” is the part of what was agreed that usually falls in the months sent. The range "
        "holds the year's end eight times in ten. A gap is marked only if it lies beyond both the range and "
        "chance."
    )
    if outlook.tally.complete:
        note = _("A gap is marked only if it lies beyond chance.")
    return Table(
        "rows", _("By contract row"), note, pgettext("contract table", "Item"), _progress_columns(), rows
    )


def in_money(outlook: Outlook) -> Table:
    rows = [
        Row(
            item_name(row.contracted),
            [
                row.worth("agreed"),
                row.worth("forecast"),
                row.money_gap,
                row.by_cases,
                row.by_weight if row.section == "weight" else None,
            ],
        )
        for row in outlook.rows
    ]
    if outlook.fixed:
        rows.append(Row(_("Fixed amounts"), [outlook.fixed, outlook.fixed, 0, None, None]))
    totals = [outlook.money.agreed, outlook.money.forecast, outlook.gap, outlook.by_cases, outlook.by_weight]
    rows.append(Row(_("Total"), totals, look="total"))
    end = pgettext("follow-up", "Done") if outlook.tally.complete else _("Year-end forecast")
    columns = [Column(pgettext("follow-up", "Agreed"), "money"), Column(end, "money")]
    gaps = [pgettext("follow-up", "Gap"), _("From more or fewer cases"), _("From heavier or lighter cases")]
    columns += [Column(heading, "money_change") for heading in gaps]
    note = _(
        "The cases above or below those agreed are valued at the agreed mean weight. The rest of the gap "
        "comes from how complex the cases are."
    )
    return Table(
        "money", _("Where the gap comes from"), note, pgettext("contract table", "Item"), columns, rows
    )


def _groups(key: str, title: str, note: str, heading: str, rows: list[Row]) -> Table:
    columns = [*_progress_columns(), Column(_("Gap in money"), "euro_change")]
    return Table(key, title, note, heading, columns, rows)


def _group(group: Group) -> Row:
    figures = _progress(group) if group.planned.cases or group.so_far.cases or not group.lines else [None] * 7
    return Row(group.name, [*figures, group.money_gap], group.flag, code=group.code)


def by_service(outlook: Outlook) -> Table:
    total = Row(_("Whole hospital"), [*_progress(outlook.discharges), outlook.gap], look="total")
    note = _("In discharges. The gap in money also counts each service's other lines.")
    return _groups("services", _("By service"), note, _("Service"), [*map(_group, outlook.services), total])


def by_line(lines: Iterable[Group], note: str = "") -> Table:
    return _groups(
        "lines", _("By line"), note or _("In cases."), pgettext("column", "Line"), [*map(_group, lines)]
    )


def means(outlook: Outlook) -> Table:
    def row(name: str, group: Group, look: str = "plain") -> Row:
        planned, done = group.planned, group.so_far
        return Row(
            name, [planned.mean_weight, done.mean_weight, planned.mean_stay, done.mean_stay], look=look
        )

    rows = [row(it.name, it) for it in outlook.services if it.planned.cases or it.so_far.cases]
    headings = [
        _("Mean weight, planned"),
        _("Mean weight, so far"),
        _("Mean stay, planned"),
        _("Mean stay, so far"),
    ]
    return Table(
        "means",
        _("Mean weight and mean stay"),
        _("Weight measures the resources that a discharge uses. Stays are in days."),
        _("Service"),
        [Column(heading, "decimal") for heading in headings],
        [*rows, row(_("Whole hospital"), outlook.discharges, "total")],
    )


def occupancy(outlook: Outlook) -> Table:
    columns = [
        Column(_("Beds")),
        Column(pgettext("occupancy", "Planned"), "percent"),
        Column(_("So far"), "percent"),
    ]
    rows = [Row(ward.name, ward[1:]) for ward in outlook.wards]
    note = _(
        "The stays of each ward's services, against its bed-days in the months sent. "
        "Past all its beds, some of their patients lay in other wards."
    )
    return Table("wards", _("Occupancy"), note, _("Ward"), columns, rows)


def outside(tally: Tally) -> Table:
    columns = [Column(_("Cases")), Column(_("Weight units"), "decimal"), Column(_("Days of stay"))]
    rows = [Row(label, figures[:3]) for label, figures in tally.outside.items()]
    note = _("Activity that fits no line. It starts to count if an amendment adds its line.")
    return Table("outside", _("Outside the contract"), note, _("Code"), columns, rows)


def by_month(tally: Tally) -> Table:
    columns = [
        Column(_("Version")),
        Column(_("Discharges")),
        Column(_("Of which provisional")),
        Column(_("Weight units"), "decimal"),
        Column(_("Days of stay")),
        Column(_("Other cases")),
    ]
    rows = []
    for month in MONTHS:
        name = month_name(month).capitalize()
        if month in tally.missing:
            rows.append(Row(_("%(month)s: missing") % {"month": name}, [None] * len(columns)))
        elif month in tally.returns:
            lines = tally.by_month[month].lines
            total = tally.agreed.inpatient(lines)
            others = sum(figures.cases for figures in lines.values()) - total.cases
            version = tally.returns[month].version
            rows.append(
                Row(name, [version, total.cases, total.provisional, total.weight, total.stays, others])
            )
    return Table(
        "months", _("Monthly returns"), _("The latest version of each month."), _("Month"), columns, rows
    )


def path(outlook: Outlook) -> Table:
    known = [pgettext("follow-up", "Agreed"), pgettext("follow-up", "Done")]
    foreseen = [pgettext("path", "Forecast"), _("Range, from"), _("Range, to")]
    columns = [*(Column(it, "money") for it in known), *(Foreseen(it, "money") for it in foreseen)]
    rows = [Row(month_name(month).capitalize(), point) for month, point in enumerate(outlook.path, 1)]
    table = Table("path", _("The year so far against the agreed path"), "", _("Month"), columns, rows)
    return _for_its_months(table, outlook.tally)


def all_tables(outlook: Outlook, lines: Table) -> list[Table]:
    """Those with something to show, in the report's order."""
    tally = outlook.tally
    tables = [by_row(outlook), in_money(outlook), by_service(outlook), means(outlook), occupancy(outlook)]
    tables += [lines, outside(tally), by_month(tally)]
    return [_for_its_months(table, tally) for table in tables if table.rows]
