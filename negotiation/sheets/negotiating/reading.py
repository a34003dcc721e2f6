"""From an uploaded file to a valid scenario, or to faults that name their sheet, row and column."""

import re
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_col_to_name

from negotiation import formatting
from negotiation.errors import Invalid, Problem
from negotiation.sheets.negotiating import layout
from negotiation.sheets.negotiating.cells import is_blank, read_cell
from negotiation.sheets.negotiating.grid import Grid, Rows
from negotiation.sheets.negotiating.layout import Field, Label, Table
from negotiation.wording.scenario_problems import problems_of
from optimizer import FieldError, InvalidScenario, Scenario, parse_json
from optimizer.fields import printable
from optimizer.json_file import MAX_BYTES, MAX_MEGABYTES

MAX_PROBLEMS = 50
# Titles and notes may stand above the headings.
_HEADING_ROWS = 20
_TOTALS = ("total", "subtotal", "sum", "importetotal")
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_scenario_file(name: str, data: bytes) -> dict[str, Any]:
    """The canonical scenario in a JSON file or a workbook. The content tells which; raises Invalid."""
    try:
        if len(data) > MAX_BYTES:
            raise InvalidScenario([FieldError("", "file_too_large", {"limit": MAX_MEGABYTES})])
        if data.startswith(_OLD_OFFICE) or b"opendocument.spreadsheet" in data[:100]:
            message = _(
                "This workbook is in another format, or has a password. Save it as a plain .xlsx file."
            )
            raise Invalid.at("", "other_format", message)
        if data.startswith(_ZIP):
            return _Reader(Grid(data)).scenario()
        return Scenario.from_dict(parse_json(data)).to_dict()
    except InvalidScenario as error:
        if error.errors[0].code in ("not_text", "not_a_scenario") and not name.lower().endswith(".json"):
            raise _wrong_file() from None
        raise _refusal(problems_of(error)) from None


def _wrong_file() -> Invalid:
    message = _(
        "This file is not a scenario. Upload a proposal's JSON file or workbook, or the template filled in. "
        "A spreadsheet of past activity is imported on the hospital's page."
    )
    return Invalid.at("", "not_a_scenario", message)


def _refusal(problems: list[Problem]) -> Invalid:
    if len(problems) <= MAX_PROBLEMS:
        return Invalid(problems)
    message = _("Faults not shown: %(count)s.") % {"count": formatting.number(len(problems) - MAX_PROBLEMS)}
    return Invalid([*problems[:MAX_PROBLEMS], Problem("", "more_problems", message)])


@dataclass(frozen=True)
class _Place:
    sheet: str
    row: int = 0
    column: str = ""

    def problem(self, code: str, message: str) -> Problem:
        sheet = printable(self.sheet)
        words = {"sheet": sheet, "row": self.row, "column": self.column, "fault": message}
        if not self.row:
            return Problem(sheet, code, _("Sheet “%(sheet)s”. %(fault)s") % words)
        sentence = _("Sheet “%(sheet)s”, row %(row)s, column %(column)s. %(fault)s") % words
        return Problem(f"{sheet}!{self.column}{self.row}", code, sentence)

    def refusal(self, code: str, message: str) -> Invalid:
        return Invalid([self.problem(code, message)])


# A row of a table: each field's cell and where it is.
Row = dict[str, tuple[Any, _Place]]


class _Reader:
    """A missing sheet, column or setting is refused: if only renamed, its figures would be lost unseen."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.places: dict[str, _Place] = {}
        self.faults: dict[_Place, Problem] = {}

    def scenario(self) -> dict[str, Any]:
        known = [table for table in (layout.GENERAL, *layout.TABLES) if self.sheets_for(table)]
        if len(known) < 3:
            raise _wrong_file()
        document = self.settings()
        for table in layout.TABLES:
            if table is layout.USES:
                self.add_uses(document["lines"], {entry["code"] for entry in document["resources"]})
            else:
                document[table.key] = self.entries(table)
        self.refuse_a_total(document["fixed_amounts"])
        try:
            scenario = Scenario.from_dict(document)
        except InvalidScenario as error:
            raise _refusal([*self.faults.values(), *self.placed(problems_of(error))]) from None
        if self.faults:
            raise _refusal(list(self.faults.values()))
        return scenario.to_dict()

    def placed(self, problems: list[Problem]) -> list[Problem]:
        """Without the echoes of cells already refused, which reached the scenario as empty."""
        places = (self.place_of(problem.path) for problem in problems)
        return [
            place.problem(problem.code, problem.message)
            for problem, place in zip(problems, places, strict=True)
            if place not in self.faults
        ]

    def place_of(self, path: str) -> _Place:
        while path and path not in self.places:
            path = re.sub(r"[.\[]?[^.\[]*$", "", path, count=1)
        return self.places[path]

    def value(self, field: Field, cell: Any, place: _Place) -> Any:
        try:
            return read_cell(field, cell)
        except Invalid as error:
            self.faults[place] = place.problem(error.problems[0].code, error.message)
            return None

    def settings(self) -> dict[str, Any]:
        rows = self.rows(layout.GENERAL)
        general = self.places[""] = self.places["general"]
        cell, place = self.setting(layout.VERSION_SETTING, rows, general)
        if self.value(layout.VERSION_SETTING, cell, place) != layout.VERSION:
            message = _("This installation reads only workbooks of version %(version)s.")
            raise place.refusal("unknown_version", message % {"version": layout.VERSION})
        document: dict[str, Any] = {"format": 1}
        for field in layout.SETTINGS:
            cell, self.places[field.key] = self.setting(field, rows, general)
            group, _dot, key = field.key.rpartition(".")
            holder = document.setdefault(group, {}) if group else document
            holder[key] = self.value(field, cell, self.places[field.key])
        return document

    def setting(self, field: Field, rows: list[Row], sheet: _Place) -> tuple[Any, _Place]:
        found = [row for row in rows if field.label.matches(row["setting"][0])]
        if not found and field.optional:
            return None, sheet
        if not found:
            raise sheet.refusal(
                "missing_row", _("The row “%(name)s” is missing.") % {"name": field.label.both}
            )
        if len(found) > 1:
            raise found[1]["setting"][1].refusal("repeated", _repeated(field.label))
        return found[0]["value"]

    def entries(self, table: Table) -> list[dict[str, Any]]:
        entries = []
        for index, row in enumerate(self.rows(table)):
            self.places |= {f"{table.key}[{index}].{key}": place for key, (_cell, place) in row.items()}
            entries.append(
                {field.key: self.value(field, *row[field.key]) for field in table.fields if field.key in row}
            )
        return entries

    def add_uses(self, lines: list[dict[str, Any]], resources: set[str]) -> None:
        indexes = {line["code"]: index for index, line in enumerate(lines)}
        for number, use in enumerate(self.entries(layout.USES)):
            places = {key: self.places[f"uses[{number}].{key}"] for key in use}
            if fault := _use_fault(use, indexes, resources, lines):
                key, code, message = fault
                self.faults.setdefault(places[key], places[key].problem(code, message))
                continue
            index = indexes[use["line"]]
            lines[index].setdefault("uses", {})[use["resource"]] = use["use"]
            self.places[f"lines[{index}].uses.{printable(use['resource'])}"] = places["use"]

    def refuse_a_total(self, fixed_amounts: list[dict[str, Any]]) -> None:
        """On any other sheet a row of totals fails or is harmless. Here it would double the money."""
        above = Decimal(0)
        for index, fixed in enumerate(fixed_amounts):
            amount, name = Decimal(fixed["amount"] or 0), layout.folded(fixed["name"] or "")
            if above and amount == above and (name.startswith(_TOTALS) or (not name and index > 1)):
                place = self.places[f"fixed_amounts[{index}].amount"]
                message = _("This row adds up those above it, and would count them twice. Remove it.")
                self.faults[place] = place.problem("total_row", message)
            above += amount

    def sheets_for(self, table: Table) -> list[str]:
        return [name for name in self.grid.sheet_names if table.label.matches(name)]

    def rows(self, table: Table) -> list[Row]:
        names = self.sheets_for(table)
        if not names:
            message = _("The sheet “%(name)s” is missing. Keep it, with its headings, even if it is empty.")
            raise Invalid.at("", "missing_sheet", message % {"name": table.label.both})
        if len(names) > 1:
            raise _Place(names[1]).refusal("repeated", _repeated(table.label))
        sheet = self.places[table.key] = _Place(names[0])
        most = table.most_rows + _HEADING_ROWS
        cells = self.grid.rows(sheet.sheet, most)
        if len(cells) > most:
            message = _("It has more rows than the limit, %(limit)s.")
            raise sheet.refusal("too_many", message % {"limit": formatting.number(table.most_rows)})
        return _below_headings(table, cells, sheet)


def _use_fault(
    use: dict[str, Any], indexes: dict[str, int], resources: set[str], lines: list[dict[str, Any]]
) -> tuple[str, str, str] | None:
    if empty := [key for key, value in use.items() if value is None]:
        return empty[0], "required", _("This cell needs a value.")
    for key, codes, table in (("line", indexes, layout.LINES), ("resource", resources, layout.RESOURCES)):
        if use[key] not in codes:
            message = _("The code “%(value)s” is not on the sheet “%(name)s”.")
            return key, "unknown_code", message % {"value": printable(use[key]), "name": table.label.both}
    if use["resource"] in lines[indexes[use["line"]]].get("uses", {}):
        return "resource", "repeated", _("An earlier row gives this line's use of this resource.")
    return None


def _repeated(label: Label) -> str:
    return _("“%(name)s” appears twice. Keep only one.") % {"name": label.both}


def _below_headings(table: Table, cells: Rows, sheet: _Place) -> list[Row]:
    def headings_in(number: int) -> int:
        return sum(any(map(field.label.matches, cells[number])) for field in table.fields)

    heading_row = max(islice(cells, _HEADING_ROWS), key=headings_in, default=0)
    headings = cells.get(heading_row, [])
    fields = [
        field for field in table.fields if not field.optional or any(map(field.label.matches, headings))
    ]
    columns = {field.key: _column(field, headings, sheet) for field in fields}
    rows = (
        {
            key: (
                row[index] if index < len(row) else None,
                _Place(sheet.sheet, number, xl_col_to_name(index)),
            )
            for key, index in columns.items()
        }
        for number, row in cells.items()
        if number > heading_row
    )
    return [row for row in rows if not all(is_blank(cell) for cell, _place in row.values())]


def _column(field: Field, headings: list[Any], sheet: _Place) -> int:
    found = [index for index, heading in enumerate(headings) if field.label.matches(heading)]
    if not found:
        message = _("The column “%(name)s” is missing. Keep its heading, even if it is empty.")
        raise sheet.refusal("missing_column", message % {"name": field.label.both})
    if len(found) > 1:
        raise sheet.refusal("repeated", _repeated(field.label))
    return found[0]
