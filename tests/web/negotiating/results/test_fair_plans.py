"""What the results say of reasons, wards, weights, the ceiling and the switch of method."""

import json
from decimal import Decimal

import pytest
from django.urls import reverse
from lxml import html

import optimizer
from negotiation.models import Proposal
from negotiation.web.negotiating.results import section
from negotiation.web.negotiating.results.plan import Plan
from tests.cast import example
from tests.web.negotiating.results.test_summary import plan_of, said
from tests.web.negotiating.results.test_views import get


def fair(budget=None, name="district", **lines):
    document = example(name, budget) | {"method": "fair", "weights": {"budget": 0.6, "activity": 0.4}}
    for line in document["lines"]:
        line |= lines.get(line["code"], {})
    return document


def part(client, name, proposal, **query):
    return html.fromstring(f"<div>{get(client, name, proposal, **query).json()['html']}</div>")


def with_theatres():
    resources = [{"code": "Q", "name": "Theatres", "available": 900}]
    return fair(25_000_000, CATARATAS={"uses": {"Q": 1}}) | {"resources": resources}


def locked(goal, **levels):
    document = fair(25_000_000) | {"locks": [{"goal": goal, "priority": 1}]}
    document["goals"] |= levels
    return document


@pytest.mark.parametrize(
    ("document", "code", "sentence"),
    [
        (fair(), "MIR-M", "The budget does not cover every target."),
        (
            fair(PARTO={"importance": 3}),
            "PARTO",
            "The budget does not cover every target; being protected, it moves less.",
        ),
        (fair(25_000_000, "district-ward-full"), "MIR-M", "There are no more beds in Planta 1."),
        (with_theatres(), "CATARATAS", "“Theatres” is used to the limit."),
        (fair(25_000_000, PARTO={"target": 900}), "PARTO", "Its maximum is below its target."),
        (fair(25_000_000, PARTO={"target": 9}), "PARTO", "Its minimum is above its target."),
        (locked("mean_stay", mean_stay=3.98), "MIR-M", "Cut to meet the lock on “Mean stay”."),
        (locked("budget", budget="20500000"), "MIR-M", "Raised to spend the budget."),
    ],
)
def test_each_line_off_its_target_has_its_reason_beside_it(document, code, sentence):
    plan = plan_of(document)
    table = html.fromstring(section.slots(plan)["lines"])
    assert table.xpath(f"//tbody[@data-line='{code}']//td[@class='reason']/text()") == [sentence]
    explained = table.xpath("//tbody[.//td[@class='reason']]/@data-line")
    assert explained == [line["code"] for line in plan.sheet["lines"] if line["plan"] != line["target"]]


def test_shorter_stays_are_offered_instead_of_cuts():
    document = locked("mean_stay", mean_stay=3.98)
    share = plan_of(document).sheet["shorter_stays"]["share"]
    assert f"Stays {share:.1%} shorter" in said(document)


def test_only_a_missed_lock_is_red():
    assert "badge bad" not in section.slots(plan_of(fair()))["sheet"]
    assert said(fair(), "sheet").count("shown only as a result") == 3
    assert section.slots(plan_of(locked("mean_stay", mean_stay=1)))["sheet"].count("badge bad") == 1


def test_each_ward_has_its_risk_and_what_longer_stays_would_do():
    plan = plan_of(fair(name="district-ward-full"))
    sheet = html.fromstring(section.slots(plan)["sheet"])
    for ward in plan.sheet["wards"]:
        cells = sheet.xpath(f"//details[contains(@class, 'longer')]//tr[th='{ward['name']}']/td/text()")
        overflows = [ward["used"] * longer > ward["available"] for longer in (1.05, 1.1)]
        assert ["overflows" in cell for cell in cells[1:]] == overflows
    risk = round(100 * plan.sheet["wards"][0]["full_risk"])
    assert f"About {risk} admissions in 100 will find it full" in sheet.xpath("//svg//text/text()")
    assert "come at random" in sheet.text_content()


def test_a_result_of_the_first_release_still_shows():
    plan = plan_of(example("district-three-locks"))
    later = {"reason", "importance", "tolerance", "weighted", "full_risk", "longer_stays", "shorter_stays"}
    result = json.loads(
        json.dumps(plan.result), object_hook=lambda row: {key: row[key] for key in row.keys() - later}
    )
    slots = section.shown(Plan(plan.scenario, result))["slots"]
    assert len(html.fromstring(slots["lines"]).xpath("//tbody")) == 17
    assert "Planta 1" in slots["sheet"]
    assert "find it full" not in slots["sheet"]


def test_every_weight_says_its_range_or_why_it_has_none(client, cast):
    document = fair() | {"locks": [{"goal": "budget", "priority": 1, "sense": "at_most"}]}
    del document["goals"]["mean_weight"]
    client.force_login(cast.management)
    notes = part(client, "results_weights", cast.draft(scenario=document)).xpath("//span")
    said_of = {note.get("data-range-of"): note.text for note in notes}
    assert len(said_of) == 5
    assert said_of["mean_weight"] == "No effect here: this goal has no level."

    found = optimizer.weight_ranges(optimizer.Scenario.from_dict(fair()))["weights"][0]
    note = part(client, "results_weights", cast.draft(scenario=fair())).xpath("//span/text()")[0]
    assert note == f"The plan stays as it is from {found['from']:.0%} to {found['to']:.0%}."


def test_a_plan_over_an_unlocked_budget_gets_a_ceiling_in_one_click(client, cast):
    cast.offer()
    cast.lock("activity", 650, "exactly", of="PARTO")
    shared = cast.shared(scenario=fair() | {"weights": {"activity": 1}})
    assert shared.total > Decimal(shared.scenario["goals"]["budget"])
    client.force_login(cast.direction)
    assert 'data-part="ceiling"' in client.get(reverse("proposal", args=[shared.pk])).text
    (changes,) = part(client, "results_ceiling", shared).xpath("//@data-changes")
    client.post(reverse("results_counter", args=[shared.pk]), {"changes": changes})
    draft = Proposal.objects.get(parent=shared)
    assert draft.total <= Decimal(draft.scenario["goals"]["budget"])
    assert [lock["goal"] for lock in draft.scenario["locks"]] == ["activity", "budget"]
    assert not part(client, "results_ceiling", draft).xpath("//button")


def test_an_older_draft_shows_what_the_fair_method_would_change(client, cast):
    draft = cast.draft(scenario=example(budget=22_000_000))
    client.force_login(cast.management)
    pages = [
        client.get(reverse("workbench", args=[one.pk])).text for one in (draft, cast.draft(scenario=fair()))
    ]
    assert ['data-part="switch"' in page for page in pages] == [True, False]
    shown = part(client, "results_switch", draft)
    raised = sum(line["plan"] > line["target"] for line in draft.result["sheet"]["lines"])
    assert raised > 0
    assert shown.xpath("//tr[th='Lines over their target']/td/text()") == [str(raised), "0"]
    tried = get(client, "results_what_if", draft, changes=shown.xpath("//@data-changes")[0]).json()
    assert [cases for _, cases, *_ in tried["lines"]] == [line["target"] for line in draft.scenario["lines"]]

    infeasible = cast.draft(scenario=example("district-infeasible"))
    assert not part(client, "results_switch", infeasible).xpath("//table")


def test_protection_is_not_said_to_help_a_line_that_it_does_not():
    document = fair(25_000_000, **{"MIR-M": {"importance": 10}, "MIR-Q": {"importance": 10}})
    document["goals"]["mean_stay"], document["locks"] = 3.8, [{"goal": "mean_stay", "priority": 1}]
    plan = plan_of(document)

    [line] = [line for line in plan.sheet["lines"] if line["code"] == "MIR-M"]
    assert line["plan"] == line["min"]
    assert plan.reasons["MIR-M"] == "Cut to meet the lock on “Mean stay”."


def test_a_minimum_above_its_target_is_not_taken_for_spare_money():
    assert "spent on more cases" not in said(fair(25_000_000, PARTO={"target": 9}))
