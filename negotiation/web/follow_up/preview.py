"""A file of returns once it is read: its months, its period if that is in doubt, and its unmatched lines."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from negotiation.access.follow_up.years import year_so_far
from negotiation.actions.follow_up.files import UNDATED, Period, confirm_returns, contents_of, matcher_for
from negotiation.actions.follow_up.matching import Question
from negotiation.actions.hospitals.imports.outcome import Outcome
from negotiation.follow_up.agreed import DISCHARGES, WEIGHT_KINDS, Agreed
from negotiation.follow_up.figures import MONTHS, UNCODED, Entry, added, months_begun
from negotiation.follow_up.review import USUAL
from negotiation.follow_up.tally import Tally
from negotiation.models import Kind, Negotiation, User
from negotiation.models.hospitals.imports import Import
from negotiation.sheets.hospitals.columns import BY_DISCHARGE
from negotiation.web.forms import Form
from negotiation.web.requests import Request
from negotiation.wording.follow_up import month_list, month_name

# Past this, a choice of every line in each row would make the page too heavy, so codes are typed.
MOST_OPTIONS = 20_000


class PreviewForm(Form):
    def __init__(self, data: Any, user: User, negotiation: Negotiation, outcome: Outcome) -> None:
        super().__init__(data)
        tally = year_so_far(user, negotiation)
        self.agreed, self.contents = tally.agreed, contents_of(outcome, negotiation.year)
        self.entries = [entry for entries in self.contents.periods.values() for entry in entries]
        self.matcher = matcher_for(negotiation, self.agreed, outcome)
        self.questions = [] if outcome.typed else self.matcher.questions(self.entries)
        for index, question in enumerate(self.questions):
            self.fields[f"line-{index}"] = self._line_field(question)
        periods = list(self.contents.periods)
        is_summary = bool(outcome.activity and outcome.activity.shape != BY_DISCHARGE)
        if UNDATED in periods or (len(periods) == 1 and is_summary):
            self._ask_period(tally, periods[0], is_only=len(periods) == 1)

    def _line_field(self, question: Question) -> forms.Field:
        options: dict[str, Any] = {"label": question.name, "initial": question.line, "required": False}
        if len(self.questions) * len(self.agreed.lines) > MOST_OPTIONS:
            return forms.CharField(
                widget=forms.TextInput(attrs={"placeholder": gettext("Line code")}), **options
            )
        is_inpatient = question.group[1] in (*WEIGHT_KINDS, UNCODED)
        lines = [(code, it.name) for code, it in self.agreed.lines.items() if it.is_inpatient == is_inpatient]
        return forms.ChoiceField(choices=[("", gettext("Outside the contract")), *lines], **options)

    def _ask_period(self, tally: Tally, found: Period, *, is_only: bool) -> None:
        months = [(month, month_name(month).capitalize()) for month in MONTHS[: months_begun(tally.year)]]
        self.fields["month"] = forms.TypedChoiceField(
            label=_("Month of the figures") if is_only else _("Month of the rows that have no date"),
            choices=[("", _("Choose a month")), *months],
            coerce=int,
            initial=found.last or None,
        )
        if not is_only:
            return
        self.first = found.first if 1 < found.first < found.last else 1
        cumulative = gettext("Cumulative, from %(month)s to that month") % {"month": month_name(self.first)}
        known = "cumulative" if found.first < found.last else "own"
        self.fields["span"] = forms.ChoiceField(
            label=_("The figures are"),
            help_text=_("From cumulative figures, the earlier months' returns are subtracted."),
            choices=[("own", _("That month's own")), ("cumulative", cumulative)],
            widget=forms.RadioSelect,
            initial=None
            if found == UNDATED or (known == "own" and self._looks_cumulative(tally, found))
            else known,
        )

    def _looks_cumulative(self, tally: Tally, found: Period) -> bool:
        cases = sum(entry.cases for entry in self.entries if entry.kind in (*WEIGHT_KINDS, UNCODED))
        contracted = sum(line.cases for line in self.agreed.lines.values() if line.is_inpatient) / 12
        usual = tally.total.cases / len(tally.months_in) if tally.months_in else contracted
        return found.last > 1 and cases > USUAL[1] * usual

    def arguments(self) -> dict[str, Any]:
        data, period = self.cleaned_data, None
        if month := data.get("month"):
            period = Period(min(self.first, month) if data.get("span") == "cumulative" else month, month)
        lines = {question.group: data[f"line-{index}"] for index, question in enumerate(self.questions)}
        return {"period": period, "lines": lines}

    def period_rows(self) -> Iterator[dict[str, Any]]:
        for period, entries in self.contents.periods.items():
            discharges = [entry for entry in entries if _is_discharge(self.agreed, entry)]
            total = added(Entry(), discharges)
            yield {
                "name": gettext("No date")
                if period == UNDATED
                else month_list(range(period.first, period.last + 1)),
                "total": total,
                "uncoded": sum(entry.cases for entry in entries if entry.kind == UNCODED),
                "others": sum(entry.cases for entry in entries) - total.cases,
            }

    def question_rows(self) -> Iterator[tuple[Question, str, forms.BoundField]]:
        for index, question in enumerate(self.questions):
            kind = question.group[1]
            label = gettext("No DRG yet") if kind == UNCODED else str(Kind(kind).label)
            yield question, label, self[f"line-{index}"]

    @property
    def hides_procedures(self) -> bool:
        coded = [entry for entry in self.entries if entry.kind in WEIGHT_KINDS]
        singles_out = any(line.kind == Kind.SINGULAR for line in self.agreed.lines.values())
        return singles_out and bool(coded) and not any(entry.drg for entry in coded)


def _is_discharge(agreed: Agreed, entry: Entry) -> bool:
    return agreed.topic(entry) == DISCHARGES


def confirmed(request: Request, upload: Import, form: PreviewForm, revision: int) -> HttpResponse | None:
    """None if the form is to be shown."""
    if form.is_valid():
        with form.catching():
            drafts = confirm_returns(actor=request.user, upload=upload, revision=revision, **form.arguments())
            if drafts:
                text = gettext(
                    "The file has been deleted. Check the figures for %(months)s: they are not sent yet."
                )
                messages.success(request, text % {"months": month_list(draft.month for draft in drafts)})
            else:
                messages.info(
                    request, gettext("These figures are those already sent, so there is nothing to send.")
                )
            return redirect("returns", upload.negotiation_id)
    return None
