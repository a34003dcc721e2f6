"""A before and an after per row, on an axis through zero."""

from collections.abc import Sequence

from negotiation.web.charts import shapes
from negotiation.web.charts.figure import Chart, Show, Table
from negotiation.web.charts.scale import Scale

ROW_HEIGHT = 22
AXIS_HEIGHT = 22
LABEL_LENGTH = 24


def dot_chart(
    title: str,
    *,
    heading: str,
    before: str,
    after: str,
    rows: Sequence[tuple[str, float, float]],
    show: Show,
    least_step: float = 0,
    table: Table | None = None,
) -> Chart:
    values = [0.0, *(value for _, *pair in rows for value in pair)]
    scale = Scale.covering(values, steps=3, least_step=least_step)
    height = AXIS_HEIGHT + ROW_HEIGHT * len(rows)
    parts = [_tick(tick, scale, height, show) for tick in scale.ticks]
    for index, (label, first, second) in enumerate(rows):
        y = AXIS_HEIGHT + ROW_HEIGHT * (index + 0.5)
        start, end = scale.percent(first), scale.percent(second)
        parts += [
            shapes.text(0, y + 4, shapes.shorten(label, LABEL_LENGTH), "end small", dx=-12),
            shapes.line(start, y, end, y, "link"),
            shapes.marker(start, y, 1),
            shapes.marker(end, y, 0),
        ]
    legend = [(shapes.marker(50, 7, 1), before), (shapes.marker(50, 7, 0), after)]
    table = table or Table(
        title, [heading, before, after], [[label, *map(show, pair)] for label, *pair in rows]
    )
    return Chart("dots", title, height, "".join(parts), legend, table)


def _tick(tick: float, scale: Scale, height: int, show: Show) -> str:
    x = scale.percent(tick)
    rule = shapes.line(x, AXIS_HEIGHT - 4, x, height, "rule" if tick else "axis")
    # A phone has room for three labels.
    crowded = len(scale.ticks) > 3 and tick not in (scale.ticks[0], scale.ticks[-1])
    return rule + shapes.text(x, 12, show(tick), "tick middle spare" if crowded else "tick middle")
