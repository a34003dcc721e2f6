"""One editor for the rules, the objectives and a suggested clause. Only its last button stores anything."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission
from negotiation.access.negotiating.suggestions import part_of
from negotiation.actions.negotiating import rules, suggestions
from negotiation.documents.negotiating.clauses import placeholder_meanings
from negotiation.errors import Conflict, NotFound
from negotiation.models import Negotiation, Suggestion
from negotiation.web import doubts
from negotiation.web.forms import fingerprint, form_page
from negotiation.web.negotiating.conditions import priced_lines
from negotiation.web.negotiating.page_context import get_permitted_negotiation
from negotiation.web.negotiating.rules import forms as rule_forms
from negotiation.web.negotiating.rules.presenting import rules_context
from negotiation.web.requests import Request
from negotiation.wording.rules import USUAL_OBJECTIVES
from optimizer.settlement.rules import MAX_GROUPS, MAX_OBJECTIVES, in_full
from optimizer.settlement.steps import DEFAULT_RATES

Entry = dict[str, Any]
Subject = Suggestion.Subject

_NEW_GROUP = {"excess0_from": 0, "excess0_rate": 0, "shortfall0_from": 0, "shortfall0_rate": 100}


@dataclass
class Editor:
    """A form with a list of rows under it. Adding or removing a row redraws what was typed, unchecked."""

    stored: Entry
    form_class: type[rule_forms.EditorForm]
    row_class: type[rule_forms.RowForm] = rule_forms.RowForm
    most_rows: int = 0
    row_options: Entry = field(default_factory=dict)
    new_rows: dict[str, Entry] = field(default_factory=dict)
    form: rule_forms.EditorForm = field(init=False)
    rows: list[rule_forms.RowForm] = field(init=False)

    def show(self, initial: Entry, rows: list[Entry]) -> None:
        self.form = self.form_class(
            initial={"based_on": fingerprint(self.stored)} | initial, needs_reason=True
        )
        self.rows = [self._row(index, initial=row) for index, row in enumerate(rows)]

    def bind(self, data: QueryDict, *, needs_reason: bool) -> None:
        self.form = self.form_class(data.copy(), needs_reason=needs_reason)
        count = min(len(data.getlist("row")), self.most_rows)
        self.rows = [self._row(index, data=data) for index in range(count)]

    def rearrange(self, command: str) -> None:
        rows = [_typed(row) for index, row in enumerate(self.rows) if command != f"remove-{index}"]
        if command in self.new_rows and len(rows) < self.most_rows:
            rows.append(self.new_rows[command])
        self.show(_typed(self.form), rows)

    def changes(self) -> Entry | None:
        """None while a field is faulty. Under a ready-made pattern the groups do not count."""
        rows = self.rows if self.form.data.get("pattern", "groups") == "groups" else []
        if all([each.is_valid() for each in (self.form, *rows)]):  # noqa: C419  Each must find its errors.
            return self.form.changes([row.entry() for row in rows])
        if self.form.is_valid():
            self.form.add_error(None, _("Correct the fields that are marked below."))
        return None

    def warn_once_if_overtaken(self) -> None:
        if self.form.cleaned_data["based_on"] not in ("", fingerprint(self.stored)):
            self.form.data["based_on"] = fingerprint(self.stored)  # type: ignore[index]
            message = _(
                "This was changed while you were editing. Look at it in another tab, or send yours again."
            )
            raise Conflict("changed", message)

    def _row(self, index: int, **options: Any) -> rule_forms.RowForm:
        return self.row_class(prefix=f"row{index}", **options, **self.row_options)


def _typed(form: forms.Form) -> Entry:
    return {each.name: each.value() for each in form}


@form_page
def edit(request: Request, negotiation_id: UUID, subject: str) -> HttpResponse:
    negotiation = get_permitted_negotiation(request.user, Permission.SET_CONDITIONS, negotiation_id)
    editor = _editor(request, negotiation, subject)

    def save(changes: Entry) -> HttpResponse:
        # A double click finds its own rules, which is no news.
        if rules.changed_rules(negotiation, changes) != negotiation.round.settlement_rules:
            editor.warn_once_if_overtaken()
        rules.set_rules(actor=request.user, negotiation=negotiation, changes=changes)
        messages.success(request, _("Saved. Both sides can see it."))
        return redirect("rules", negotiation.pk)

    return _page(request, negotiation, subject, editor, save, is_suggestion=False)


@form_page
def suggest(request: Request, negotiation_id: UUID, subject: str, clause: int | None = None) -> HttpResponse:
    negotiation = get_permitted_negotiation(request.user, Permission.SUGGEST, negotiation_id)
    editor = _editor(request, negotiation, subject, clause)

    def send(changes: Entry) -> HttpResponse:
        editor.warn_once_if_overtaken()
        given = {name: editor.form.cleaned_data[name] for name in ("reason", "key")}
        made = suggestions.suggest(
            actor=request.user,
            negotiation=negotiation,
            subject=subject,
            changes=changes,
            clause=clause,
            **given,
        )
        messages.success(request, _("Sent to the Administration."))
        return redirect("suggestion", made.pk)

    return _page(request, negotiation, subject, editor, send, is_suggestion=True)


def _editor(request: Request, negotiation: Negotiation, subject: str, clause: int | None = None) -> Editor:
    if clause is not None:
        if not 1 <= clause <= len(negotiation.round.clauses):
            raise NotFound()
        return Editor(negotiation.round.clauses[clause - 1], rule_forms.ClauseForm)
    stored = part_of(negotiation.round.settlement_rules, subject)
    if subject == Subject.OBJECTIVES:
        new = {f"add-{code}": rule_forms.ObjectiveForm.usual(code) for code in USUAL_OBJECTIVES}
        new["add"] = {}
        return Editor(
            stored, rule_forms.ObjectivesForm, rule_forms.ObjectiveForm, MAX_OBJECTIVES, new_rows=new
        )
    known = [stored, _last_year(request, negotiation) or stored]
    lines = {code: code for each in known for group in each["groups"] for code in group["lines"]}
    lines |= {line.code: line.name for line in priced_lines(request.user, negotiation)}
    return Editor(
        stored, rule_forms.RulesForm, rule_forms.GroupForm, MAX_GROUPS, {"lines": lines}, {"add": _NEW_GROUP}
    )


def _doubts(changes: Entry) -> list[str]:
    bands = (band for group in changes.get("groups", []) for side in DEFAULT_RATES for band in group[side])
    rates = dict.fromkeys(doubts.about_rate(Decimal(band["rate"])) for band in bands)
    names = [each["name"] for each in changes.get("quality", {}).get("objectives", [])]
    return [*rates, doubts.about_twins(names)]


def _last_year(request: Request, negotiation: Negotiation) -> Entry | None:
    contracted = access.last_contracted(request.user, negotiation)
    return in_full(contracted.settlement_rules) if contracted and contracted.settlement_rules else None


def _page(
    request: Request,
    negotiation: Negotiation,
    subject: str,
    editor: Editor,
    store: Callable[[Entry], HttpResponse],
    *,
    is_suggestion: bool,
) -> HttpResponse:
    command, shown_rules = str(request.POST.get("command", "")), negotiation.round.settlement_rules
    last_year = None if subject == Subject.CLAUSE else _last_year(request, negotiation)
    if request.method != "POST":
        editor.show(*editor.form_class.shown(editor.stored))
    elif command == "last-year" and last_year:
        editor.show(*editor.form_class.shown(last_year))
        shown_rules = None
    else:
        editor.bind(request.POST, needs_reason=is_suggestion and not command)
        shown_rules = None
        if command not in ("", "preview"):
            editor.rearrange(command)
        elif (changes := editor.changes()) is not None:
            with editor.form.catching():
                if not command and editor.form.is_meant(*_doubts(changes)):
                    return store(changes)
                shown_rules = rules.changed_rules(negotiation, changes)
    used = {row["code"].value() for row in editor.rows if "code" in row.fields}
    context = {
        "negotiation": negotiation,
        "editor": editor,
        "form": editor.form,
        "is_suggestion": is_suggestion,
        "has_room": len(editor.rows) < editor.most_rows,
        "has_last_year": bool(last_year),
        "usual": {code: usual[0] for code, usual in USUAL_OBJECTIVES.items() if code not in used},
        "placeholders": placeholder_meanings(negotiation.round.language),
    }
    if subject != Subject.CLAUSE and shown_rules is not None:
        context |= rules_context(request.user, negotiation, shown_rules)
    return render(request, f"negotiating/rules/edit_{subject}.html", context)
