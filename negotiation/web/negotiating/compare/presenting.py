"""A comparison as rows of words and figures. Differences are measured from the first column."""

import difflib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy
from django_stubs_ext import StrOrPromise

from negotiation import formatting
from negotiation.comparison import ClauseRow, Comparison, InputRow
from negotiation.models import Goal, Kind, Sense
from negotiation.wording.goals import describe_goal, name_of
from negotiation.wording.plans import METHOD_NAMES, describe_protection

Writer = Callable[..., str]

ABSENT = "—"
GROUP_NAMES: dict[str, StrOrPromise] = {
    "goals": gettext_lazy("Goals"),
    "locks": gettext_lazy("Locks"),
    "weights": pgettext_lazy("of the goals", "Weights"),
    "prices": gettext_lazy("Prices"),
    "method": gettext_lazy("Method"),
    "fixed_amounts": gettext_lazy("Fixed amounts"),
    "wards": gettext_lazy("Wards"),
    "resources": gettext_lazy("Resources"),
    "services": gettext_lazy("Services"),
    "lines": gettext_lazy("Lines"),
}
FIELD_NAMES: dict[str, StrOrPromise] = {
    **dict(Goal.choices),
    **dict(Sense.choices),
    "medical": gettext_lazy("Price of medical weight"),
    "surgical": gettext_lazy("Price of surgical weight"),
    "method": gettext_lazy("Method"),
    "passes": gettext_lazy("Passes"),
    "included": gettext_lazy("In the scenario"),
    "amount": gettext_lazy("Amount"),
    "name": gettext_lazy("Name"),
    "beds": gettext_lazy("Beds"),
    "days": gettext_lazy("Days open"),
    "max_occupancy": gettext_lazy("Highest occupancy"),
    "unit": gettext_lazy("Unit"),
    "available": gettext_lazy("Available"),
    "ward": gettext_lazy("Ward"),
    "weight_target": gettext_lazy("Weight target"),
    "service": gettext_lazy("Service"),
    "kind": gettext_lazy("Kind"),
    "target": gettext_lazy("Target"),
    "min": gettext_lazy("Minimum"),
    "max": gettext_lazy("Maximum"),
    "importance": gettext_lazy("Protection"),
    "price": gettext_lazy("Price"),
    "drgs": gettext_lazy("DRGs"),
    "uses": gettext_lazy("Use per case"),
}
_MONEY_FIELDS = {"budget", "medical", "surgical", "amount", "price"}


@dataclass(frozen=True)
class Cell:
    text: str
    change: str = ""
    differs: bool = False


@dataclass(frozen=True)
class Row:
    label: StrOrPromise
    cells: list[Cell]
    group: StrOrPromise = ""
    detail: StrOrPromise = ""


def _exact(value: Any, *, signed: bool = False, unit: str = "") -> str:
    return ("+" if signed and value > 0 else "") + formatting.exact(value, 2 if unit else 0) + unit


def _share(value: Any, *, signed: bool = False) -> str:
    """The difference between two percentages is in points."""
    if signed:
        return _("%(points)s points") % {"points": formatting.number(value * 100, 1, signed=True)}
    return formatting.percent(value)


def figure_cells(values: Sequence[Any], write: Writer, *, absent_is_zero: bool = False) -> list[Cell]:
    cells = []
    for value in values:
        pair = [
            Decimal(str(figure or 0)) for figure in (value, values[0]) if figure is not None or absent_is_zero
        ]
        change = write(pair[0] - pair[1], signed=True) if len(pair) == 2 else ""
        # A change too small to print has no sign, and is left out.
        shown = change if change[:1] in ("+", formatting.MINUS) else ""
        cells.append(
            Cell(
                ABSENT if value is None else write(value),
                shown,
                bool(shown) or (value is None) != (values[0] is None),
            )
        )
    return cells


def plan_rows(comparison: Comparison) -> list[Row]:
    two_places = partial(formatting.number, places=2)
    layout: list[tuple[str, str, Writer]] = [
        ("total", _("Funding"), formatting.money),
        ("discharges", _("Discharges"), formatting.number),
        ("weight", _("Total weight"), two_places),
        ("mean_weight", _("Mean weight"), partial(formatting.number, places=4)),
        ("mean_stay", _("Mean stay"), two_places),
        ("max_deviation", _("Largest deviation from a target"), _share),
    ]
    return [Row(label, figure_cells(comparison.figures[name], write)) for name, label, write in layout]


def service_rows(comparison: Comparison) -> list[Row]:
    solved = all(total is not None for total in comparison.figures["total"])
    cells = partial(figure_cells, absent_is_zero=solved)
    money, discharges, weight = _("Funding"), _("Discharges"), _("Total weight")
    services, fixed = comparison.services, comparison.figures["fixed_amounts"]
    return [
        *(Row(row.name, cells(row.funding, formatting.money), money) for row in services),
        *([Row(_("Fixed amounts"), cells(fixed, formatting.money), money)] if any(fixed) else []),
        *(
            Row(row.name, cells(row.discharges, formatting.number), discharges)
            for row in services
            if any(row.discharges)
        ),
        *(
            Row(row.name, cells(row.weight, partial(formatting.number, places=2)), weight)
            for row in services
            if any(row.weight)
        ),
    ]


def input_row(row: InputRow, scenario: dict[str, Any]) -> Row:
    field = FIELD_NAMES.get(row.field) or _("Use of %(resource)s") % {
        "resource": row.field.removeprefix("uses.")
    }
    name = row.name
    if row.group == "lines" and name == row.code:
        name = name_of(scenario, "lines", row.code)
    if row.group == "locks":
        goal, _colon, of = row.code.partition(":")
        name = describe_goal(goal, of, scenario)
    return Row(name or field, _input_cells(row), GROUP_NAMES[row.group], field if name else "")


def _input_cells(row: InputRow) -> list[Cell]:
    if row.group == "weights" or row.field == "max_occupancy":
        return figure_cells(row.values, _share)
    if row.field in _MONEY_FIELDS:
        return figure_cells(row.values, partial(_exact, unit=f"{formatting.NO_BREAK}€"))
    if (
        row.group != "locks"
        and row.field != "importance"
        and any(type(value) in (int, float) for value in row.values)
    ):
        return figure_cells(row.values, _exact)
    return [Cell(_word(row, value), differs=value != row.values[0]) for value in row.values]


def _word(row: InputRow, value: Any) -> str:
    if value is None:
        return ABSENT
    if row.group == "locks":
        return _("Priority %(priority)s") % {"priority": value}
    if row.field == "included":
        return _("Yes") if value else _("No")
    if row.field == "kind":
        return str(Kind(value).label)
    if row.field == "method":
        return str(METHOD_NAMES[value])
    if row.field == "importance":
        return describe_protection(value)
    return ", ".join(value) if isinstance(value, list) else str(value)


def clause_versions(row: ClauseRow) -> list[tuple[int, list[tuple[str, str]]]]:
    """For each later column that differs: its index, and its text in runs: `same`, `removed`, `added`."""
    return [
        (index, _runs(row.values[0] or "", text or ""))
        for index, text in enumerate(row.values)
        if text != row.values[0]
    ]


def _runs(before: str, after: str) -> list[tuple[str, str]]:
    old, new = re.findall(r"\S+\s*", before), re.findall(r"\S+\s*", after)
    runs = []
    for verb, old_from, old_to, new_from, new_to in difflib.SequenceMatcher(None, old, new).get_opcodes():
        removed, added = "".join(old[old_from:old_to]), "".join(new[new_from:new_to])
        runs += [("same", added)] if verb == "equal" else [("removed", removed), ("added", added)]
    return [run for run in runs if run[1]]
