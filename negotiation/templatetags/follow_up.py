"""Months by name, and the charts that the follow-up page shares with the committee's report."""

from decimal import Decimal

from django import template
from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.follow_up import tables
from negotiation.follow_up.figures import MONTHS, to_euros
from negotiation.follow_up.outlook import Outlook
from negotiation.web.charts import Chart, Table
from negotiation.web.charts.fan import Point, fan_chart
from negotiation.wording import follow_up as wording

register = template.Library()
register.filter("month_name", wording.month_name)
register.filter("month_list", wording.month_list)


@register.simple_tag
def whole_euros(outlook: Outlook) -> dict[str, Decimal]:
    """The gap and its two parts, rounded so that they still add up."""
    forecast, agreed, by_cases = map(
        to_euros, (outlook.money.forecast, outlook.money.agreed, outlook.by_cases)
    )
    return {"gap": forecast - agreed, "by_cases": by_cases, "by_weight": forecast - agreed - by_cases}


@register.simple_tag
def year_charts(outlook: Outlook) -> list[Chart]:
    """A gap of 2% hardly shows on the whole year's scale, so the second chart draws the gap alone."""
    labels, figures = [wording.month_name(month, short=True) for month in MONTHS], tables.path(outlook)
    head = [figures.heading, *(column.heading for column in figures.columns)]
    rows = [[row.name, *(text for text, _style in cells)] for row, cells in figures.written()]
    gaps: list[Point] = [
        (
            agreed - agreed,
            None if done is None else done - agreed,
            forecast - agreed,
            low - agreed,
            high - agreed,
        )
        for agreed, done, forecast, low, high in outlook.path
    ]
    least_step = max(float(outlook.money.agreed) / 1000, 1)
    return [
        fan_chart(
            figures.title,
            labels=labels,
            points=outlook.path,
            show=lambda value: formatting.money(value, 0),
            least_step=least_step,
            table=Table(figures.title, head, rows),
        ),
        fan_chart(
            _("Ahead of the agreed path, or behind it"),
            labels=labels,
            points=gaps,
            show=lambda value: formatting.money(value, 0, signed=True),
            least_step=least_step,
            table=None,
        ),
    ]
