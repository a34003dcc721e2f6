"""The forms that change how a file is read: an open question, and the columns' roles."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from negotiation.access import hospitals as import_access
from negotiation.actions.hospitals.imports.outcome import Outcome
from negotiation.models.hospitals.imports import Catalogue, Import
from negotiation.sheets.files.sheet import HEAD_ROWS
from negotiation.sheets.inquiry import NO_COLUMN, SEVERAL, Question
from negotiation.sheets.tables import roles
from negotiation.web.forms import Form
from negotiation.web.hospitals.imports.start import CatalogueField

# A change to one of these makes the answers after it meaningless.
_OF_COLUMNS = ("column.", "rows.", "weight_is", "stay_is")
_OUTDATES = {
    "sheet": (*_OF_COLUMNS, "header_row"),
    "header_row": _OF_COLUMNS,
    "column.weight": ("weight_is",),
    "column.stay": ("stay_is",),
    "column.hospital": ("hospital",),
}
_MOST_BUTTONS = 15


class _SeveralField(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def clean(self, value: Any) -> str:
        return SEVERAL.join(super().clean(value))


def _answer_field(question: Question, **options: Any) -> forms.Field:
    choices = list(question.options.items())
    if question.several:
        chosen = question.answer.split(SEVERAL)
        help_text = _("Tick all that should be added together.")
        return _SeveralField(
            label=question.text, choices=choices, initial=chosen, help_text=help_text, **options
        )
    if question.answer:
        return forms.ChoiceField(label=question.text, choices=choices, initial=question.answer, **options)
    if len(choices) > _MOST_BUTTONS:
        return forms.ChoiceField(label=question.text, choices=[("", ""), *choices], **options)
    return forms.ChoiceField(label=question.text, choices=choices, widget=forms.RadioSelect, **options)


class QuestionForm(Form):
    def __init__(self, data: QueryDict | None, question: Question) -> None:
        super().__init__(data)
        self.fields["answer"] = _answer_field(question)


class ReadingForm(Form):
    is_filter = True

    def __init__(self, data: QueryDict | None, upload: Import, outcome: Outcome) -> None:
        super().__init__(data, auto_id="reading_%s")
        self.inquiry = inquiry = outcome.inquiry
        is_catalogue = upload.subject == Import.Subject.CATALOGUE
        if upload.hospital and not is_catalogue:
            usable = import_access.catalogues_for(upload.author, upload.hospital)
            self.fields["catalogue"] = CatalogueField(usable, initial=upload.catalogue_id)
        for question in inquiry.settled.values():
            # A return's year is its contract's.
            if not (question.key.startswith("column.") or (question.key == "year" and upload.negotiation_id)):
                self.fields[question.key] = _answer_field(question, required=False)
        self.fields["header_row"] = forms.IntegerField(
            label=_("Row with the headings"),
            required=False,
            min_value=1,
            max_value=HEAD_ROWS,
            initial=inquiry.heading_row,
        )
        self.general = list(self)
        allowed = roles.OF_CATALOGUES if is_catalogue else roles.OF_ACTIVITY
        keys = roles.keys(allowed) if inquiry.headings else []
        columns = {"": _("Not set"), NO_COLUMN: _("Do not use any")} | {
            letter: f"{letter}: {heading[:80]}" if heading else letter
            for letter, heading in inquiry.headings.items()
        }
        for key in keys:
            current = inquiry.columns.get(key) or inquiry.answers.get(f"column.{key}", "")
            self._add(f"column.{key}", roles.name_of(key), columns, current)
        shown = [key for key in keys if not roles.part_of(key) or key in inquiry.columns]
        self.columns = [self[f"column.{key}"] for key in shown]
        self.wide_columns = [self[f"column.{key}"] for key in keys if key not in shown]

    def _add(self, name: str, label: str, options: dict[str, Any], current: str) -> None:
        self.fields[name] = forms.ChoiceField(
            label=label, choices=list(options.items()), initial=current, required=False
        )

    @property
    def catalogue(self) -> Catalogue | None:
        return self.cleaned_data.get("catalogue")

    def answers(self) -> dict[str, str]:
        """Only what the user changed is added, so that the rest still follows from the file."""
        changed = {
            name: str(self.cleaned_data[name] or "")
            for name in self.changed_data
            if name != "catalogue" and name in self.data
        }
        outdated = tuple(prefix for name in changed for prefix in _OUTDATES.get(name, ()))
        kept = {key: answer for key, answer in self.inquiry.answers.items() if not key.startswith(outdated)}
        return kept | changed
