import json
import math

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from benchmarks import forecast as benchmark
from optimizer import InvalidScenario, forecast
from optimizer.forecasting.result import range_of_sum
from tests.optimizer.scenarios import EXAMPLES
from tests.sheets.support import PUBLISHED

SUMMER_DIP = [1000, 1000, 1000, 1000, 1000, 1000, 700, 400, 900, 1000, 1000, 1000]


def document(*series):
    return {"format": 1, "year": 2026, "series": [{"code": f"S{n}", **one} for n, one in enumerate(series)]}


def one(months, **history):
    return forecast(document({"months": months, "history": {k[1:]: v for k, v in history.items()}}))[
        "series"
    ][0]


def test_the_targets_are_met_on_real_hospitals():
    path = PUBLISHED.parent / "year" / "pt_monthly_discharges.json"
    if not path.exists():
        pytest.skip(
            "needs the Portuguese hospitals' discharges, which are not ours to ship, in ../shared/year"
        )
    cases = benchmark.cases_of(json.loads(path.read_text()))

    score = benchmark.score(cases, benchmark.alone)

    assert round(benchmark.score(cases, benchmark.straight_line).error, 2) == 3.75
    assert score.error <= 2.4
    assert score.pandemic_error <= 6.5
    assert 75 <= score.held_in_all_years <= score.held <= 85
    for harder in (benchmark.without_history(cases), benchmark.thinned(cases, draws=1)):
        assert 75 <= benchmark.score(harder, benchmark.alone).held <= 85


def test_any_series_keeps_its_known_months_and_has_an_ordered_range():
    random = np.random.default_rng(0)

    def months(count, size):
        return [None if random.random() < 0.15 else int(random.poisson(size)) for _ in range(count)]

    sizes = random.choice([0, 0.1, 3, 200, 1e9], (400, 2))
    given = [
        {
            "months": months(random.integers(13), now),
            "history": {str(year): months(12, before) for year in range(2020, 2026) if random.random() < 0.4},
        }
        for now, before in sizes
    ]

    for series, result in zip(given, forecast(document(*given))["series"], strict=True):
        known = {month: figure for month, figure in enumerate(series["months"]) if figure is not None}
        assert all(result["months"][month] == figure for month, figure in known.items())
        assert min(result["months"]) >= 0
        assert sum(known.values()) == result["done"] <= result["low"] <= result["total"] <= result["high"]
        assert result["total"] == pytest.approx(sum(result["months"]))
        assert math.isfinite(result["high"])
        assert sum(result["seasons"]) == pytest.approx(1)


def test_a_whole_year_has_no_range():
    result = one(SUMMER_DIP, y2025=[5] * 12)

    assert result["low"] == result["total"] == result["high"] == 11000


def test_a_missing_month_is_estimated_and_widens_the_range():
    whole, holed = one([100] * 6), one([100, None, 100, 100, 100, 100])

    assert holed["months"][1] == pytest.approx(100, rel=0.1)
    assert holed["high"] - holed["low"] > whole["high"] - whole["low"]


def test_a_thin_line_borrows_the_seasons_of_the_others():
    large = {"months": SUMMER_DIP[:3], "history": dict.fromkeys(("2024", "2025"), SUMMER_DIP)}
    thin = {"months": [4, 4, 4], "history": {"2025": [4, 3, 5, 4, 2, 4, 5, 6, 4, 3, 4, 4]}}

    _, borrowing = forecast(document(large, thin))["series"]

    assert borrowing["months"][7] < 0.6 * borrowing["months"][9]
    assert one(thin["months"], y2025=thin["history"]["2025"])["months"][7] > 3


@pytest.mark.parametrize("last_year", [0, 10, 3000])
def test_a_line_that_changed_its_size_follows_this_year(last_year):
    assert one([300] * 3, y2025=[last_year] * 12)["total"] == pytest.approx(3600, rel=0.1)


def test_a_line_with_no_case_yet_may_still_have_some():
    result = one([0, 0, 0])

    assert (result["total"], result["low"]) == (0, 0)
    assert result["high"] > 1


def test_with_no_month_yet_the_past_years_give_the_forecast():
    assert one([], y2025=SUMMER_DIP)["total"] == pytest.approx(11000, rel=0.03)
    assert one([])["high"] == 0
    assert forecast(document()) == {"series": []}


def test_the_range_of_a_sum_is_that_of_the_same_cases_as_one_series():
    lines = forecast(document(*[{"months": [10] * 4}] * 50))["series"]
    whole = one([500] * 4)

    total, low, high = range_of_sum((line, 2.0) for line in lines)

    assert total == pytest.approx(2 * whole["total"], rel=0.02)
    assert high - low == pytest.approx(2 * (whole["high"] - whole["low"]), rel=0.15)
    assert high - low < sum(2 * (line["high"] - line["low"]) for line in lines) / 2


@pytest.mark.parametrize(
    ("series", "path", "code"),
    [
        ({}, "months", "required"),
        ({"months": [1] * 13}, "months", "too_many"),
        ({"months": [1, -1]}, "months[1]", "negative"),
        ({"months": [1, math.nan]}, "months[1]", "not_finite"),
        ({"months": [10**400]}, "months[0]", "too_large"),
        ({"months": [True]}, "months[0]", "not_a_number"),
        ({"months": ["3"]}, "months[0]", "not_a_number"),
        ({"months": [], "history": []}, "history", "not_an_object"),
        ({"months": [], "history": {"2026": [1] * 12}}, "history.2026", "not_a_year"),
        ({"months": [], "history": {"last": [1] * 12}}, "history.last", "not_a_year"),
        ({"months": [], "history": {"2025": [1] * 11}}, "history.2025", "not_twelve_months"),
        ({"months": [], "history": {"2025": None}}, "history.2025", "not_a_list"),
        ({"months": [], "history": {"2001": [-1] + [1] * 11}}, "history.2001[0]", "negative"),
        ({"months": [], "code": "S0"}, "code", "repeated_code"),
    ],
)
def test_a_fault_is_refused_by_its_path(series, path, code):
    with pytest.raises(InvalidScenario) as refusal:
        forecast(document({"months": [1]}, series))

    assert [(error.path, error.code) for error in refusal.value.errors] == [(f"series[1].{path}", code)]
    assert str(refusal.value).startswith(f"series[1].{path}")


def test_the_command_prints_a_table_or_the_result(capsys):
    path = EXAMPLES / "forecast" / "district.json"
    result = forecast(json.loads(path.read_text()))

    call_command("forecast", path, "--json")
    assert json.loads(capsys.readouterr().out) == result

    call_command("forecast", path)
    assert f"MIR-M 1,118 {result['series'][0]['total']:,.0f}" in " ".join(capsys.readouterr().out.split())


def test_the_command_refuses_a_scenario_with_2():
    with pytest.raises(CommandError, match="year: is required") as refusal:
        call_command("forecast", EXAMPLES / "district.json")

    assert refusal.value.returncode == 2


@pytest.mark.parametrize("years", [1, 3])
@pytest.mark.parametrize("known", [0, 3, 6, 9, 10])
@pytest.mark.parametrize(
    "usual", [[0] * 9 + [2000, 3000, 1000], [50] * 9 + [2000, 3000, 1000], [0] * 6 + [200, 200] + [0] * 4]
)
def test_a_campaign_is_still_to_come_in_its_own_months(usual, known, years):
    found = one(usual[:known], **{f"y{2025 - ago}": usual for ago in range(years)})

    assert found["total"] == pytest.approx(sum(usual), rel=0.05)
    assert found["low"] <= sum(usual) <= found["high"]


def test_a_few_cases_off_season_do_not_swell_a_campaign():
    usual = [0] * 9 + [2000, 3000, 1000]

    assert one([0] * 8 + [12], y2025=usual, y2024=usual)["total"] == pytest.approx(6000, rel=0.05)


@pytest.mark.parametrize(
    ("last_year", "month", "total"),
    [([0] * 6 + [100] * 6, 100, (1000, 2000)), ([100] * 6 + [0] * 6, 0, (0, 60))],
)
def test_a_line_that_opened_or_closed_last_year_is_no_campaign(last_year, month, total):
    assert total[0] <= one([month] * 3, y2025=last_year)["total"] <= total[1]
