"""Charts as SVG, each with its figures as a table. Put one in a template with `{{ chart }}`."""

from negotiation.web.charts.bars import Bar, bar_chart
from negotiation.web.charts.dots import dot_chart
from negotiation.web.charts.figure import Chart, Table
from negotiation.web.charts.lines import Series, line_chart

__all__ = ["Bar", "Chart", "Series", "Table", "bar_chart", "dot_chart", "line_chart"]
