"""Horizontal bars, each under its own label so that long names fit on a phone."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from negotiation.web.charts import shapes
from negotiation.web.charts.figure import Chart, Show, Table, shown
from negotiation.web.charts.scale import Scale

MOST_ROWS = 30
LABEL_HEIGHT = 20
BAR_HEIGHT = 10
GAP = 10


@dataclass(frozen=True)
class Bar:
    """One value per series. `mark` is a level to compare with; `note` replaces the printed value.

    A `caption` stands under the bar.
    """

    label: str
    values: Sequence[float | Decimal | None]
    mark: float | Decimal | None = None
    note: str = ""
    caption: str = ""

    def numbers(self) -> list[float]:
        return [float(value) for value in (*self.values, self.mark) if value is not None]


def bar_chart(
    title: str,
    *,
    heading: str,
    series: Sequence[str],
    bars: Sequence[Bar],
    show: Show,
    mark_name: str = "",
    table: Table | None = None,
) -> Chart:
    """Values may be negative. Of many rows only the longest are drawn; the table has them all."""
    drawn = _longest(bars)
    numbers = [0.0, *(number for bar in drawn for number in bar.numbers())]
    scale = Scale(min(numbers), max(numbers) if any(numbers) else 1, ())
    step = LABEL_HEIGHT + len(series) * (BAR_HEIGHT + 2) + GAP
    step += LABEL_HEIGHT * any(bar.caption for bar in drawn)
    drawing = "".join(_draw(bar, index * step, scale, show) for index, bar in enumerate(drawn))
    table = table or _table(title, [heading, *series], bars, show, mark_name)
    return Chart("bars", title, step * len(drawn), drawing, _legend(series, mark_name), table)


def _longest(bars: Sequence[Bar]) -> Sequence[Bar]:
    if len(bars) <= MOST_ROWS:
        return bars
    return sorted(bars, key=lambda bar: -max(map(abs, bar.numbers()), default=0))[:MOST_ROWS]


def _draw(bar: Bar, top: int, scale: Scale, show: Show) -> str:
    note = bar.note or " · ".join(shown(value, show) for value in bar.values)
    parts = [
        shapes.text(0, top + 14, shapes.shorten(bar.label, max(12, 44 - len(note)))),
        shapes.text(100, top + 14, note, "end"),
    ]
    zero, y = scale.percent(0), top + LABEL_HEIGHT
    for index, value in enumerate(bar.values):
        if value is not None:
            kind = f"bar {shapes.series_class(index)}"
            parts.append(shapes.box(zero, scale.percent(float(value)), y, BAR_HEIGHT, kind))
        y += BAR_HEIGHT + 2
    if scale.low < 0:
        parts.append(shapes.line(zero, top + LABEL_HEIGHT - 2, zero, y, "axis"))
    if bar.mark is not None:
        x = scale.percent(float(bar.mark))
        parts.append(shapes.line(x, top + LABEL_HEIGHT - 3, x, y + 1, "mark"))
    if bar.caption:
        parts.append(shapes.text(0, y + 14, bar.caption, "tick"))
    return "".join(parts)


def _legend(series: Sequence[str], mark_name: str) -> list[tuple[str, str]]:
    legend = [
        (shapes.box(4, 96, 2, BAR_HEIGHT, f"bar {shapes.series_class(index)}"), name)
        for index, name in enumerate(series)
    ]
    if mark_name:
        legend.append((shapes.line(50, 0, 50, 14, "mark"), mark_name))
    return legend if len(legend) > 1 else []


def _table(title: str, head: list[str], bars: Sequence[Bar], show: Show, mark_name: str) -> Table:
    rows = [
        [bar.label, *(shown(value, show) for value in [*bar.values, *([bar.mark] if mark_name else [])])]
        for bar in bars
    ]
    return Table(title, [*head, mark_name] if mark_name else head, rows)
