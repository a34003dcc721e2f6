"""How well and how fast `optimizer.forecast` forecasts. docs/performance.md gives the method.

Run from the project's root: python -m benchmarks.forecast pt_monthly_discharges.json
"""

import argparse
import json
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.solve import scenario
from optimizer import Scenario, forecast, solve
from optimizer.forecasting.result import Range, range_of_sum

CUTS = (3, 6, 9)
PANDEMIC = (2020, 2021)
THIN_CASES = 50
LINES = 5000


class Case(NamedTuple):
    """One series in one year, with the unbroken run of years before it."""

    hospital: str
    year: int
    months: list[int]
    history: dict[str, list[int]]


# Each case's total and range, when so many months are known.
Method = Callable[[list[Case], int], list[Range]]


def cases_of(series: list[dict[str, Any]]) -> list[Case]:
    cases = []
    for entry in series:
        run: dict[str, list[int]] = {}
        for year, months in sorted(entry["years"].items()):
            if str(int(year) - 1) in run:
                cases.append(Case(entry["hospital"], int(year), months, run))
            else:
                run = {}
            run = run | {year: months}
    return cases


def halves(series: list[dict[str, Any]]) -> tuple[list[Case], list[Case]]:
    """The hospitals that the model was tuned on, every other one by name, and the rest."""
    tuning, cases = set(sorted({entry["hospital"] for entry in series})[::2]), cases_of(series)
    return [c for c in cases if c.hospital in tuning], [c for c in cases if c.hospital not in tuning]


def without_history(cases: list[Case]) -> list[Case]:
    return [case._replace(history={}) for case in cases]


def thinned(cases: list[Case], draws: int = 5) -> list[Case]:
    """Each discharge is kept by lot, so that a year has about 50."""
    random = np.random.default_rng(0)

    def thin(case: Case) -> Case:
        share = THIN_CASES / sum(case.history[str(case.year - 1)])
        history = {year: random.binomial(months, share).tolist() for year, months in case.history.items()}
        return case._replace(months=random.binomial(case.months, share).tolist(), history=history)

    return [thin(case) for case in cases for _ in range(draws)]


def straight_line(cases: list[Case], cut: int) -> list[Range]:
    return [Range(sum(case.months[:cut]) * 12 / cut, np.nan, np.nan) for case in cases]


def rest_of_last_year(cases: list[Case], cut: int) -> list[Range]:
    return [
        Range(sum(case.months[:cut] + case.history[str(case.year - 1)][cut:]), np.nan, np.nan)
        for case in cases
    ]


def alone(cases: list[Case], cut: int) -> list[Range]:
    return [range_of_sum([(_forecast([case], cut)[0], 1)]) for case in cases]


def with_its_hospital(cases: list[Case], cut: int) -> list[Range]:
    found = {}
    for group in by_hospital_and_year(cases):
        found.update(zip(map(id, group), _forecast(group, cut), strict=True))
    return [range_of_sum([(found[id(case)], 1)]) for case in cases]


def by_hospital_and_year(cases: list[Case]) -> list[list[Case]]:
    groups = defaultdict(list)
    for case in cases:
        groups[case.hospital, case.year].append(case)
    return list(groups.values())


def sums(cases: list[Case]) -> tuple[list[Case], Method]:
    """Each hospital's series added up, and the method that forecasts them apart and adds the forecasts."""
    groups = by_hospital_and_year(cases)
    totals = [
        group[0]._replace(months=np.sum([c.months for c in group], axis=0).tolist()) for group in groups
    ]
    return totals, lambda _, cut: [range_of_sum((s, 1) for s in _forecast(group, cut)) for group in groups]


def _forecast(cases: list[Case], cut: int) -> list[dict[str, Any]]:
    series = [
        {"code": str(index), "months": case.months[:cut], "history": case.history}
        for index, case in enumerate(cases)
    ]
    return forecast({"format": 1, "year": cases[0].year, "series": series})["series"]


class Score(NamedTuple):
    """In percent. All but the last of each kind are for the years outside the pandemic."""

    by_cut: list[float]
    error: float
    pandemic_error: float
    held: float
    held_in_all_years: float


def score(cases: list[Case], method: Method) -> Score:
    truth = np.array([sum(case.months) for case in cases])
    pandemic = np.array([case.year in PANDEMIC for case in cases])
    total, low, high = np.array([method(cases, cut) for cut in CUTS]).transpose(2, 0, 1)
    error = 100 * np.abs(total / truth - 1)
    held = np.where(np.isnan(low), np.nan, 100.0 * ((low <= truth) & (truth <= high)))
    ordinary = error[:, ~pandemic]
    return Score(
        ordinary.mean(axis=1).tolist(),
        ordinary.mean(),
        error[:, pandemic].mean(),
        held[:, ~pandemic].mean(),
        held.mean(),
    )


def print_accuracy(title: str, cases: list[Case]) -> None:
    print(f"\n{title}: {len(cases)} years. Mean absolute error, and how often the range holds, in percent\n")
    print("| | After 3 | After 6 | After 9 | Mean | Mean, 2020-21 | Range holds | With 2020-21 |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    thin = thinned(cases)
    for name, (tried, method) in {
        "Straight line": (cases, straight_line),
        "Done so far, plus the rest of last year": (cases, rest_of_last_year),
        "`forecast`, each series alone": (cases, alone),
        "`forecast`, a hospital's series together": (cases, with_its_hospital),
        "`forecast`, a hospital's sum": sums(cases),
        "`forecast`, without history": (without_history(cases), alone),
        "50 cases a year: straight line": (thin, straight_line),
        "50 cases a year: `forecast`": (thin, alone),
        "50 cases a year: `forecast`, without history": (without_history(thin), alone),
    }.items():
        by_cut, error, pandemic, *held = score(tried, method)
        cells = [f"{figure:.2f}" for figure in (*by_cut, error, pandemic)]
        print("|", " | ".join([name, *cells, *("" if np.isnan(h) else f"{h:.0f}" for h in held)]), "|")


def is_fast_enough() -> bool:
    document, random = scenario(LINES, 0), np.random.default_rng(0)
    series = [
        {
            "code": line["code"],
            "months": random.poisson(line["target"] / 12, 6).tolist(),
            "history": {
                str(year): random.poisson(line["target"] / 12, 12).tolist() for year in (2023, 2024, 2025)
            },
        }
        for line in document["lines"]
    ]
    times = [
        (
            _seconds(lambda: forecast({"format": 1, "year": 2026, "series": series})),
            _seconds(lambda: solve(Scenario.from_dict(document)).to_dict()),
        )
        for _ in range(7)
    ]
    forecasting, solving = np.median(times, axis=0)
    print(
        f"\n{len(series):,} lines with three past years: forecast in {forecasting * 1000:.0f} ms, solved in "
        f"{solving * 1000:.0f} ms, each from document to result. Ratio {forecasting / solving:.2f}, target 1."
    )
    return bool(forecasting <= solving)


def is_accurate_enough(cases: list[Case]) -> bool:
    whole = score(cases, alone)
    ranges = (whole, score(without_history(cases), alone), score(thinned(cases), alone))
    return whole.error <= 2.4 and whole.pandemic_error <= 6.5 and all(75 <= one.held <= 85 for one in ranges)


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?", help="monthly discharges; without it, only the speed")
    accurate = True
    if path := parser.parse_args().file:
        series = json.loads(path.read_text())
        print_accuracy("All the hospitals", cases_of(series))
        print_accuracy("The half that the model was not tuned on", halves(series)[1])
        accurate = is_accurate_enough(cases_of(series))
    sys.exit(0 if is_fast_enough() and accurate else 1)


if __name__ == "__main__":
    main()
