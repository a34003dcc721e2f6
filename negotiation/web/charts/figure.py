"""What every chart is made of: a title, a legend, a drawing and the same figures as a table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import Any

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

Show = Callable[[Any], str]
MISSING = "–"


@dataclass(frozen=True)
class Table:
    """Plain text: the first cell of a row names it, the others are figures."""

    title: str
    head: Sequence[str]
    rows: Sequence[Sequence[str]]

    # Not a template: a table of every line is drawn many times faster this way.
    def __str__(self) -> SafeString:
        head = "".join(f'<th scope="col">{escape(str(cell))}</th>' for cell in self.head)
        body = "".join(_row(*map(escape, row)) for row in self.rows)
        return mark_safe(
            f'<div class="chart-table" tabindex="0" role="group" aria-label="{escape(str(self.title))}">'
            f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
        )


def _row(name: str, *figures: str) -> str:
    return f'<tr><th scope="row">{name}</th><td>{"</td><td>".join(figures)}</td></tr>'


@dataclass(frozen=True)
class Chart:
    """`drawing` and each legend's swatch are SVG from `shapes`; everything else is plain text."""

    kind: str
    title: str
    height: int
    drawing: str
    legend: Sequence[tuple[str, str]]
    table: Table | None

    def without_table(self) -> "Chart":
        """For charts that share one table, which the page then shows."""
        return replace(self, table=None)

    def __str__(self) -> SafeString:
        title = escape(str(self.title))
        legend = "".join(
            f'<li><svg width="24" height="14" aria-hidden="true">{swatch}</svg>{escape(str(name))}</li>'
            for swatch, name in self.legend
        )
        summary = f"<summary>{escape(_('See the figures'))}</summary>"
        table = f"<details>{summary}{self.table}</details>" if self.table else ""
        return mark_safe(
            f'<figure class="chart chart-{self.kind}"><figcaption>{title}</figcaption>'
            + (f'<ul class="chart-legend">{legend}</ul>' if legend else "")
            + f'<div class="chart-plot"><svg width="100%" height="{self.height}" role="img" '
            f'aria-label="{title}">{self.drawing}</svg></div>'
            f"{table}</figure>"
        )


def shown(value: Any, show: Show) -> str:
    return MISSING if value is None else show(value)
