import re
from decimal import Decimal

import pytest
from django.template import Context, Template
from lxml import html

from negotiation.web.charts import Bar, Series, bar_chart, dot_chart, line_chart
from negotiation.web.charts.lines import axis_labels
from negotiation.web.charts.scale import Scale

MARKUP = '<i x="1">&'


def drawn(chart):
    return html.fromstring(Template("{{ chart }}").render(Context({"chart": chart})))


def table_of(chart):
    return [[cell.text_content() for cell in row] for row in drawn(chart).iter("tr")]


def bars(rows, **more):
    return bar_chart("Title", heading="Row", series=["Plan"], bars=rows, show=str, **more)


def test_bars_are_proportional_and_start_at_zero_on_either_side():
    figure = drawn(bars([Bar("a", [30]), Bar("b", [Decimal(-10)])]))
    assert [(r.get("x"), r.get("width")) for r in figure.iter("rect")] == [
        ("25.00%", "75.00%"),
        ("0.00%", "25.00%"),
    ]


def test_the_table_keeps_the_rows_that_are_too_many_to_draw():
    chart = bars([Bar(f"row {n}", [n], mark=1) for n in range(100)], mark_name="Goal")
    assert len(table_of(chart)) == 101
    assert table_of(chart)[:2] == [["Row", "Plan", "Goal"], ["row 0", "0", "1"]]
    labels = {text.text for text in drawn(chart).iter("text")}
    assert "row 99" in labels
    assert "row 0" not in labels


def test_a_line_passes_over_missing_values():
    series = [Series("Asked", [3, None, 2]), Series("Offered", [None, 1, None])]
    chart = line_chart("Title", heading="Offer", labels=["1", "2", "3"], series=series, show=str)
    (segment,) = drawn(chart).xpath("//div[@class='chart-plot']//line[contains(@class, 'trace')]")
    assert (segment.get("x1"), segment.get("x2")) == ("0.00%", "100.00%")
    assert float(segment.get("y1")) < float(segment.get("y2"))
    assert table_of(chart)[2] == ["2", "–", "1"]


@pytest.mark.parametrize(
    "chart",
    [
        bar_chart(
            MARKUP, heading=MARKUP, series=[MARKUP] * 2, bars=[Bar(MARKUP, [1, 2], 1, MARKUP)], show=str
        ),
        dot_chart(MARKUP, heading=MARKUP, before=MARKUP, after=MARKUP, rows=[(MARKUP, 0, 0)], show=str),
        line_chart(
            MARKUP,
            heading=MARKUP,
            labels=[MARKUP],
            series=[Series(MARKUP, [1])] * 2,
            show=str,
            level=(MARKUP, 1),
            here=(MARKUP, 0),
            picks=[MARKUP],
        ),
    ],
    ids=["bars", "dots", "lines"],
)
def test_names_stay_text(chart):
    figure = drawn(chart)
    assert not figure.xpath("//i | //*[@x='1'] | //*[@style]")
    assert MARKUP in [text.text for text in figure.iter("text")]


@pytest.mark.parametrize("values", [[], [0], [5, 5], [-0.047, 0], [1e-12, 0], [19_152_420, 20_106_422]])
def test_a_scale_holds_its_values_with_few_ticks(values):
    scale = Scale.covering(values, least_step=0.01)
    assert 2 <= len(scale.ticks) <= 6
    assert all(-0.001 <= scale.percent(value) <= 100.001 for value in values)


def test_every_month_is_named_on_an_axis():
    months = ["ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sept", "oct", "nov", "dic"]
    axis = axis_labels(months, [100 * index / 11 for index in range(12)], 0)
    assert re.findall(r">(\w+)</text>", axis) == months
