from decimal import Decimal

from negotiation.actions.negotiating import negotiations
from negotiation.comparison import compare
from tests.cast import example


def differences(cast, scenario):
    rows = compare([cast.draft(), cast.draft(scenario=scenario)]).inputs
    return {(row.group, row.code, row.field): row.values for row in rows}


def test_only_what_differs_is_listed(cast):
    scenario = example(budget="19352420.00")
    scenario["weights"] = {goal: weight * 10 for goal, weight in scenario["weights"].items()}
    scenario["lines"].reverse()
    scenario["lines"][0]["target"] = 700
    scenario["locks"] = [{"goal": "activity", "of": "CADERA", "priority": 1}]
    scenario["fixed_amounts"] = [{"name": "Docencia", "amount": "1000"}, {"name": "Docencia", "amount": "5"}]
    assert differences(cast, scenario) == {
        ("goals", "", "budget"): [19_152_420, 19_352_420],
        ("locks", "activity:CADERA", "exactly"): [None, 1],
        ("fixed_amounts", "Docencia", "amount"): [None, 1000],
        ("fixed_amounts", "Docencia (2)", "amount"): [None, 5],
        ("lines", "PARTO", "target"): [665, 700],
    }


def test_a_quiet_change_of_case_weight_or_a_dropped_line_shows(cast):
    scenario = example()
    scenario["lines"][0]["mean_weight"] = 1.6
    scenario["lines"].pop()
    found = differences(cast, scenario)
    assert found["lines", "MIR-M", "mean_weight"] == [1.49, 1.6]
    assert found["lines", "PARTO", "included"] == [True, False]


def test_services_and_fixed_amounts_add_up_to_each_total(cast):
    proposals = [
        cast.draft(scenario=example(name))
        for name in ("district", "district-whole-activity", "district-infeasible")
    ]
    compared = compare(proposals)
    for column in (0, 1):
        services = sum(row.funding[column] or Decimal(0) for row in compared.services)
        assert services + compared.figures["fixed_amounts"][column] == proposals[column].total
    assert compared.figures["total"][2] is None


def test_changed_and_reordered_clauses_show(cast):
    first = cast.draft()
    clauses = [first.clauses[1], first.clauses[0] | {"text": "Otro texto."}, *first.clauses[2:]]
    negotiations.set_clauses(actor=cast.administration, negotiation=cast.negotiation, clauses=clauses)
    changed, order = compare([first, cast.draft()]).clauses
    assert (changed.title, changed.values[1], order.title) == (first.clauses[0]["title"], "Otro texto.", "")


def test_protection_and_the_method_are_compared(cast):
    scenario = example() | {"method": "fair"}
    scenario["lines"][0]["importance"] = 3
    scenario["lines"].pop()
    found = differences(cast, scenario)
    assert found["method", "", "method"] == ["standard", "fair"]
    assert {key: found[key] for key in found if "importance" in key} == {
        ("lines", "MIR-M", "importance"): [1, 3]
    }
