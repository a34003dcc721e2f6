"""The committee's report as a workbook, and the payments on account as a spreadsheet."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.files import File
from negotiation.follow_up import summary, tables
from negotiation.follow_up.figures import MONTHS
from negotiation.follow_up.outlook import Outlook
from negotiation.models import Negotiation
from negotiation.sheets.export import write_table
from negotiation.sheets.writer import RESULT_COLOUR, XLSX_TYPE, Book, Column, Sheet
from negotiation.wording.follow_up import month_name, report_name, report_title


def report_workbook(negotiation: Negotiation, outlook: Outlook) -> File:
    title = report_title(negotiation, outlook.tally.up_to)
    book = Book(title)
    _add_summary(book, f"{title} · {negotiation.hospital}", outlook)
    for table in tables.all_tables(outlook, tables.by_line(outlook.lines)):
        _add_table(book, table)
    return File(f"{report_name(negotiation, outlook.tally.up_to)}.xlsx", XLSX_TYPE, book.close())


def _add_summary(book: Book, title: str, outlook: Outlook) -> None:
    path = tables.path(outlook)
    sheet = Sheet(book, _("Summary"), _columns(path, 22), RESULT_COLOUR)
    sheet.add_paragraph(title, "title")
    sheet.add_paragraph(summary.headline(outlook), "group")
    sheet.add_paragraph(summary.explanation(outlook))
    for caution in summary.cautions(outlook.tally):
        sheet.add_paragraph(caution, "warning")
    sheet.add_paragraph(path.title, "group")
    sheet.start_table(sheet.columns)
    _add_rows(sheet, path)


def _add_table(book: Book, table: tables.Table) -> None:
    flagged = any(row.flag for row in table.rows)
    columns = _columns(table, 17) + [Column(_("Stands out"), "text", 26)] * flagged
    sheet = Sheet(book, table.title, columns, RESULT_COLOUR)
    sheet.add_paragraph(table.title, "title")
    sheet.add_paragraph(table.note, "note")
    sheet.add_headings(frozen_columns=1)
    _add_rows(sheet, table)


def _columns(table: tables.Table, width: int) -> list[Column]:
    return [Column(table.heading, "text", 48), *(Column(*column, width) for column in table.columns)]


def _add_rows(sheet: Sheet, table: tables.Table) -> None:
    for row in table.rows:
        flag = [row.flag_name] if row.flag else []
        sheet.add([row.name, *row.figures, *flag], row.look, dict(enumerate(table.styles(row), 1)))


def payments_workbook(negotiation: Negotiation, payments: Sequence[Decimal], total: Decimal) -> File:
    columns = [Column(_("Month"), width=28), Column(pgettext("payment", "Amount"), "money", 22)]
    rows = [(month_name(month).capitalize(), amount) for month, amount in zip(MONTHS, payments, strict=True)]
    if left := total - sum(payments):
        rows.append((_("Left to the settlement"), left))
    title = f"{_('Payments on account')} {negotiation.year}"
    data = write_table(title, columns, rows, totals=[1])
    return File(f"{slugify(f'{negotiation.hospital.code} {title}')}.xlsx", XLSX_TYPE, data)
