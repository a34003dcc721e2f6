"""A course so far against the one that was planned, and a forecast inside its range."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.web.charts import shapes
from negotiation.web.charts.figure import Chart, Show, Table
from negotiation.web.charts.lines import AXIS_HEIGHT, Plot, axis_labels
from negotiation.web.charts.scale import Scale

HEIGHT = 240
# Planned; done, or None from where it is not known; forecast; low; high.
Point = tuple[Decimal, Decimal | None, Decimal, Decimal, Decimal]


def fan_chart(
    title: str,
    *,
    labels: Sequence[str],
    points: Sequence[Point],
    show: Show,
    least_step: float,
    table: Table | None,
) -> Chart:
    xs = [100 * index / (len(labels) - 1) for index in range(len(labels))]
    values = [float(value) for point in points for value in point if value is not None]
    plot = Plot(Scale.covering([0, *values], least_step=least_step), HEIGHT - AXIS_HEIGHT)
    planned, done, forecast, low, high = (
        [(x, plot.y(value)) for x, value in zip(xs, course, strict=True) if value is not None]
        for course in zip(*points, strict=True)
    )
    ahead = slice(max(len(done) - 1, 0), None)
    parts = [plot.rules(show), axis_labels(labels, xs, HEIGHT - 6)]
    courses = {
        "planned": (planned, _("Agreed path")),
        "ahead": (forecast[ahead], pgettext("path", "Forecast")),
        "done": (done, pgettext("follow-up", "Done")),
    }
    legend = []
    for kind, (course, name) in courses.items():
        parts += [shapes.line(*start, *end, kind) for start, end in pairwise(course)]
        legend += [(shapes.line(0, 7, 100, 7, kind), name)] if len(course) > 1 else []
    # In a PDF, percentages go wrong after a nested frame. So dots are stubs of line, and the area comes last.
    parts += [shapes.line(x, y, x + 0.01, y, "dot") for x, y in done]
    parts.append(_area(high[ahead] + low[ahead][::-1]))
    legend += [(shapes.box(0, 100, 1, 12, "fan"), _("Range"))] if len(forecast[ahead]) > 1 else []
    return Chart("lines", title, HEIGHT, "".join(parts), legend, table)


def _area(corners: Sequence[tuple[float, float]]) -> str:
    """A polygon takes no percentages, so it gets a frame of its own that stretches."""
    points = " ".join(f"{x:.2f},{y:.1f}" for x, y in corners)
    return (
        f'<svg width="100%" height="{HEIGHT}" viewBox="0 0 100 {HEIGHT}" preserveAspectRatio="none">'
        f'<polygon class="fan" points="{points}"/></svg>'
    )
