"""The committee's report as a PDF. It is made on request, and is neither signed nor stored."""

from dataclasses import replace
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.documents.follow_up.settlement_tables import steps_table
from negotiation.documents.pdf import render_html
from negotiation.files import File
from negotiation.follow_up import summary, tables
from negotiation.follow_up.outlook import Outlook
from negotiation.models import Negotiation
from negotiation.wording.follow_up import report_name, report_title
from negotiation.wording.settlement import STAGES, verdict

# A committee reads no longer table. The workbook has every row.
MOST_ROWS = 100


def report_pdf(negotiation: Negotiation, outlook: Outlook, amendment: int, expected: Any) -> File:
    """`expected` is the settlement that follows from `outlook`, as `expected_settlement` gives it."""
    tally = outlook.tally
    context = {
        "negotiation": negotiation,
        "title": report_title(negotiation, tally.up_to),
        "language": formatting.language(),
        "today": timezone.localdate(),
        "amendment": amendment,
        "outlook": outlook,
        "headline": summary.headline(outlook),
        "explanation": summary.explanation(outlook),
        "cautions": summary.cautions(tally),
        "expected": expected,
        "stage": STAGES[expected.stage],
        "verdict": verdict(expected.result["balance"], is_expected=expected.stage == "forecast"),
        "steps": steps_table(expected.result),
        "tables": [*map(_shortened, tables.all_tables(outlook, _lines(outlook)))],
    }
    pdf = render_html(render_to_string("follow_up/report.html", context)).pdf
    return File(f"{report_name(negotiation, tally.up_to)}.pdf", "application/pdf", pdf)


def _lines(outlook: Outlook) -> tables.Table:
    if len(outlook.lines) <= MOST_ROWS:
        return tables.by_line(outlook.lines)
    widest = sorted(outlook.lines, key=lambda line: -abs(line.money_gap))
    return tables.by_line(widest, _("In cases, the widest gap in money first."))


def _shortened(table: tables.Table) -> tables.Table:
    totals = [row for row in table.rows if row.look == "total"]
    if (count := len(table.rows) - len(totals)) <= MOST_ROWS:
        return table
    counts = {"shown": MOST_ROWS, "count": formatting.number(count)}
    note = _("These are the first %(shown)s rows of %(count)s: the workbook has them all.") % counts
    return replace(table, note=f"{table.note} {note}", rows=table.rows[:MOST_ROWS] + totals)
