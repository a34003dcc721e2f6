"""The forms of the settlement rules and of the objectives. Percentages on the page are fractions in store."""

import hashlib
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from negotiation.actions.negotiating.rules import MAX_NAME, MAX_UNIT
from negotiation.web.forms import Form, KeyedForm, NumberField, Ticks
from negotiation.wording.rules import DIRECTIONS, USUAL_OBJECTIVES, section_choices
from optimizer.settlement.rules import MAX_BANDS, MAX_LEVEL, PLACES, SECTIONS
from optimizer.settlement.steps import DEFAULT_RATES

Entry = dict[str, Any]

PATTERNS = {
    "rows": _("Row by row: doing more in one row does not make up for doing less in another"),
    "pool": _("One pool: all rows make up for one another"),
    "tolerance": _("One pool with a tolerance: small differences are ignored, and the rates apply beyond it"),
    "groups": _("Groups of your own, each with its bands"),
}


def percentage(label: Any, most: int = 200, **options: Any) -> NumberField:
    return NumberField(label=label, unit="%", max_value=most, **options)


def to_fraction(percent: Decimal) -> str:
    return f"{(percent / 100).normalize():f}"


def to_percent(fraction: str | Decimal) -> Decimal:
    return Decimal(fraction) * 100


class EditorForm(KeyedForm):
    """The Administration saves what it typed. The hospital sends it as a suggestion, with a reason."""

    based_on = forms.CharField(widget=forms.HiddenInput, required=False)
    reason = forms.CharField(
        label=_("Your reason or comment"),
        widget=forms.Textarea(attrs={"rows": 3}),
        help_text=_("Both sides will read it. To comment and no more, change nothing above."),
    )

    def __init__(self, *arguments: Any, needs_reason: bool, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["reason"].required = needs_reason

    @classmethod
    def shown(cls, value: Entry) -> tuple[Entry, list[Entry]]:
        """What the form, and each of its rows, shows for a stored value."""
        return value, []

    def changes(self, rows: list[Entry]) -> Entry:
        raise NotImplementedError


class ClauseForm(EditorForm):
    title = forms.CharField(label=_("Title"))
    text = forms.CharField(label=_("Text"), widget=forms.Textarea(attrs={"rows": 12}))

    def changes(self, rows: list[Entry]) -> Entry:
        return {part: self.cleaned_data[part] for part in ("title", "text")}


class RulesForm(EditorForm):
    pattern = forms.ChoiceField(
        label=_("Which rows make up for one another"), choices=PATTERNS, widget=forms.RadioSelect
    )
    tolerance = percentage(
        _("Tolerance"), 100, required=False, help_text=_("Of the agreed amount, above or below.")
    )
    excess = percentage(_("Paid of an excess"), help_text=_("Of what the extra activity is worth."))
    shortfall = percentage(
        _("Deducted of a shortfall"), help_text=_("Of what the missing activity is worth.")
    )
    ceiling = percentage(
        _("Ceiling, above the total"),
        100,
        required=False,
        help_text=_("The most that the year may cost beyond the contract's total. Empty for no ceiling."),
    )

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        pattern = self["pattern"].value() if self.is_bound else "tolerance"
        self.fields["tolerance"].required = pattern == "tolerance"
        for side in DEFAULT_RATES:
            self.fields[side].required = pattern != "groups"

    @classmethod
    def shown(cls, value: Entry) -> tuple[Entry, list[Entry]]:
        groups = value["groups"]
        first = groups[0] if groups else {}
        last = {
            side: (first.get(side) or [_band(0, DEFAULT_RATES[side] * 100)])[-1] for side in DEFAULT_RATES
        }
        figures: Entry = {side: to_percent(band["rate"]) for side, band in last.items()}
        figures["tolerance"] = to_percent(last["excess"]["from"]) or None
        pattern = next((name for name in list(PATTERNS)[:3] if _pattern(name, figures) == groups), "groups")
        ceiling = value["ceiling"] and to_percent(value["ceiling"]) - 100
        return figures | {"pattern": pattern, "ceiling": ceiling}, [GroupForm.shown(each) for each in groups]

    def changes(self, rows: list[Entry]) -> Entry:
        pattern, ceiling = self.cleaned_data["pattern"], self.cleaned_data["ceiling"]
        return {
            "groups": rows if pattern == "groups" else _pattern(pattern, self.cleaned_data),
            "ceiling": None if ceiling is None else to_fraction(100 + ceiling),
        }


def _band(start: Decimal | int, rate: Decimal | int) -> Entry:
    return {"from": to_fraction(Decimal(start)), "rate": to_fraction(Decimal(rate))}


def _pattern(name: str, figures: Entry) -> list[Entry]:
    if name == "rows" and all(figures[side] == rate * 100 for side, rate in DEFAULT_RATES.items()):
        return []
    start = (name == "tolerance" and figures["tolerance"]) or 0
    bands = {side: [*([_band(0, 0)] if start else []), _band(start, figures[side])] for side in DEFAULT_RATES}
    return [{"name": "", "pooled": name != "rows", "sections": list(SECTIONS), "lines": [], **bands}]


class RowForm(Form):
    def entry(self) -> Entry:
        raise NotImplementedError


class GroupForm(RowForm):
    name = forms.CharField(label=_("Name"), max_length=MAX_NAME, required=False)
    apart = forms.BooleanField(label=_("Settle each of its rows by itself"), required=False)

    def __init__(self, *arguments: Any, lines: Mapping[str, str], **options: Any) -> None:
        super().__init__(*arguments, **options)
        for name, label, choices in (
            ("sections", _("Sections"), section_choices()),
            ("lines", _("Lines"), lines),
        ):
            self.fields[name] = forms.MultipleChoiceField(
                label=label, choices=choices, required=False, widget=Ticks
            )
        for side in DEFAULT_RATES:
            for band in range(MAX_BANDS):
                self.fields[f"{side}{band}_from"] = percentage(
                    pgettext_lazy("band", "From"), 100, required=False
                )
                self.fields[f"{side}{band}_rate"] = percentage(_("Rate"), required=False)

    @staticmethod
    def shown(group: Entry) -> Entry:
        bands = {
            f"{side}{index}_{key}": to_percent(figure)
            for side in DEFAULT_RATES
            for index, band in enumerate(group[side])
            for key, figure in band.items()
        }
        return group | bands | {"apart": not group["pooled"]}

    def bands(self) -> dict[str, list[tuple[forms.BoundField, forms.BoundField]]]:
        return {
            side: [(self[f"{side}{band}_from"], self[f"{side}{band}_rate"]) for band in range(MAX_BANDS)]
            for side in DEFAULT_RATES
        }

    def clean(self) -> None:
        for pair in [] if self.errors else [pair for side in self.bands().values() for pair in side]:
            missing = [field.name for field in pair if self.cleaned_data[field.name] is None]
            if len(missing) == 1:
                self.add_error(missing[0], _("A band needs both its start and its rate."))

    def entry(self) -> Entry:
        data = self.cleaned_data
        bands = {
            side: [
                _band(data[start.name], data[rate.name])
                for start, rate in pairs
                if data[rate.name] is not None
            ]
            for side, pairs in self.bands().items()
        }
        return (
            {key: data[key] for key in ("name", "sections", "lines")} | bands | {"pooled": not data["apart"]}
        )


class ObjectivesForm(EditorForm):
    share = percentage(
        _("Share of the total at stake"),
        100,
        help_text=_("It is paid ahead with the rest, and what is lost is deducted at the settlement."),
    )

    @classmethod
    def shown(cls, value: Entry) -> tuple[Entry, list[Entry]]:
        rows = [
            each
            | {key: Decimal(each[key]) for key in ("threshold", "target", "weight")}
            | {"was": each["name"]}
            for each in value["quality"]["objectives"]
        ]
        return {"share": to_percent(value["quality"]["share"])}, rows

    def changes(self, rows: list[Entry]) -> Entry:
        return {"quality": {"share": to_fraction(self.cleaned_data["share"]), "objectives": rows}}


class ObjectiveForm(RowForm):
    code = forms.CharField(widget=forms.HiddenInput, required=False)
    was = forms.CharField(widget=forms.HiddenInput, required=False)
    name = forms.CharField(label=_("Name"), max_length=MAX_NAME)
    unit = forms.CharField(label=_("Unit"), max_length=MAX_UNIT, required=False)
    better = forms.ChoiceField(label=pgettext_lazy("objective", "Direction"), choices=DIRECTIONS)
    threshold = NumberField(label=_("Threshold"), places=PLACES, max_value=MAX_LEVEL)
    target = NumberField(label=pgettext_lazy("objective", "Target"), places=PLACES, max_value=MAX_LEVEL)
    weight = NumberField(
        label=pgettext_lazy("objective", "Weight"), min_value=Decimal("0.01"), max_value=100, initial=1
    )

    @staticmethod
    def usual(code: str) -> Entry:
        name, unit, better = USUAL_OBJECTIVES[code]
        return {"code": code, "was": str(name), "name": str(name), "unit": str(unit), "better": better}

    def entry(self) -> Entry:
        data = {key: value for key, value in self.cleaned_data.items() if key != "was"}
        # Results go by the code. Under another name it is another objective, and starts with none.
        if not data["code"] or data["name"] != self.cleaned_data["was"]:
            data["code"] = hashlib.sha256(data["name"].encode()).hexdigest()[:8]
        return data
