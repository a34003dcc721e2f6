"""A month's figures for someone to check: its totals, what it changes, and what looks unusual."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.follow_up.agreed import Agreed, Line, Placed
from negotiation.follow_up.figures import Figures, loaded, months_over, summed
from negotiation.follow_up.summary import line_names
from negotiation.models.follow_up.returns import MonthFigures
from negotiation.wording.follow_up import month_name

# A month, or a mean weight, outside these shares of the usual one asks for a second look.
USUAL = (0.6, 1.5)
# With fewer other months than this, the usual month is a twelfth of what was agreed.
FEWEST_MONTHS = 3
FEWEST_CASES_FOR_A_MEAN = 20
# A line's own mean weight varies far more.
LINE_FACTOR, FEWEST_CASES_OF_A_LINE = 4, 5


class Change(NamedTuple):
    name: str
    before: Figures | None
    after: Figures | None


@dataclass(frozen=True)
class Month:
    """A draft, or a version that was sent."""

    record: MonthFigures
    placed: Placed
    unreported: list[str]
    inpatient: Figures
    other_cases: int
    outside_cases: int


def month_of(agreed: Agreed, record: MonthFigures) -> Month:
    entries = loaded(record.entries)
    placed = agreed.place(entries)
    inpatient = agreed.inpatient(placed.lines)
    others = summed(placed.lines.values()).cases - inpatient.cases
    outside = summed(placed.outside.values()).cases
    unreported = getattr(record, "unreported", None)
    unreported = agreed.unreported(entries) if unreported is None else unreported
    return Month(
        record, placed, [code for code in unreported if code in agreed.lines], inpatient, others, outside
    )


def lines_of(agreed: Agreed, month: Month) -> dict[tuple[str, str], Figures | None]:
    """By code and name: every line, None if it was not reported; then what lies outside the contract."""
    known = dict.fromkeys(agreed.lines, Figures()) | dict.fromkeys(month.unreported) | month.placed.lines
    lines = {(code, agreed.lines[code].name): figures for code, figures in known.items()}
    label = _("%(code)s (outside the contract)")
    return lines | {("", label % {"code": code}): it for code, it in month.placed.outside.items()}


def changes(agreed: Agreed, before: Month, after: Month) -> list[Change]:
    old, new = lines_of(agreed, before), lines_of(agreed, after)
    pairs = ((key[1], old.get(key, Figures()), new.get(key, Figures())) for key in old | new)
    return [Change(*pair) for pair in pairs if pair[1] != pair[2]]


def doubts(agreed: Agreed, year: int, month: Month, months: Mapping[int, Month]) -> list[str]:
    """Reasons for a second look. `months` are those sent, as one file's drafts would vouch for each other."""
    number, found = month.record.month, oddities(agreed, month, months)
    if number > months_over(year):
        text = _("%(month)s has not ended, but it will count as a whole month until you send it again.")
        found.append(text % {"month": month_name(number).capitalize()})
    return found


def oddities(agreed: Agreed, month: Month, months: Mapping[int, Month]) -> list[str]:
    """What is unusual in a month's figures, beside the year's other months and the contract."""
    others = [other for key, other in months.items() if key != month.record.month]
    return [*_of_size(agreed, month, others), *_of_weight(agreed, month), *_of_no_weight(agreed, month)]


def _of_size(agreed: Agreed, month: Month, others: list[Month]) -> Iterator[str]:
    services = defaultdict(list)
    for code, line in agreed.lines.items():
        if line.is_inpatient:
            services[line.service].append(code)
    inpatient = [code for codes in services.values() for code in codes]
    if inpatient[0] in month.unreported:
        yield _("There are no discharges in this return.")

    def unusual(groups: Iterable[tuple[str, list[str]]]) -> list[str]:
        return [text for name, codes in groups if (text := _size(agreed, month, others, name, codes))]

    by_service = ((agreed.services[code], codes) for code, codes in services.items())
    yield from unusual([(_("Discharges"), inpatient)]) or unusual(by_service)
    yield from unusual((line.name, [code]) for code, line in agreed.lines.items() if not line.is_inpatient)


def _size(agreed: Agreed, month: Month, others: list[Month], name: str, codes: list[str]) -> str:
    cases = _cases(month, codes)
    sizes = [size for other in others if (size := _cases(other, codes)) is not None]
    contracted = sum(agreed.lines[code].cases for code in codes) / 12
    usual = median(sizes) if len(sizes) >= FEWEST_MONTHS else contracted
    if cases is None or _is_usual(cases, usual) or abs(cases - usual) <= 3 * math.sqrt(usual + 1):
        return ""
    figures = {"name": name, "cases": formatting.number(cases), "usual": formatting.number(usual)}
    text = _("%(name)s: %(cases)s, where a usual month has about %(usual)s.") % figures
    hint = _("Check that these are the month's own figures, and not the year's so far.")
    return f"{text} {hint}" if cases > usual and month.record.month > 1 else text


def _cases(month: Month, codes: list[str]) -> int | None:
    if codes[0] in month.unreported:
        return None
    return sum(month.placed.lines[code].cases for code in codes if code in month.placed.lines)


def _of_weight(agreed: Agreed, month: Month) -> Iterator[str]:
    """Typing each line's mean weight, in place of its sum, is the likely slip."""
    done, lines = month.inpatient, month.placed.lines
    expected = sum(figures.cases * agreed.lines[code].mean_weight for code, figures in lines.items())
    if done.cases >= FEWEST_CASES_FOR_A_MEAN and not _is_usual(float(done.weight), float(expected)):
        means = (formatting.number(weight / done.cases, 2) for weight in (done.weight, expected))
        text = _("The mean weight is %(mean)s, where the contract expects %(agreed)s for these lines.")
        yield text % dict(zip(("mean", "agreed"), means, strict=True))
    elif names := [line.name for code, it in lines.items() if _is_slip(line := agreed.lines[code], it)]:
        text = _(
            "In some lines the weight units are far from their cases times the agreed weight: %(lines)s."
        )
        yield text % {"lines": line_names(names)}


def _is_slip(line: Line, done: Figures) -> bool:
    """One line hardly moves the hospital's mean, and still moves much money."""
    expected = done.cases * line.mean_weight
    is_far = not expected / LINE_FACTOR <= done.weight <= expected * LINE_FACTOR
    return line.by_weight and done.cases >= FEWEST_CASES_OF_A_LINE and bool(done.weight) and is_far


def _of_no_weight(agreed: Agreed, month: Month) -> Iterator[str]:
    """A zero typed for a weight that is not known yet. In a few lines it hardly moves the mean."""
    lines = ((agreed.lines[code], figures) for code, figures in month.placed.lines.items())
    if names := [line.name for line, done in lines if line.by_weight and done.cases and not done.weight]:
        text = _("Some lines have discharges with a weight of zero, which earn nothing: %(lines)s.")
        yield text % {"lines": line_names(names)}


def _is_usual(figure: float, usual: float) -> bool:
    return USUAL[0] * usual <= figure <= USUAL[1] * usual
