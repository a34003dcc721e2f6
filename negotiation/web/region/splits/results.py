"""What a split's page shows of its allocation, and draws again after each edit."""

from decimal import Decimal
from html import escape
from typing import Any

from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.actions.region.allocation import Allocation, Bound, Row
from negotiation.web.charts import Chart, dot_chart
from negotiation.web.charts.dots import LABEL_LENGTH
from negotiation.wording.region import BOUNDS, ORIGINS

RESULTS = ("amount", "change", "bound", "discharges", "cut", "occupancy")
MOST_NAMED = 6
# Whole cases always leave a little. More than this share is worth saying.
UNSPENT = Decimal("0.005")


def shown(allocation: Allocation) -> dict[str, Any]:
    """`cells` has each hospital's results as HTML, in the order of RESULTS."""
    cells = _Cells()
    context = _summary(allocation)
    return {
        "version": allocation.split.version,
        "pending": allocation.pending,
        "cells": {str(row.stake.hospital_id): cells.of(row) for row in allocation.rows},
        "slots": {
            name: render_to_string(f"region/splits/{name}.html", context)
            for name in ("summary", "procedures")
        },
    }


def _summary(allocation: Allocation) -> dict[str, Any]:
    rows = allocation.rows
    before = sum(row.stake.last_year for row in rows if row.stake.last_year)
    after = sum(row.amount or 0 for row in rows if row.stake.last_year)
    plans = [row.plan for row in rows if row.plan]
    is_solved = allocation.status == "solved"
    return {
        "allocation": allocation,
        "split": allocation.split,
        "change": formatting.percent(after / Decimal(before) - 1, signed=True) if before else "",
        "discharges": sum(plan.discharges for plan in plans),
        "without_plan": sum(bool(row.amount and not row.plan) for row in rows),
        "floors": [(BOUNDS[bound], amount) for bound, amount in allocation.floors.items()],
        "all_floors": sum(allocation.floors.values()),
        "without_figure": _names([row for row in rows if row.needs_figure]),
        "held_by_minimums": _names([row for row in rows if row.bound == Bound.MINIMUMS]),
        "below_minimums": _names([row for row in rows if row.is_below_minimums]),
        "chart": _chart(rows) if is_solved else None,
    }


def _names(rows: list[Row]) -> str:
    return "; ".join(row.stake.name for row in rows[:MOST_NAMED]) + ("; …" if rows[MOST_NAMED:] else "")


def _chart(rows: list[Row]) -> Chart | None:
    """A hospital with no contract last year is drawn against its measure."""
    points = [
        (_label(row), float((row.claim or base) / base - 1), float(row.amount / base - 1))
        for row in rows
        if row.amount and (base := row.stake.last_year or row.claim)
    ]
    chart = dot_chart(
        _("Change on last year, or on its measure if it had no contract"),
        heading=_("Hospital"),
        before=_("Its measure"),
        after=_("Its amount"),
        rows=sorted(points, key=lambda point: round(point[2], 6)),
        show=lambda share: formatting.percent(share, signed=True),
        least_step=0.001,
    )
    return chart.without_table() if points else None


def _label(row: Row) -> str:
    """Names start alike and the chart has little room, so the code leads."""
    label = f"{row.stake.code} · {row.stake.name.removeprefix('Hospital ')}"
    return label if len(label) <= LABEL_LENGTH else f"{label[: LABEL_LENGTH - 1]}…"


class _Cells:
    """Not a template, and its words are translated once: each edit redraws every hospital."""

    def __init__(self) -> None:
        self.bounds = {key: escape(str(label)) for key, label in BOUNDS.items()}
        self.origins = {key: str(label) for key, label in ORIGINS.items()}
        self.needs_figure = format_html('<span class="badge bad">{}</span>', _("Needs a figure"))

    def of(self, row: Row) -> list[SafeString]:
        if row.amount is None:
            cells = ["—", "", self.needs_figure if row.needs_figure else "", "", "", ""]
        else:
            change = "—" if row.change is None else formatting.percent(row.change, signed=True)
            tone = "warn" if row.bound == Bound.MINIMUMS else ""
            bound = f'<span class="badge {tone}">{self.bounds[row.bound]}</span>' if row.bound else ""
            cells = [formatting.money(row.amount) + _note(_unspent(row)), change, bound, *self._bought(row)]
        return [mark_safe(cell) for cell in cells]

    def _bought(self, row: Row) -> list[str]:
        plan = row.plan
        if row.is_pending:
            return ["…", "…", "…"]
        if plan is None or row.stake.source is None:
            return ["—" + _note(_why_no_plan(row)), "", ""]
        return [
            formatting.number(plan.discharges) + _note(self.origins[row.stake.source.origin]),
            formatting.visible_percent(-plan.cut) + _note(plan.cut_line) if plan.cut else "—",
            "—"
            if plan.occupancy is None
            else formatting.percent(plan.occupancy, 0) + _note(plan.fullest_ward),
        ]


def _note(text: str) -> str:
    return f'<small title="{escape(text)}">{escape(text)}</small>' if text else ""


def _unspent(row: Row) -> str:
    if row.plan and row.amount and row.amount - row.plan.total > UNSPENT * row.amount:
        return _("its plan leaves %(amount)s") % {"amount": formatting.money(row.amount - row.plan.total, 0)}
    return ""


def _why_no_plan(row: Row) -> str:
    if not row.amount:
        return ""
    if row.is_below_minimums:
        return _("below its minimums")
    return _("check its data and prices") if row.stake.source else _("no data yet")
