"""The contract's own table of activity and funding, in four columns so that it fits beside the inputs."""

from html import escape

from django.utils.safestring import SafeString, mark_safe

from negotiation.documents.negotiating.funding import funding_rows
from negotiation.documents.tables import Row
from negotiation.web.negotiating.results.plan import Plan


def rows(plan: Plan) -> SafeString:
    return mark_safe("".join(map(_row, funding_rows(plan.result["contract"]))))


def _row(row: Row) -> str:
    if len(row.cells) == 1:
        return f'<tr class="group"><th scope="colgroup" colspan="4">{escape(row.cells[0])}</th></tr>'
    name, unit, price, units, amount = map(escape, row.cells)
    return (
        f'<tr class="{row.style}"><th scope="row">{name}</th><td class="num">{price}</td>'
        f'<td class="num">{units} <span class="unit">{unit}</span></td>'
        f'<td class="num" data-figure="row-{name}">{amount}</td></tr>'
    )
