"""Which sheets of a file to read."""

import hashlib
from collections.abc import Callable
from typing import IO

from django.utils.translation import gettext as _

from negotiation.errors import Invalid
from negotiation.sheets import limits
from negotiation.sheets.cells import labels, people
from negotiation.sheets.cells.text import folded
from negotiation.sheets.files.opening import open_sheets
from negotiation.sheets.files.sheet import HEAD_ROWS, Sheet
from negotiation.sheets.inquiry import ALL, Inquiry
from negotiation.sheets.tables.header import Table, find_table, table_at


def choose_tables(
    file: IO[bytes], inquiry: Inquiry, subject: str, merit: Callable[[Table], int]
) -> list[Table]:
    """`merit` says how well a table's headings suit the reader; 0 is not at all."""
    sheets = list(open_sheets(file))
    _number_personal_sheets(sheets, inquiry)
    tables = [table for sheet in sheets if (table := _table_of(sheet, inquiry))]
    if not tables:
        message = _(
            "No row of headings with figures under it was found in the first %(rows)s rows. "
            "The table needs a row that names its columns."
        )
        raise limits.refusal("no_headings", message % {"rows": HEAD_ROWS})
    if folded(tables[0].sheet.name) == folded(inquiry.answers.get("sheet", "")):
        inquiry.matched.add("sheet")
    chosen = tables if len(tables) == 1 else _choose(tables, inquiry, merit)
    headings = "\n".join([subject, *map(folded, chosen[0].headings)]).strip()
    inquiry.recall(hashlib.sha256(headings.encode()).hexdigest())
    return chosen


def _number_personal_sheets(sheets: list[Sheet], inquiry: Inquiry) -> None:
    """Where each doctor has a sheet. The user's own words may be repeated to them."""
    own = {folded(inquiry.answers.get(key, "")) for key in ("sheet", "hospital")}
    named = {sheet.name for sheet in sheets if people.is_a_name(sheet.name)}
    for number, sheet in enumerate(sheets, 1):
        if len(named) > 1 and sheet.name in named and folded(sheet.name) not in own:
            sheet.name = _("Sheet %(number)s") % {"number": number}


def _table_of(sheet: Sheet, inquiry: Inquiry) -> Table | None:
    given = inquiry.answers.get("header_row", "")
    if not given:
        return find_table(sheet)
    if not (given.isdecimal() and len(given) < 5 and 1 <= int(given) <= HEAD_ROWS):
        message = _("The headings' row must be a number from 1 to %(rows)s.") % {"rows": HEAD_ROWS}
        raise Invalid.at("header_row", "invalid", message)
    row = int(given) - 1
    return table_at(sheet, row) if row < len(sheet.head) and any(sheet.head[row]) else None


def _choose(tables: list[Table], inquiry: Inquiry, merit: Callable[[Table], int]) -> list[Table]:
    visible = [table for table in tables if not table.sheet.hidden] or tables
    ranks = [merit(table) or len(table.families) / 100 for table in visible]
    suitable = [table for table, rank in zip(visible, ranks, strict=True) if rank == max(ranks)]
    years = {labels.year(table.sheet.name) for table in tables}
    if "" not in years and not inquiry.answers.get("sheet"):
        inquiry.check_year(years)
    named = [t for t in suitable if labels.year(t.sheet.name) == inquiry.answers.get("year", "?")]
    hospital = folded(inquiry.answers.get("hospital", "?"))
    named = [t for t in suitable if folded(t.sheet.name) == hospital] or named
    obvious = [table.sheet.name for table in named or suitable]
    addends = [table for table in named or suitable if not labels.is_total(table.sheet.name)]
    options = {table.sheet.name: table.sheet.name for table in tables}
    if len(addends) > 1:
        names = ", ".join(table.sheet.name for table in addends)
        options[ALL] = _("All of these, added together: %(sheets)s") % {"sheets": names}
    answer = inquiry.ask(
        "sheet",
        _("The workbook has a table on more than one sheet. Which should be read?"),
        options,
        default=obvious[0] if len(obvious) == 1 else "",
    )
    if "sheet" not in inquiry.answers and sum(len(table.families) > 1 for table in visible) > 1:
        inquiry.note(_("Only the sheet “%(name)s” is read.") % {"name": answer})
    return [table for table in tables if table.sheet.name == answer] or addends
