"""The questions that a file raises, and the answers to them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from negotiation.errors import Invalid, Problem
from negotiation.sheets.cells.text import folded, shown
from negotiation.sheets.files.sheet import Progress

ALL = "all"
NO_COLUMN = "none"
# Between the answers to a question that takes more than one.
SEVERAL = "\n"
# These name something in the file, and so may match nothing.
_NAMING = ("sheet", "year", "hospital", "surgical", "rows.")


@dataclass(frozen=True)
class Question:
    key: str
    text: str
    # Answer -> its label.
    options: dict[str, str]
    answer: str = ""
    several: bool = False


class Unanswered(Invalid):
    """The file can be read in more than one way."""

    def __init__(self, question: Question) -> None:
        super().__init__([Problem(question.key, "question", question.text)])
        self.question = question


@dataclass
class Inquiry:
    """One reading of one file: the answers going in, and what was learnt even if the reading stops."""

    answers: dict[str, str] = field(default_factory=dict)
    # Fingerprint of a file's headings -> the answers given for it before.
    remembered: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    progress: Progress = lambda done: None

    settled: dict[str, Question] = field(default_factory=dict)
    # Answers that fit the file, though it raised no question.
    matched: set[str] = field(default_factory=set)
    # Those that the rows read so far are of.
    years: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    fingerprint: str = ""
    heading_row: int | None = None
    # Both by column letter.
    headings: dict[str, str] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)

    def ask(
        self, key: str, text: str, options: dict[str, str], *, default: str = "", several: bool = False
    ) -> str:
        """The answer given, or the default. Raises Unanswered if there is neither, or it is not an option."""
        given = self.answers.get(key, "") or default
        spelled = {folded(option): option for option in reversed(options)}
        chosen = [part if part in options else spelled.get(folded(part)) for part in given.split(SEVERAL)]
        if not given or None in chosen:
            raise Unanswered(
                Question(key, f"{_no_match(given)} {text}" if given else text, options, "", several)
            )
        self.settled[key] = Question(key, text, options, SEVERAL.join(filter(None, chosen)), several)
        return self.settled[key].answer

    def ask_year(self, years: Collection[str], *, or_all: bool = False, default: str = "") -> str:
        self.check_year(years)
        text = _("The file has figures for more than one year. Which should be read?")
        options = {year: year for year in sorted(years)} | ({ALL: _("All, added together")} if or_all else {})
        return self.ask("year", text, options, default=default)

    def lacks_year(self, years: Collection[str]) -> bool:
        """Whether one year is wanted, and a file or sheet of these `years` has only others."""
        return bool(years) and self.answers.get("year", "") not in ("", ALL, *years)

    def check_year(self, years: Collection[str]) -> None:
        if self.lacks_year(years):
            # So that a page can offer the years that there are.
            self.settled["year"] = Question("year", _("Year"), {year: year for year in sorted(years)})
            message = _("The file has nothing for %(year)s: its figures are of %(years)s.")
            names = {"year": shown(self.answers["year"]), "years": ", ".join(sorted(years))}
            raise Invalid.at("year", "other_year", message % names)

    def check_all_matched(self) -> None:
        """After the reading. An answer that names nothing in the file must not pass for obeyed."""
        for key, answer in self.answers.items():
            if (
                key.startswith(_NAMING)
                and answer not in ("", ALL)
                and key not in {*self.settled, *self.matched}
            ):
                raise Invalid.at(key, "no_match", _no_match(answer))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def recall(self, fingerprint: str) -> None:
        self.fingerprint = fingerprint
        recalled = {
            key: answer
            for key, answer in self.remembered.get(fingerprint, {}).items()
            if key not in self.answers
        }
        self.answers |= recalled
        if any(key.startswith("column.") for key in recalled):
            self.note(_("The columns are read as you set them the last time that a file had these headings."))

    def worth_remembering(self) -> dict[str, str]:
        """What belongs to the layout. Spellings are left out: they change with whoever saves the file."""
        return {
            key: answer
            for key, answer in self.answers.items()
            if answer and (key.startswith(("column.", "service.")) or key in ("weight_is", "stay_is"))
        }


def _no_match(answer: str) -> str:
    return _("Nothing in the file matches “%(answer)s”.") % {"answer": shown(answer)}
