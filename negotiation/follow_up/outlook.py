"""Where the year will end, against the contract in force: by line, service and row, and in money."""

import calendar
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import optimizer
from negotiation.follow_up.agreed import Line
from negotiation.follow_up.figures import MONTHS, Figures, summed
from negotiation.follow_up.tally import Tally
from optimizer.forecasting.result import EIGHT_IN_TEN, range_of_sum
from optimizer.money import ZERO, to_cents

# Line code -> year -> its twelve monthly cases.
History = Mapping[str, Mapping[int, Sequence[int | None]]]
# The agreed mean weight counts as this many cases, so that one heavy case does not set a small line's pace.
CASES_OF_THE_AGREED_WEIGHT = 10


@dataclass(frozen=True)
class Progress:
    agreed: Decimal
    # The agreed figure's share for the months that are in.
    expected: Decimal
    done: Decimal
    forecast: Decimal
    low: Decimal
    high: Decimal
    # "under" or "over", where the gap is beyond both the range and chance.
    flag: str

    @property
    def gap(self) -> Decimal:
        return self.forecast - self.agreed

    @property
    def relative_gap(self) -> Decimal | None:
        return self.gap / self.agreed if self.agreed else None


@dataclass(frozen=True)
class Group(Progress):
    """A line or a service, in cases."""

    code: str
    name: str
    planned: Figures
    so_far: Figures
    money_gap: Decimal
    lines: list["Group"]


@dataclass(frozen=True)
class Row(Progress):
    """A row of the contract, in its units."""

    contracted: dict[str, Any]
    price: Decimal
    # Of the gap in money, the part that comes from more or fewer cases.
    by_cases: Decimal

    @property
    def section(self) -> str:
        return self.contracted["section"]

    @property
    def kind(self) -> str:
        return self.contracted["kind"]

    @property
    def code(self) -> str | None:
        return self.contracted["code"]

    @property
    def name(self) -> str:
        return self.contracted["name"]

    def worth(self, figure: str) -> Decimal:
        return to_cents(self.price * getattr(self, figure))

    @property
    def money_gap(self) -> Decimal:
        return self.worth("forecast") - self.worth("agreed")

    @property
    def by_weight(self) -> Decimal:
        return self.money_gap - self.by_cases


class Ward(NamedTuple):
    name: str
    beds: Decimal
    planned: Decimal
    so_far: Decimal


class Point(NamedTuple):
    """Money from January to the end of a month.

    `done` stops at the first month that is not in. Lines that came with no figure count in it as estimated.
    """

    agreed: Decimal
    done: Decimal | None
    forecast: Decimal
    low: Decimal
    high: Decimal


@dataclass(frozen=True)
class _Course:
    """One line's year."""

    line: Line
    months: list[Figures | None]
    done: Figures
    series: dict[str, Any]
    # The cases that each month with no figures is expected to add.
    estimated: list[float]

    @cached_property
    def share_in(self) -> float:
        return sum(share for share, known in zip(self.series["seasons"], self.months, strict=True) if known)

    @cached_property
    def coming_weight(self) -> float:
        done, prior = self.done, CASES_OF_THE_AGREED_WEIGHT
        weight = done.weight - done.provisional_weight + prior * self.line.mean_weight
        return max(float(weight), 0.0) / (done.cases - done.provisional + prior)

    @cached_property
    def to_come(self) -> float:
        """Lines that are paid by the case are forecast in whole cases."""
        return sum(self.estimated) if self.line.by_weight else round(sum(self.estimated))


class _Measure(NamedTuple):
    """How a line counts: what some figures of it come to, and what a case still to come will."""

    of: Callable[[Line, Figures], Decimal]
    per_case: Callable[[_Course], float]


_CASES = _Measure(lambda line, figures: Decimal(figures.cases), lambda course: 1.0)
_UNITS = _Measure(
    lambda line, figures: figures.weight if line.by_weight else Decimal(figures.cases),
    lambda course: course.coming_weight if course.line.by_weight else 1.0,
)
_MONEY = _Measure(
    lambda line, figures: line.price * _UNITS.of(line, figures),
    lambda course: float(course.line.price) * _UNITS.per_case(course),
)


class Outlook:
    def __init__(self, tally: Tally, history: History) -> None:
        self.tally, self.agreed = tally, tally.agreed
        self._courses = _courses(tally, history)

    @cached_property
    def lines(self) -> list[Group]:
        return [_group(course.line.code, course.line.name, [course], [course]) for course in self._courses]

    @cached_property
    def services(self) -> list[Group]:
        """In discharges, each with all its lines."""
        courses, lines = defaultdict(list), defaultdict(list)
        for course, line in zip(self._courses, self.lines, strict=True):
            courses[course.line.service].append(course)
            lines[course.line.service].append(line)
        return [
            _group(code, name, _inpatient(courses[code]), courses[code], lines[code])
            for code, name in self.agreed.services.items()
            if code in courses
        ]

    @cached_property
    def discharges(self) -> Group:
        return _group("", "", _inpatient(self._courses), self._courses)

    @cached_property
    def rows(self) -> list[Row]:
        """Lump sums are left out."""
        courses = defaultdict(list)
        for course in self._courses:
            courses[course.line.kind, None if course.line.by_weight else course.line.code].append(course)
        paid_by_unit = (row for row in self.agreed.rows if row["section"] != "fixed")
        return [_row(row, courses[row["kind"], row["code"]]) for row in paid_by_unit]

    @cached_property
    def fixed(self) -> Decimal:
        return sum((Decimal(row["amount"]) for row in self.agreed.rows if row["section"] == "fixed"), ZERO)

    @property
    def fixed_so_far(self) -> Decimal:
        return to_cents(self.fixed * len(self.tally.months_in) / 12)

    @cached_property
    def money(self) -> Progress:
        """Activity at the agreed prices, and the lump sums: before the settlement's rules."""
        expected, done, forecast = (
            sum((row.worth(figure) for row in self.rows), ZERO) for figure in ("expected", "done", "forecast")
        )
        spread = _progress(self._courses, _MONEY, 2)
        low = max(forecast - (spread.forecast - spread.low), done) + self.fixed
        high = forecast + (spread.high - spread.forecast) + self.fixed
        so_far = self.fixed_so_far
        return Progress(
            self.agreed.total, expected + so_far, done + so_far, forecast + self.fixed, low, high, spread.flag
        )

    @property
    def gap(self) -> Decimal:
        return self.money.gap

    @property
    def by_cases(self) -> Decimal:
        return sum((row.by_cases for row in self.rows), ZERO)

    @property
    def by_weight(self) -> Decimal:
        return self.gap - self.by_cases

    @cached_property
    def wards(self) -> list[Ward]:
        """Occupancy as planned for the year, and in the months that are in."""
        year, lines = self.tally.year, defaultdict(list)
        for course in _inpatient(self._courses):
            lines[self.agreed.ward_of[course.line.service]].append(course)
        days_in = sum(calendar.monthrange(year, month)[1] for month in self.tally.months_in)
        share_in, wards = Decimal(days_in) / (365 + calendar.isleap(year)), []
        for ward in self.agreed.wards:
            beds, courses = Decimal(str(ward["beds"])), lines[ward["code"]]
            if days_in and (bed_days := beds * Decimal(str(ward.get("days") or 365))):
                planned = sum(course.line.planned.stays for course in courses) / bed_days
                so_far = sum(course.done.stays for course in courses) / (bed_days * share_in)
                wards.append(Ward(ward.get("name") or ward["code"], beds, planned, so_far))
        return wards

    @cached_property
    def path(self) -> list[Point]:
        """The range widens with the part of the year that is estimated."""
        agreed, done, estimated = ([0.0] * 12 for _ in range(3))
        for course in self._courses:
            planned, per_case = float(_MONEY.of(course.line, course.line.planned)), _MONEY.per_case(course)
            for index, figures in enumerate(course.months):
                agreed[index] += planned * course.series["seasons"][index]
                done[index] += float(_MONEY.of(course.line, figures)) if figures else 0.0
                estimated[index] += per_case * course.estimated[index]
        money, fixed, points = self.money, self.fixed, []
        activity_done = money.done - self.fixed_so_far
        for month, *shares in zip(MONTHS, *map(_running_shares, (agreed, done, estimated)), strict=True):
            known = fixed * month / 12 + activity_done * shares[1]
            forecast, low, high = (
                to_cents(known + (end - fixed - activity_done) * shares[2])
                for end in (money.forecast, money.low, money.high)
            )
            unbroken = self.tally.months_in[:month] == list(MONTHS[:month])
            planned_so_far = to_cents(fixed * month / 12 + (money.agreed - fixed) * shares[0])
            points.append(Point(planned_so_far, forecast if unbroken else None, forecast, low, high))
        return points


def _courses(tally: Tally, history: History) -> list[_Course]:
    months = {code: tally.months_of(code) for code in tally.agreed.lines}
    series = [
        {
            "code": str(index),
            "months": [figures.cases if figures else None for figures in known],
            "history": {str(year): list(cases) for year, cases in history.get(code, {}).items()},
        }
        for index, (code, known) in enumerate(months.items())
    ]
    results = optimizer.forecast({"format": 1, "year": tally.year, "series": series})["series"]
    return [
        _course(tally, line, months[line.code], result)
        for line, result in zip(tally.agreed.lines.values(), results, strict=True)
    ]


def _course(tally: Tally, line: Line, months: list[Figures | None], series: dict[str, Any]) -> _Course:
    certain = series | {"chance": 0.0, "drift": 0.0}
    if tally.complete:
        # What was never reported is not paid, so it is no longer estimated.
        return _Course(line, months, tally.done[line.code], certain, [0.0] * 12)
    if not any(months):
        return _Course(line, months, Figures(), certain, [line.cases * share for share in series["seasons"]])
    estimated = [0.0 if known else cases for known, cases in zip(months, series["months"], strict=True)]
    return _Course(line, months, tally.done[line.code], series, estimated)


def _inpatient(courses: Iterable[_Course]) -> list[_Course]:
    return [course for course in courses if course.line.is_inpatient]


def _rounded(figure: Decimal | float, places: int) -> Decimal:
    return to_cents(Decimal(figure)) if places else Decimal(math.floor(float(figure) + 0.5))


def _progress(courses: Sequence[_Course], measure: _Measure, places: int) -> Progress:
    planned = [measure.of(course.line, course.line.planned) for course in courses]
    per_case = [measure.per_case(course) for course in courses]
    agreed = sum(planned, ZERO)
    expected = sum(float(whole) * course.share_in for whole, course in zip(planned, courses, strict=True))
    done = sum((measure.of(course.line, course.done) for course in courses), ZERO)
    forecast = done + Decimal(sum(each * c.to_come for each, c in zip(per_case, courses, strict=True)))
    spread = range_of_sum(zip((course.series for course in courses), per_case, strict=True))
    margin = Decimal(spread.high - spread.total)
    agreed, *figures, forecast, low, high = (
        _rounded(figure, places)
        for figure in (agreed, expected, done, forecast, max(forecast - margin, done), forecast + margin)
    )
    # The range closes as the year ends, yet 18 cases out of 20 is still only chance.
    variance = sum(each**2 * max(c.line.cases, 1) for each, c in zip(per_case, courses, strict=True))
    stands_out = not low <= agreed <= high and abs(forecast - agreed) > EIGHT_IN_TEN * math.sqrt(variance)
    flag = "" if not stands_out else "under" if forecast < agreed else "over"
    return Progress(agreed, figures[0], figures[1], forecast, low, high, flag)


def _group(
    code: str, name: str, counted: list[_Course], paid: list[_Course], lines: Sequence[Group] = ()
) -> Group:
    money_gap = sum(
        _MONEY.of(c.line, c.done)
        - _MONEY.of(c.line, c.line.planned)
        + Decimal(_MONEY.per_case(c) * c.to_come)
        for c in paid
    )
    return Group(
        **vars(_progress(counted, _CASES, 0)),
        code=code,
        name=name,
        planned=summed(course.line.planned for course in counted),
        so_far=summed(course.done for course in counted),
        money_gap=to_cents(Decimal(money_gap)),
        lines=list(lines),
    )


def _row(contracted: dict[str, Any], courses: list[_Course]) -> Row:
    by_weight, price = contracted["section"] == "weight", Decimal(contracted["price"])
    units = _progress(courses, _UNITS, 2 if by_weight else 0)
    by_cases = to_cents(price * units.forecast) - to_cents(price * units.agreed)
    if by_weight and (agreed_cases := sum(course.line.cases for course in courses)):
        cases = sum(course.done.cases + Decimal(course.to_come) for course in courses)
        by_cases = to_cents(price * units.agreed * (cases - agreed_cases) / agreed_cases)
    return Row(**vars(units), contracted=contracted, price=price, by_cases=by_cases)


def _running_shares(months: list[float]) -> list[Decimal]:
    running = list(accumulate(months))
    return [Decimal(part / running[-1]) if running[-1] else ZERO for part in running]
