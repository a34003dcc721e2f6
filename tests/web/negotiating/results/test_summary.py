import pytest
from django.utils import translation
from lxml import html

import optimizer
from negotiation.web.negotiating.results import answers, curve, drawings, section
from negotiation.web.negotiating.results.plan import Plan
from tests.cast import EXAMPLES, example


def plan_of(document, inherited=0):
    scenario = optimizer.Scenario.from_dict(document)
    return Plan(scenario.to_dict(), optimizer.solve(scenario).to_dict(), [{}] * inherited)


def said(document, slot="summary", **options):
    return " ".join(html.fromstring(section.slots(plan_of(document, **options))[slot]).text_content().split())


def test_an_even_cut_is_told_with_its_cause():
    total = plan_of(example()).total
    assert said(example()) == (
        f"The plan costs {total:,} €, which is {19_152_420 - total:,} € under the budget. "
        "Every line falls short alike, by about 4.7% of its target. "
        "The budget does not cover every target."
    )


@pytest.mark.parametrize(
    ("document", "sentence"),
    [
        (
            example() | {"weights": {"activity": 1}},
            "over the budget. Every line meets its target. The budget has no lock",
        ),
        (example(budget=20_500_000), "The targets cost less than the budget"),
        (example("district-ward-full"), "There are no beds to spare in Planta 1."),
        (example("district-paper"), "Solved with the article's method as printed."),
        (example("district-three-locks"), "Solved in order of priority: first the locks (Budget, "),
        (example("district-infeasible"), "Planta 1 needs 12,717 bed-days and has 10,950"),
    ],
)
def test_the_first_sentences_say_why(document, sentence):
    assert sentence in said(document)


def test_uneven_cuts_are_told_by_the_typical_one_and_the_deepest():
    plan = plan_of(example("district-ward-full"))
    gaps = sorted(-line["deviation"] for line in plan.sheet["lines"])
    sentence = f"17 lines fall short of their targets, typically by {gaps[8]:.1%}, and most of all Med"
    assert sentence in said(plan.scenario)


def test_a_target_beyond_its_maximum_is_named():
    document = example()
    document["lines"][-1]["target"] = 900
    assert "outside the minimum and the maximum in Parto." in said(document)


def test_a_missed_lock_says_whose_it_is_and_by_how_much():
    document = example(budget=17_000_000) | {"locks": [{"goal": "budget", "priority": 1, "sense": "at_most"}]}
    miss = plan_of(document).total - 17_000_000
    assert f"misses a lock by {miss:,} €. Budget must be at most 17,000,000.00 €" in said(document)
    assert f"misses a lock of the Administration by {miss:,} €." in said(document, inherited=1)


def test_a_narrow_miss_never_reads_as_the_goal_itself():
    document = example() | {"weights": {"activity": 1}}
    reached = plan_of(document).result["plan"]["mean_stay"]
    document["goals"]["mean_stay"] = round(reached - 0.0004, 4)
    assert f"{reached:.4f} days" in said(document, "sheet")


def test_the_contracts_rows_add_up_to_its_total():
    table = html.fromstring(section.slots(plan_of(example("district-whole-activity")))["contract"])
    cents = [
        int(cell.replace(",", "").replace(".", "")) for cell in table.xpath("//tr[@class='']/td[3]/text()")
    ]
    assert len(cents) == 11
    assert table.xpath("//tfoot//td/text()") == [f"{sum(cents) / 100:,.2f}"]


def test_many_lines_are_drawn_as_a_profile_and_all_listed():
    plan = plan_of(example("temple-by-drg"))
    chart = drawings.deviations(plan)
    assert len(chart.drawing) < 20_000
    assert len(html.fromstring(section.slots(plan)["lines"]).xpath("//tbody")) == 686


def awkward_scenarios():
    line = {"code": "A", "service": "S", "kind": "medical", "mean_weight": 0, "mean_stay": 0}
    bare = example() | {"wards": [], "services": [{"code": "S"}], "goals": {"budget": "1"}}
    closed = bare | {
        "lines": [
            line | {"target": 5, "min": 0, "max": 0},
            line | {"code": "B", "target": 0, "min": 0, "max": 0},
        ],
        "wards": [{"code": "W", "beds": 0}],
        "resources": [{"code": "R", "available": 0}],
        "goals": {"budget": "1", "mean_weight": 1, "mean_stay": 1},
        "locks": [{"goal": "mean_stay", "priority": 1}, {"goal": "activity", "of": "A", "priority": 1}],
    }
    all_locked = example(budget=18_500_000)
    all_locked["locks"] = [{"goal": "budget", "priority": 1}] + [
        {"goal": "activity", "of": line["code"], "priority": 2} for line in all_locked["lines"]
    ]
    return {
        "fixed": bare | {"lines": [line | {"target": 1, "min": 1, "max": 1}]},
        "closed": closed,
        "all-locked": all_locked,
    }


SCENARIOS = {
    path.stem: example(path.stem) for path in sorted(EXAMPLES.glob("district*.json"))
} | awkward_scenarios()


@pytest.mark.parametrize("name", SCENARIOS)
def test_every_kind_of_plan_is_put_in_spanish_with_its_analyses(name):
    plan, reader = plan_of(SCENARIOS[name]), answers.Reader("apply", ())
    scenario = optimizer.Scenario.from_dict(plan.scenario)
    with translation.override("es"):
        parts = [
            *section.slots(plan).values(),
            answers.what_it_would_take(plan, optimizer.what_it_would_take(scenario), reader, {}),
            answers.why(plan, optimizer.why(scenario))["limits"],
            [
                str(chart)
                for *_, chart in curve.trade_off(optimizer.trade_off_curve(scenario)["points"], reader).get(
                    "charts", []
                )
            ],
        ]
    assert "plan" in section.slots(plan)["summary"]
    for text in map(str, parts):
        assert not any(stray in text for stray in ("%(", "nan%", "NaN", ">None<", " the "))
