from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from negotiation.actions import inputs
from negotiation.actions.region.splits import OF_A_HOSPITAL, RANGES, require_within_limit
from negotiation.errors import Invalid, Problem
from negotiation.models import Negotiation
from negotiation.models.region import Split
from negotiation.web.forms import DateField, Form, KeyedForm, NumberField
from negotiation.wording.region import CHOICES

GUARANTEES = ("most_fall", "most_rise")
MOST_PROBLEMS = 50


def _figure(name: str, unit: str = "€", **options: Any) -> NumberField:
    least, most, places = RANGES[name]
    if name in GUARANTEES:
        least, most, places = least * 100, most * 100, places - 2
    options = {"label": CHOICES.get(name), "required": False} | options
    return NumberField(places=places, min_value=least, max_value=most, unit=unit, **options)


_CELLS = {name: _figure(name, small=name == "importance") for name in OF_A_HOSPITAL}


class NewSplitForm(KeyedForm):
    name = forms.CharField(label=CHOICES["name"], max_length=inputs.MAX_TITLE)
    year = forms.IntegerField(label=_("Year"), min_value=inputs.FIRST_YEAR, max_value=inputs.LAST_YEAR)
    budget = _figure("budget", required=True)


class ChoicesForm(Form):
    """The choices for the whole region. Guarantees are typed in percent."""

    is_filter = True

    budget = _figure("budget", required=True)
    reserve = _figure("reserve")
    measure = forms.ChoiceField(label=CHOICES["measure"], choices=Split.Measure.choices)
    rate = _figure("rate")
    most_fall = _figure("most_fall", "%", small=True)
    most_rise = _figure("most_rise", "%", small=True)
    medical_price = _figure("medical_price")
    surgical_price = _figure("surgical_price")

    @classmethod
    def showing(cls, split: Split) -> "ChoicesForm":
        shares = {name: getattr(split, name) for name in GUARANTEES}
        return cls(initial=split.choices | {name: it * 100 for name, it in shares.items() if it is not None})


def read_choices(typed: dict[str, str]) -> dict[str, Any]:
    """From the page's boxes, by name. A hospital's are named `hospitals.<id>.<figure>`. Raises Invalid."""
    form = ChoicesForm(typed)
    require_within_limit((len(typed) - len(form.fields)) // len(OF_A_HOSPITAL))
    problems = [Problem(name, "invalid", str(errors[0])) for name, errors in form.errors.items()]
    hospitals: dict[str, dict[str, Decimal]] = {}
    for path, text in typed.items():
        place, _dot, name = path.rpartition(".")
        if text and name in _CELLS and len(problems) < MOST_PROBLEMS:
            try:
                hospitals.setdefault(place.removeprefix("hospitals."), {})[name] = _CELLS[name].clean(text)
            except forms.ValidationError as error:
                problems.append(Problem(path, "invalid", error.messages[0]))
    if problems:
        raise Invalid(problems)
    choices = form.cleaned_data
    shares = {name: choices[name] / 100 for name in GUARANTEES if choices[name] is not None}
    return choices | shares | {"hospitals": hospitals}


class ApplyForm(Form):
    fingerprint = forms.CharField(widget=forms.HiddenInput, max_length=64)
    deadline = DateField(label=_("Deadline"), required=False)
    rules_from = forms.ModelChoiceField(
        Negotiation.objects.none(),
        label=_("Settlement rules and quality objectives"),
        help_text=_("To give them all new rules, set those in one negotiation first and choose it here."),
        empty_label=_("Those of each one's last contract"),
        required=False,
    )
