"""The clauses' page. Adding, moving and removing only redraw the form: nothing is stored until Save."""

from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.negotiating.negotiations import set_clauses
from negotiation.documents.negotiating.clauses import (
    MAX_CLAUSES,
    Clause,
    check_clauses,
    default_clauses,
    fill_in,
    placeholder_meanings,
    reading_values,
)
from negotiation.errors import Conflict, Invalid, Problem
from negotiation.models import Language, Negotiation
from negotiation.web.forms import fingerprint, form_page
from negotiation.web.requests import Request


@dataclass
class Editor:
    clauses: list[Clause]
    language: str
    # Stands for the stored wording that this edit began from.
    based_on: str
    focus: int | None = None
    problems: list[Problem] = field(default_factory=list)

    @classmethod
    def posted(cls, data: QueryDict, negotiation: Negotiation) -> "Editor":
        pairs = zip(data.getlist("title")[: MAX_CLAUSES + 1], data.getlist("text"), strict=False)
        language = data.get("language", "")
        return cls(
            [{"title": title, "text": text} for title, text in pairs],
            language if language in Language.values else negotiation.round.language,
            data.get("based_on", ""),
        )

    def rearrange(self, command: str) -> None:
        verb, _separator, place = command.partition("-")
        index = {str(number): number for number in range(len(self.clauses))}.get(place)
        if verb == "defaults":
            self.clauses = default_clauses(self.language)
        elif verb == "add" and len(self.clauses) < MAX_CLAUSES:
            self.focus = len(self.clauses)
            self.clauses.append({"title": "", "text": ""})
        elif verb == "remove" and index is not None:
            del self.clauses[index]
            self.focus = min(index, len(self.clauses) - 1)
        elif verb in {"up", "down"} and index is not None:
            self.focus = max(index - 1, 0) if verb == "up" else min(index + 1, len(self.clauses) - 1)
            self.clauses.insert(self.focus, self.clauses.pop(index))

    def rows(self) -> list[dict[str, Any]]:
        def errors(index: int, part: str) -> list[str]:
            return [each.message for each in self.problems if each.path == f"clauses[{index}].{part}"]

        return [
            clause | {"title_errors": errors(index, "title"), "text_errors": errors(index, "text")}
            for index, clause in enumerate(self.clauses)
        ]


@form_page
def clauses(request: Request, negotiation_id: UUID) -> HttpResponse:
    negotiation = access.get_negotiation(request.user, negotiation_id)
    seat = access.seat_at(request.user, negotiation.hospital_id)
    is_posted = request.method == "POST"
    wording = (negotiation.round.clauses, negotiation.round.language)
    editor = Editor(*wording, fingerprint(*wording))
    if is_posted:
        seat.require(Permission.SET_CONDITIONS)
        editor = Editor.posted(request.POST, negotiation)
        if "command" in request.POST:
            editor.rearrange(str(request.POST["command"]))
        elif _save(request, negotiation, editor):
            messages.success(request, _("The clauses are saved."))
            return redirect("clauses", negotiation.id)
    may_edit = seat.can(Permission.SET_CONDITIONS) and negotiation.round.is_open
    context = {
        "negotiation": negotiation,
        "editor": editor,
        "clauses": fill_in(negotiation.round.clauses, reading_values(negotiation.round)),
        "may_suggest": seat.can(Permission.SUGGEST) and negotiation.round.is_open,
        "is_unsaved": is_posted,
        "has_room": len(editor.clauses) < MAX_CLAUSES,
        "languages": Language.choices,
        "placeholders": placeholder_meanings(editor.language),
    }
    return render(request, f"negotiating/clauses_{'edit' if may_edit or is_posted else 'page'}.html", context)


def _save(request: Request, negotiation: Negotiation, editor: Editor) -> bool:
    try:
        _warn_once_if_overtaken(negotiation, editor)
        set_clauses(
            actor=request.user, negotiation=negotiation, clauses=editor.clauses, language=editor.language
        )
    except Invalid as error:
        editor.problems = error.problems
    except Conflict as error:
        editor.problems = [Problem("", error.code, error.message)]
    return not editor.problems


def _warn_once_if_overtaken(negotiation: Negotiation, editor: Editor) -> None:
    stored = fingerprint(negotiation.round.clauses, negotiation.round.language)
    typed = fingerprint(check_clauses(editor.clauses), editor.language)
    # A double click finds its own wording, which is no news.
    if editor.based_on and stored not in (editor.based_on, typed):
        editor.based_on = stored
        message = _(
            "The clauses were changed while you were editing. Open this page in another tab to see them. "
            "Saving again will replace them with yours."
        )
        raise Conflict("changed", message)
