from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from negotiation.wording import verdicts
from negotiation.wording.wards import describe_risk


def row(goal, sense, wanted, reached, met, **more):
    return {"goal": goal, "sense": sense, "wanted": wanted, "reached": reached, "met": met, **more}


def printed(entry):
    texts = [verdicts.wanted(entry), verdicts.reached(entry), verdicts.difference(entry)]
    return [*(text.replace("\u00a0", " ") for text in texts), *verdicts.verdict(entry)]


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        (
            row("mean_stay", "at_most", 4.7059, 4.707, False),
            ["at most 4.7059 days", "4.7070 days", "+0.0011 days", "Above", ""],
        ),
        (
            row("mean_stay", "at_most", 4.7059, 4.70589, True),
            ["at most 4.7059 days", "4.7059 days", "", "Met", "good"],
        ),
        (
            row("mean_weight", "at_least", 1.2, 1.199998, False, priority=1),
            ["at least 1.20", "1.199998", "−0.000002", "Missed", "bad"],
        ),
        (
            row("mean_weight", "at_least", 1.2345, 1.234496, False),
            ["at least 1.2345", "1.2345", "", "Met", "good"],
        ),
        (
            row("mean_stay", "at_most", 4.7, 4.700004, False),
            ["at most 4.70 days", "4.70 days", "", "Met", "good"],
        ),
        (
            row("mean_weight", "at_least", 1.2345, 1.2344, False),
            ["at least 1.2345", "1.2344", "−0.0001", "Below", ""],
        ),
        (
            row("budget", "exactly", "18500000", "18000000.00", False),
            ["18,500,000.00 €", "18,000,000.00 €", "−500,000.00 €", "Within", "good"],
        ),
        (
            row("budget", "exactly", "18500000", "18500000.01", False),
            ["18,500,000.00 €", "18,500,000.01 €", "+0.01 €", "Above", "warn"],
        ),
        (row("mean_stay", "at_most", 4, None, True), ["at most 4.00 days", "—", "", "—", ""]),
    ],
)
def test_a_verdict_agrees_with_its_figures(entry, expected):
    assert printed(entry) == expected


@settings(derandomize=True, deadline=None)
@given(st.integers(1, 10**5), st.integers(0, 4), st.integers(-999, 999), st.integers(3, 9))
def test_the_printed_figure_is_on_the_side_of_the_level_that_the_verdict_says(digits, places, gap, scale):
    level = 1 + Decimal(digits).scaleb(-places)
    reached = level + Decimal(gap).scaleb(-scale)
    goal = row("mean_stay", "at_most", float(level), float(reached), gap <= 0)
    for entry, is_met in ((goal | {"priority": 1}, gap <= 0), (goal, reached - level < Decimal("0.00005"))):
        figure = Decimal(verdicts.reached(entry).removesuffix(" days").replace(",", ""))
        assert (figure <= level) == (verdicts.verdict(entry).text == "Met") == is_met


def test_a_lock_met_off_its_exact_level_says_why():
    lock = row("budget", "exactly", "18500000", "18495000.00", True, priority=1)
    assert "difference of 5,000.00\u00a0€ is less than one case" in verdicts.allowance(lock)
    for other in ({"reached": "18500000.00"}, {"sense": "at_most"}, {"met": False}):
        assert verdicts.allowance(lock | other) == ""


@pytest.mark.parametrize(
    ("risk", "words"),
    [
        (0.086, "about 9 admissions in"),
        ("0.0051", "about 1 admission in"),
        (0.004, "fewer than 1 admission in"),
    ],
)
def test_a_risk_is_put_in_words(risk, words):
    assert describe_risk(risk) == f"{words} 100 will find it full"
