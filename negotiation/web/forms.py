"""The forms' common ground: a refusal lands on the form, and what was typed stays there."""

import hashlib
import json
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views.decorators.http import require_http_methods

from negotiation import formatting
from negotiation.errors import Conflict, Invalid
from negotiation.typed_numbers import Size, parse_number

form_page = require_http_methods(["GET", "HEAD", "POST"])


def posted(request: HttpRequest) -> QueryDict | None:
    """A form's data. Unlike `request.POST or None`, it binds a post with no fields too."""
    return request.POST if request.method == "POST" else None


def fingerprint(*values: object) -> str:
    """Of what a page showed, so that saving it does not undo a colleague's change unawares."""
    return hashlib.sha256(json.dumps(values, sort_keys=True, default=str).encode()).hexdigest()


class Form(forms.Form):
    # Problem paths that differ from the name of the field that should show them.
    field_for_path: dict[str, str] = {}
    # A filter's fields are all optional, which needs no saying.
    is_filter = False

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Wrap the action and the redirect after it: on a refusal the view goes on to show the form."""
        try:
            yield
        except Invalid as error:
            self.add_invalid(error)
        except Conflict as error:
            self.add_error(None, error.message)

    def is_meant(self, *doubts: str) -> bool:
        """Whether to go on with a valid form. A doubt shows it again, with a box to tick if it is no slip."""
        self.doubts = [doubt for doubt in doubts if doubt]
        # Of these very doubts, so that a tick does not carry over to another figure.
        self.assurance = fingerprint(self.doubts)
        if self.data.get("assurance") == self.assurance:
            self.doubts = []
        return not self.doubts

    def add_invalid(self, error: Invalid) -> None:
        for problem in error.problems:
            name = self.field_for_path.get(problem.path, problem.path)
            self.add_error(name if name in self.fields else None, problem.message)


class KeyedForm(Form):
    """Carries a key made when the form is shown, so that a double click acts once."""

    key = forms.UUIDField(
        widget=forms.HiddenInput,
        initial=uuid.uuid4,
        error_messages=dict.fromkeys(["required", "invalid"], gettext_lazy("Reload the page and try again.")),
    )


class NumberField(forms.Field):
    """Cleans to a Decimal, or to an int with `places=0`. A `small` one never reaches thousands."""

    def __init__(
        self,
        *,
        places: int = 2,
        min_value: Decimal | int | None = 0,
        max_value: Decimal | int | None = None,
        unit: Any = "",
        small: bool = False,
        **options: Any,
    ) -> None:
        self.places, self.min_value, self.max_value, self.unit = places, min_value, max_value, unit
        self.small = small
        super().__init__(**options)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"inputmode": "decimal", "autocomplete": "off"}

    def prepare_value(self, value: Any) -> Any:
        return formatting.exact(value) if isinstance(value, Decimal | int | float) else value

    def to_python(self, value: Any) -> Decimal | int | None:
        text = str(self.prepare_value(value) or "").strip()
        if not text:
            return None
        size: Size = "small" if self.small else "large" if self.places < 3 else "any"
        number = parse_number(
            text.removesuffix("%") if self.unit == "%" else text, formatting.language(), size
        )
        if round(number, self.places) != number:
            message = ngettext(
                "Use at most %(places)s decimal.", "Use at most %(places)s decimals.", self.places
            )
            text = message % {"places": self.places} if self.places else _("Type a whole number.")
            raise forms.ValidationError(text, "too_precise")
        return number if self.places else int(number)

    def validate(self, value: Decimal | int | None) -> None:
        super().validate(value)
        if value is not None and self.min_value is not None and value < self.min_value:
            limit = {"limit": formatting.exact(self.min_value)}
            raise forms.ValidationError(_("Type %(limit)s or more.") % limit, "min_value")
        if value is not None and self.max_value is not None and value > self.max_value:
            limit = {"limit": formatting.exact(self.max_value)}
            raise forms.ValidationError(_("Type %(limit)s or less.") % limit, "max_value")


class Ticks(forms.CheckboxSelectMultiple):
    """Reads no more values than it takes to find a wrong one, since Django checks each at length."""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        ticked = dict.fromkeys(super().value_from_datadict(data, files, name) or ())
        return list(ticked)[: len(list(self.choices)) + 1]


class DateField(forms.DateField):
    widget = forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"})
    # Day first in both languages: Django's English would read 03/04 as the 4th of March.
    input_formats = ["%Y-%m-%d", "%d/%m/%Y"]
