"""Typing or pasting one month's figures, and the same grid as a workbook."""

from collections.abc import Iterator
from typing import Any, NamedTuple
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from negotiation.access import Permission
from negotiation.access.follow_up.years import month_grid
from negotiation.actions.follow_up import returns as actions
from negotiation.actions.follow_up.entries import MAX_CASES, MAX_SUM
from negotiation.follow_up.grid import GridRow
from negotiation.models import User
from negotiation.sheets.follow_up.return_workbook import workbook_to_fill
from negotiation.web.follow_up.page_context import year_context
from negotiation.web.forms import Form, NumberField, form_page, posted
from negotiation.web.negotiating.page_context import get_permitted_negotiation
from negotiation.web.requests import Request

FIGURES = ("cases", "weight", "stays")


class Shown(NamedTuple):
    """A row with the name of the field for each of its figures: None where it has none."""

    row: GridRow
    names: dict[str, str | None]


class GridForm(Form):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: Any, rows: list[GridRow], seen: str) -> None:
        super().__init__(data, initial={"seen": seen})
        self.rows = [Shown(row, self._add_fields(row)) for row in rows]

    def _add_fields(self, row: GridRow) -> dict[str, str | None]:
        # By code, so that an amendment signed meanwhile cannot shift figures to other lines.
        code = f"u{row.blank.service.encode().hex()}" if row.is_uncoded else row.blank.line.encode().hex()
        headings = (_("Cases"), _("Weight units"), _("Days of stay"))
        names: dict[str, str | None] = dict.fromkeys(FIGURES)
        wanted = (True, row.has_weight, row.has_stays)
        for figure, heading, value, is_wanted in zip(FIGURES, headings, row.figures, wanted, strict=True):
            if is_wanted:
                names[figure] = name = f"{figure}-{code}"
                limits: dict[str, Any] = (
                    {"places": 0, "max_value": MAX_CASES} if figure == "cases" else {"max_value": MAX_SUM}
                )
                self.fields[name] = NumberField(
                    label=f"{row.name}, {heading}", initial=value, required=False, **limits
                )
        return names

    def cells(self) -> Iterator[tuple[GridRow, list[forms.BoundField | None]]]:
        for row, names in self.rows:
            yield row, [self[name] if name else None for name in names.values()]

    def arguments(self) -> dict[str, Any]:
        """For `save_draft`, whose problems then find their fields."""
        given: dict[str, Any] = {"lines": [], "uncoded": []}
        self.field_for_path = {}
        for row, names in self.rows:
            figures = {figure: self.cleaned_data[name] for figure, name in names.items() if name}
            if any(value is not None for value in figures.values()):
                group = "uncoded" if row.is_uncoded else "lines"
                path = f"{group}[{len(given[group])}]"
                self.field_for_path |= {f"{path}.{figure}": name for figure, name in names.items() if name}
                given[group].append({"code": row.blank.line, "service": row.blank.service, **figures})
        return given | {"seen": self.cleaned_data["seen"]}


def _grid(user: User, negotiation_id: UUID, month: int) -> tuple[dict[str, Any], list[GridRow], str]:
    negotiation = get_permitted_negotiation(user, Permission.KEEP_DATA, negotiation_id)
    return year_context(user, negotiation_id, month), *month_grid(user, negotiation, month)


@form_page
def edit(request: Request, negotiation_id: UUID, month: int) -> HttpResponse:
    context, rows, current = _grid(request.user, negotiation_id, month)
    form = GridForm(posted(request), rows, current)
    if form.is_valid():
        with form.catching():
            negotiation = context["negotiation"]
            if actions.save_draft(
                actor=request.user, negotiation=negotiation, month=month, **form.arguments()
            ):
                messages.success(request, _("The draft has been saved. It has not been sent yet."))
            else:
                messages.info(
                    request, _("These figures are those already sent, so there is nothing to send.")
                )
            return redirect("returns", negotiation_id)
    # Whoever has been told of a colleague's change may then save over it.
    seen = current if form.non_field_errors() else form["seen"].value()
    return render(request, "follow_up/grid.html", context | {"form": form, "seen": seen or ""})


@require_safe
def workbook(request: Request, negotiation_id: UUID, month: int) -> HttpResponse:
    context, rows, _current = _grid(request.user, negotiation_id, month)
    return workbook_to_fill(context["negotiation"], month, rows).download()
