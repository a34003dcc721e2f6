"""Writes the sheets that can be edited and uploaded again, and their instructions."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from negotiation.sheets.negotiating import layout
from negotiation.sheets.negotiating.layout import Field, Table
from negotiation.sheets.writer import Book, Column, Sheet, Value


def add_instructions(book: Book) -> None:
    sheet = Sheet(book, _("Instructions"), [Column("", "prose", 20), Column("", "prose", 100)], "#7B8A93")
    sheet.worksheet.hide_gridlines(2)
    sheet.add_paragraph(_("How to fill in this workbook"), "title")
    for paragraph in (
        _("Edit the sheets with a blue tab, save the file as .xlsx and upload it as a new draft."),
        _(
            "Add, delete or sort rows as you need, and use formulas if you like. Keep every sheet and "
            "heading, even if it stays empty. Sheets and columns of your own are not read."
        ),
        _("In a negotiation, its own prices and the Administration's locks prevail over those typed here."),
    ):
        sheet.add_paragraph(paragraph)
    sheet.add([])
    for table, explanation in _explanations():
        sheet.add([str(table.label), explanation])
        sheet.fit_height(explanation, width=100)


def _explanations() -> list[tuple[Table, str]]:
    return [
        (
            layout.GENERAL,
            _(
                "Prices are for one unit of DRG weight. Leave the mean weight or the mean stay empty for no "
                "goal. Only the proportions between goal weights count. Passes apply to the article's method."
            ),
        ),
        (
            layout.WARDS,
            _("Optional. Left empty, the days are 365 and the occupancy is 100%. Planners usually set 90%."),
        ),
        (layout.SERVICES, _("A service with no ward has no bed limit. The weight target is optional.")),
        (
            layout.LINES,
            _(
                "One row for each activity to plan, with its service's code and whole numbers of cases. "
                "Medical and surgical lines take a mean weight and a mean stay. A singled-out procedure also "
                "takes a price, and may list its DRGs between commas. The other kinds take only a price. "
                "Protection is 1 if empty; a line with 3 takes a third of the others' cut."
            ),
        ),
        (layout.RESOURCES, _("Optional. What else limits activity in the year, such as theatre hours.")),
        (layout.USES, _("Optional. How much of a resource one case of a line takes. Name both by code.")),
        (layout.FIXED_AMOUNTS, _("Optional. Lump sums that are part of the funding, such as teaching.")),
        (
            layout.LOCKS,
            _(
                "Optional. Goals to meet before any other, priority 1 first. A lock on activity names its "
                "line, and one on weight by service names its service."
            ),
        ),
    ]


def add_inputs(book: Book, scenario: dict[str, Any]) -> None:
    _add_settings(book, scenario)
    uses = [
        {"line": line["code"], "resource": resource, "use": use}
        for line in scenario.get("lines", [])
        for resource, use in line.get("uses", {}).items()
    ]
    for table in layout.TABLES:
        sheet = _start(book, table)
        for entry in uses if table is layout.USES else scenario.get(table.key, []):
            sheet.add([_cell(field, entry.get(field.key)) for field in table.fields])
        for index, field in enumerate(table.fields):
            _offer_choices(sheet, field, index, rows=(1, table.most_rows))


def _start(book: Book, table: Table) -> Sheet:
    columns = [Column(str(field.label), field.style, field.width) for field in table.fields]
    sheet = Sheet(book, str(table.label), columns)
    sheet.add_headings(frozen_columns=1)
    return sheet


def _add_settings(book: Book, scenario: dict[str, Any]) -> None:
    sheet = _start(book, layout.GENERAL)
    for field in layout.SETTINGS:
        group, _dot, key = field.key.rpartition(".")
        value = (scenario.get(group, {}) if group else scenario).get(key)
        _offer_choices(sheet, field, 1, rows=(sheet.row - 1, sheet.row - 1))
        sheet.add([str(field.label), _cell(field, value)], "left", {1: field.style})
    sheet.add([str(layout.VERSION_SETTING.label), layout.VERSION], "note", {1: "whole"})


def _offer_choices(sheet: Sheet, field: Field, column: int, rows: tuple[int, int]) -> None:
    if field.choices:
        rule = {"validate": "list", "source": [str(label) for label in field.choices.values()]}
        sheet.worksheet.data_validation(rows[0], column, rows[1], column, rule)


def _cell(field: Field, value: Any) -> Value:
    if value is None:
        return None
    if field.choices:
        return str(field.choices[value])
    if field.key == "drgs":
        return ", ".join(map(_quoted_if_needed, value))
    return Decimal(value) if field.style == "price" else value


def _quoted_if_needed(drg: str) -> str:
    return '"' + drg.replace('"', '""') + '"' if any(mark in drg for mark in ',;"') else drg
