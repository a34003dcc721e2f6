"""Clauses are plain text with a few named placeholders. Nothing in them is ever run or read as markup."""

import datetime
import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from importlib.resources import files
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from negotiation import formatting
from negotiation.documents import fonts
from negotiation.errors import Invalid, Problem
from negotiation.models import Administration, Negotiation, Round

Clause = dict[str, str]

MAX_CLAUSES = 40
MAX_LENGTH = {"title": 120, "text": 6000}

# English name: (Spanish name, meaning). Either name works in a contract of either language.
PLACEHOLDERS = {
    "administration": ("administracion", gettext_lazy("The Administration's name")),
    "hospital": ("hospital", gettext_lazy("The hospital's name")),
    "year": ("ejercicio", gettext_lazy("The contract's year")),
    "start": ("inicio", gettext_lazy("The first day of the term")),
    "end": ("fin", gettext_lazy("The last day of the term")),
    "total": ("importe", gettext_lazy("The total funding, in figures")),
    "total_in_words": ("importe_en_letra", gettext_lazy("The total funding, in words")),
    "discharges": ("altas", gettext_lazy("The agreed inpatient discharges")),
    "settlement_rules": ("reglas_de_liquidacion", gettext_lazy("The settlement rules, in words")),
}
_ENGLISH_NAME = {
    name: english for english, (spanish, _meaning) in PLACEHOLDERS.items() for name in (english, spanish)
}
_PLACEHOLDER = re.compile(r"\{([^{}\n]*)\}")
_LINE_BREAK = re.compile("\r\n|[\r\v\f\x85\u2028\u2029]")


def default_clauses(language: str) -> list[Clause]:
    return _defaults()[language]


def default_rule(language: str) -> str:
    return _defaults()["rule"][language]


def _defaults() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("default_clauses.toml").read_text(encoding="utf-8"))


def has_placeholder(clauses: list[Clause], name: str) -> bool:
    return any(
        _english_name(typed) == name for each in clauses for typed in _PLACEHOLDER.findall(each["text"])
    )


def placeholder_meanings(language: str) -> dict[str, str]:
    return {
        "{" + (spanish if language == "es" else english) + "}": str(meaning)
        for english, (spanish, meaning) in PLACEHOLDERS.items()
    }


def year_values(negotiation: Negotiation) -> dict[str, str]:
    """The placeholders that need no plan."""
    return {
        "administration": Administration.current_name(),
        "hospital": negotiation.hospital.name,
        "year": str(negotiation.year),
        "start": formatting.day(datetime.date(negotiation.year, 1, 1)),
        "end": formatting.day(datetime.date(negotiation.year, 12, 31)),
    }


def reading_values(round: Round, *, marked: bool = False) -> dict[str, str]:
    """For clauses read without a plan: what is not known yet is described, between marks.

    A clause cannot hold those marks. A difference has them around every value, or it would hide that a
    placeholder was swapped for today's value.
    """
    with translation.override(round.language):
        known = year_values(round.negotiation)
        every = {name: f"⟨{known.get(name, meaning)}⟩" for name, (_spanish, meaning) in PLACEHOLDERS.items()}
    return every if marked else every | known


def fill_in(clauses: list[Clause], values: Mapping[str, str]) -> list[Clause]:
    return [{part: filled_in(clause[part], values) for part in MAX_LENGTH} for clause in clauses]


def filled_in(text: str, values: Mapping[str, str]) -> str:
    """One pass, so that braces inside a value (a hospital's name, say) are not expanded in their turn."""

    def value(match: re.Match[str]) -> str:
        name = _english_name(match[1])
        return values[name] if name else match[0]

    return _PLACEHOLDER.sub(value, text)


def check_clauses(clauses: Any) -> list[Clause]:
    """Return the clauses tidied, or raise Invalid with paths such as `clauses[2].text`."""
    if not isinstance(clauses, list) or not clauses:
        raise Invalid.at("clauses", "required", _("A contract needs at least one clause."))
    if len(clauses) > MAX_CLAUSES:
        message = _("A contract can have at most %(limit)s clauses.") % {"limit": MAX_CLAUSES}
        raise Invalid.at("clauses", "too_many", message)
    problems = [problem for index, clause in enumerate(clauses) for problem in _problems(index, clause)]
    if problems:
        raise Invalid(problems)
    return [{"title": " ".join(_tidy(c["title"]).split()), "text": _tidy(c["text"])} for c in clauses]


def _english_name(typed: str) -> str | None:
    return _ENGLISH_NAME.get(typed.strip().lower().replace("ó", "o"))


def _tidy(text: str) -> str:
    text = unicodedata.normalize("NFC", _LINE_BREAK.sub("\n", text).replace("\t", " "))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(line.rstrip() for line in text.split("\n"))).strip()


def _problems(index: int, clause: Any) -> Iterator[Problem]:
    def problem(part: str, code: str, fault: str) -> Problem:
        message = _("Clause %(number)s: %(fault)s") % {"number": index + 1, "fault": fault}
        return Problem(f"clauses[{index}]{part}", code, message)

    well_formed = isinstance(clause, dict) and clause.keys() == MAX_LENGTH.keys()
    if not well_formed or not all(isinstance(value, str) for value in clause.values()):
        yield problem("", "malformed", _("It must have a title and a text, and nothing else."))
        return
    for part in MAX_LENGTH:
        for code, fault in _faults(part, _tidy(clause[part])):
            yield problem(f".{part}", code, fault)


def _faults(part: str, text: str) -> Iterator[tuple[str, str]]:
    if not text:
        yield "required", _("The title is missing.") if part == "title" else _("The text is missing.")
    elif len(text) > MAX_LENGTH[part]:
        sizes = {"length": formatting.number(len(text)), "limit": formatting.number(MAX_LENGTH[part])}
        yield "too_long", _("This has %(length)s characters, and the limit is %(limit)s.") % sizes
    elif odd := fonts.first_unprintable(text):
        shown = f"{odd} {fonts.code_point(odd)}" if odd.isprintable() else fonts.code_point(odd)
        fault = _("It holds a character that the contract cannot print: %(character)s.")
        yield "unprintable", fault % {"character": shown}
    else:
        yield from _placeholder_faults(text)


def _placeholder_faults(text: str) -> Iterator[tuple[str, str]]:
    unknown = list(dict.fromkeys(m[0] for m in _PLACEHOLDER.finditer(text) if not _english_name(m[1])))
    known = ", ".join(placeholder_meanings(formatting.language()))
    for name in unknown[:10]:
        fault = _("%(name)s is not a placeholder. These are: %(known)s.")
        yield "unknown_placeholder", fault % {"name": name[:60], "known": known}
    if not unknown and re.search("[{}]", _PLACEHOLDER.sub("", text)):
        yield "stray_brace", _("A brace has no pair. Braces go only around a placeholder, one on each side.")
