"""Series against a shared horizontal axis."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from html import escape
from itertools import pairwise

from negotiation.web.charts import shapes
from negotiation.web.charts.figure import Chart, Show, Table, shown
from negotiation.web.charts.scale import Scale

TOP = 10
AXIS_HEIGHT = 26
OVERHANGING_LABEL = 4
MOST_MARKERS = 30


@dataclass(frozen=True)
class Series:
    """One value per label; the line passes over a None."""

    name: str
    values: Sequence[float | Decimal | None]


def line_chart(
    title: str,
    *,
    heading: str,
    labels: Sequence[str],
    series: Sequence[Series],
    show: Show,
    positions: Sequence[float] | None = None,
    level: tuple[str, float | Decimal] | None = None,
    here: tuple[str, float] | None = None,
    picks: Sequence[str] = (),
    least_step: float = 0,
    height: int = 220,
    table: Table | None = None,
) -> Chart:
    """Labels are evenly spaced unless `positions` places them.

    `level` draws a named horizontal line and `here` a vertical one, at a position.
    `picks` gives each label's column a `data-pick`, for a script to act on.
    """
    places = list(positions or range(len(labels))) or [0]
    across = _across([*places, *([here[1]] if here else [])])
    xs = [across.percent(place) for place in places]
    values = [float(value) for one in series for value in one.values if value is not None]
    scale = Scale.covering([*values, *([float(level[1])] if level else [])], least_step=least_step)
    plot = Plot(scale, height - AXIS_HEIGHT)

    parts = [plot.rules(show), axis_labels(labels, xs, height - 6)]
    legend = [(_swatch(index), one.name) for index, one in enumerate(series)] if len(series) > 1 else []
    if level:
        parts.append(shapes.line(0, plot.y(level[1]), 100, plot.y(level[1]), "level"))
        legend.append((shapes.line(0, 7, 100, 7, "level"), f"{level[0]}: {show(level[1])}"))
    if here:
        x = across.percent(here[1])
        parts.append(shapes.line(x, 0, x, plot.bottom, "level"))
        legend.append((shapes.line(50, 0, 50, 14, "level"), here[0]))
    parts += [plot.trace(index, one, xs) for index, one in reversed(list(enumerate(series)))]
    parts += _columns(picks, labels, xs, plot.bottom)
    table = table or _table(title, heading, labels, series, show)
    return Chart("lines", title, height, "".join(parts), legend, table)


@dataclass(frozen=True)
class Plot:
    scale: Scale
    bottom: int

    def y(self, value: float | Decimal) -> float:
        return self.bottom - (self.bottom - TOP) * self.scale.percent(float(value)) / 100

    def rules(self, show: Show) -> str:
        return "".join(
            shapes.line(0, self.y(tick), 100, self.y(tick), "rule" if tick else "axis")
            + shapes.text(0, self.y(tick) + 4, show(tick), "tick end", dx=-10)
            for tick in self.scale.ticks
        )

    def trace(self, index: int, series: Series, xs: Sequence[float]) -> str:
        pairs = zip(xs, series.values, strict=False)
        points = [(x, self.y(value)) for x, value in pairs if value is not None]
        kind = f"trace {shapes.series_class(index)}"
        parts = [shapes.line(*start, *end, kind) for start, end in pairwise(points)]
        if len(points) <= MOST_MARKERS:
            parts += [shapes.marker(x, y, index) for x, y in points]
        return "".join(parts)


def _across(places: Sequence[float]) -> Scale:
    low, high = min(places), max(places)
    return Scale(low, high, ()) if low < high else Scale(low - 1, high + 1, ())


def axis_labels(labels: Sequence[str], xs: Sequence[float], y: int) -> str:
    """The two ends, and those between that have room: a phone drops the latter."""
    parts, last = [], len(labels) - 1
    longest = min(max(map(len, labels), default=0), 18)
    room = 1.7 * longest + 2
    # An end's label is turned inwards, at its neighbour's cost, unless it is short enough to overhang.
    inwards = room / 2 if longest > OVERHANGING_LABEL else 0
    taken = xs[0] + inwards
    for index, (label, x) in enumerate(zip(labels, xs, strict=False)):
        words = shapes.shorten(label, 18)
        if index in (0, last):
            style = "tick middle" if not inwards or 25 <= x <= 75 else "tick" if x < 25 else "tick end"
            parts.append(shapes.text(x, y, words, style))
        elif taken + room <= x <= xs[last] - room - inwards:
            parts.append(shapes.text(x, y, words, "tick middle spare"))
            taken = x
    return "".join(parts)


def _columns(picks: Sequence[str], labels: Sequence[str], xs: Sequence[float], height: int) -> list[str]:
    edges = [-2.0, *((left + right) / 2 for left, right in pairwise(xs)), 102.0]
    return [
        f'<g data-pick="{escape(pick)}"><title>{escape(label)}</title>'
        f"{shapes.box(left, right, 0, height, 'pick')}</g>"
        for pick, label, (left, right) in zip(picks, labels, pairwise(edges), strict=False)
    ]


def _swatch(index: int) -> str:
    return shapes.line(0, 7, 100, 7, f"trace {shapes.series_class(index)}") + shapes.marker(50, 7, index)


def _table(title: str, heading: str, labels: Sequence[str], series: Sequence[Series], show: Show) -> Table:
    rows = [
        [label, *(shown(one.values[index], show) for one in series)] for index, label in enumerate(labels)
    ]
    return Table(title, [heading, *(one.name for one in series)], rows)
