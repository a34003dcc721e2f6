"""Checks on figures that are typed in, or sent by a program."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.actions import inputs
from negotiation.errors import Invalid, Problem
from negotiation.follow_up.figures import MONTHS, UNCODED, Entry, months_begun
from negotiation.models import Negotiation
from negotiation.wording.follow_up import month_name

# A contract's 5,000, and room for activity outside it.
MAX_LINES = 6_000
MAX_CODE = 100
MAX_CASES = 10**7
MAX_SUM = 10**9
PLACES = 6


def check_month(negotiation: Negotiation, month: int) -> None:
    if month not in MONTHS:
        raise Invalid.at("month", "out_of_range", _("The month must be a number from 1 to 12."))
    if month > months_begun(negotiation.year):
        message = _("There can be no return yet for %(month)s %(year)s: that month has not begun.")
        names = {"month": month_name(month), "year": negotiation.year}
        raise Invalid.at("month", "future_month", message % names)


def typed_entries(lines: Sequence[Mapping[str, Any]], uncoded: Sequence[Mapping[str, Any]]) -> list[Entry]:
    """Raises Invalid, with every faulty row."""
    if not lines and not uncoded:
        raise Invalid.at("lines", "required", _("A return needs the cases of at least one line."))
    if len(lines) + len(uncoded) > MAX_LINES:
        message = _("A return may have %(limit)s lines at most.") % {"limit": formatting.number(MAX_LINES)}
        raise Invalid.at("lines", "too_many", message)
    problems: list[Problem] = []
    entries = [
        *_rows(lines, "lines", "code", lambda code: Entry(line=code), problems),
        *_rows(uncoded, "uncoded", "service", lambda code: Entry(service=code, kind=UNCODED), problems),
    ]
    if problems:
        raise Invalid(problems)
    return entries


def _rows(
    rows: Sequence[Mapping[str, Any]],
    name: str,
    key: str,
    blank: Callable[[str], Entry],
    problems: list[Problem],
) -> Iterator[Entry]:
    seen = set()
    for index, row in enumerate(rows):
        path = f"{name}[{index}]"
        try:
            code = inputs.text(row[key], f"{path}.{key}", limit=MAX_CODE)
            if code in seen:
                message = _("%(code)s is listed twice.") % {"code": code}
                raise Invalid.at(f"{path}.{key}", "duplicate", message)
            seen.add(code)
            yield _with_figures(blank(code), row, path)
        except Invalid as error:
            problems += error.problems


def _with_figures(entry: Entry, row: Mapping[str, Any], path: str) -> Entry:
    cases = _figure(row.get("cases"), f"{path}.cases", MAX_CASES)
    if cases is None or cases % 1:
        raise Invalid.at(f"{path}.cases", "invalid", _("This must be a whole number."))
    weight, stays = (_figure(row.get(name), f"{path}.{name}", MAX_SUM) for name in ("weight", "stays"))
    if not cases and (weight or stays):
        raise Invalid.at(f"{path}.cases", "no_cases", _("There can be no weight or stays without cases."))
    return entry._replace(cases=int(cases), weight=weight, stays=stays)


def _figure(given: Any, path: str, limit: int) -> Decimal | None:
    if given is None:
        return None
    try:
        figure = Decimal(str(given))
    except InvalidOperation:
        figure = Decimal("NaN")
    if not figure.is_finite() or not 0 <= figure <= limit:
        message = _("This must be a number from 0 to %(limit)s.") % {"limit": formatting.number(limit)}
        raise Invalid.at(path, "out_of_range", message)
    # Sums made by a program come with the last digits of binary fractions.
    return abs(round(figure, PLACES))
