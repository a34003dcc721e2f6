"""The trade-off curve: the plan at other budgets."""

from functools import partial
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.formatting import money, number, percent
from negotiation.web.charts import Chart, Series, line_chart
from negotiation.web.charts.figure import Show
from negotiation.web.negotiating.results.answers import Reader
from negotiation.web.negotiating.results.plan import Row


def trade_off(points: list[Row], reader: Reader) -> dict[str, Any]:
    if len(points) < 2:
        return {}
    rows = [
        point | {"button": reader.button([{"field": "budget", "of": None, "to": point["budget"]}])}
        for point in points
    ]
    measures: list[tuple[str, str, Show, float]] = [
        ("discharges", pgettext("results", "Discharges"), number, 1),
        ("weight", pgettext("results", "Weight"), number, 1),
        ("max_deviation", _("Largest deviation"), partial(percent, places=0), 0.01),
    ]
    charts = [(key, name, _chart(points, key, name, show, step)) for key, name, show, step in measures]
    return {"points": rows, "charts": charts, "action": reader.action_for([{"field": "budget", "of": None}])}


def _chart(points: list[Row], key: str, name: str, show: Show, least_step: float) -> Chart:
    here = next((point["budget"] for point in points if point["current"]), None)
    return line_chart(
        _("%(measure)s at each budget") % {"measure": name},
        heading=_("Budget"),
        labels=[money(point["budget"], 0) for point in points],
        positions=[float(point["budget"]) for point in points],
        series=[Series(name, [point[key] for point in points])],
        show=show,
        least_step=least_step,
        here=(_("Present budget: %(budget)s") % {"budget": money(here, 0)}, float(here)) if here else None,
        picks=[str(index) for index in range(len(points))],
        height=200,
    ).without_table()
