"""The overview's filters and order, which its page and its export share."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from negotiation.access import Standing
from negotiation.models import Negotiation, Round
from negotiation.sheets.cells.text import folded
from negotiation.web.forms import Form

NOT_OPENED, SETTLED = "none", "settled"
# In the year's order.
STATES: dict[str, StrOrPromise] = {
    **dict(Negotiation.State.choices[:3]),
    SETTLED: pgettext_lazy("stage of a year", "Settled"),
    NOT_OPENED: pgettext_lazy("negotiation", "Not opened"),
}


def state_of(row: Standing) -> str:
    if row.negotiation is None:
        return NOT_OPENED
    return SETTLED if row.is_settled else row.negotiation.state


SORT_KEYS: dict[str, Callable[[Standing], Any]] = {
    "hospital": lambda row: folded(row.hospital.name),
    "state": lambda row: row.negotiation and list(STATES).index(state_of(row)),
    "turn": lambda row: row.negotiation and Round.Turn.values.index(row.negotiation.round.turn),
    "deadline": lambda row: row.negotiation and row.negotiation.round.deadline,
    "asked": lambda row: row.asked,
    "offered": lambda row: row.offered,
    "agreed": lambda row: row.agreed,
}


class Selection(Form):
    is_filter = True

    year = forms.TypedChoiceField(label=_("Year"), coerce=int, required=False)
    q = forms.CharField(label=_("Hospital"), required=False, max_length=200)
    state = forms.ChoiceField(
        label=_("State"),
        required=False,
        choices=[("", _("All")), *STATES.items()],
    )
    turn = forms.ChoiceField(
        label=_("Whose turn"), required=False, choices=[("", _("All")), *Round.Turn.choices[:3]]
    )
    sort = forms.ChoiceField(
        required=False,
        widget=forms.HiddenInput,
        choices=[(sign + key, key) for key in SORT_KEYS for sign in ("", "-")],
    )

    def __init__(self, query: Any, years: list[int]) -> None:
        super().__init__(query)
        self.fields["year"].choices = [(year, str(year)) for year in years]  # type: ignore[attr-defined]
        # A faulty filter is shown as such and left out; the others still apply.
        self.is_valid()
        # A year far ahead is likely a slip.
        latest = next((year for year in years if year <= timezone.localdate().year + 1), years[0])
        self.chosen_year: int = self.cleaned_data.get("year") or latest
        self.order: str = self.cleaned_data.get("sort") or "hospital"

    def apply(self, standings: list[Standing]) -> list[Standing]:
        key = SORT_KEYS[self.order.lstrip("-")]
        rows = sorted(filter(self._matches, standings), key=SORT_KEYS["hospital"])
        blank = [row for row in rows if key(row) is None]
        return (
            sorted((row for row in rows if key(row) is not None), key=key, reverse=self.order.startswith("-"))
            + blank
        )

    def _matches(self, row: Standing) -> bool:
        wanted = self.cleaned_data
        turn = row.negotiation.round.turn if row.negotiation else ""
        return (
            folded(wanted.get("q", "")) in folded(f"{row.hospital.name} {row.hospital.code}")
            and wanted.get("state") in (None, "", state_of(row))
            and wanted.get("turn") in (None, "", turn)
        )
