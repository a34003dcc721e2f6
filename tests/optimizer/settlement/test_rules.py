from decimal import Decimal

import pytest

from optimizer import InvalidScenario
from optimizer.settlement.rules import SECTIONS, clean_rules, settle_contract
from optimizer.settlement.what_if import what_if
from tests.optimizer.scenarios import example, solved

WAIT = {"code": "wait", "name": "Wait", "better": "lower", "threshold": 70, "target": 70}


def rates(excess, shortfall):
    return {"excess": [{"from": 0, "rate": excess}], "shortfall": [{"from": 0, "rate": shortfall}]}


@pytest.fixture(scope="module")
def contract():
    return solved(example("district-whole-activity"))["contract"]


def as_agreed(row):
    return Decimal(row["units"])


def test_rules_have_one_spelling():
    one = clean_rules({"groups": [{"sections": ["surgical", "medical"], **rates(0.5, 1)}], "ceiling": 1.1})
    other = {"groups": [{"sections": ["medical", "surgical"], **rates("0.50", "1.0")}], "ceiling": "1.10"}

    assert one == clean_rules(other) == clean_rules(one)
    assert clean_rules({"groups": [], "quality": {"share": "0.00"}}) == {}


def test_a_named_line_leaves_its_section_and_a_missing_one_does_no_harm(contract):
    groups = [
        {"name": "Inpatients", "sections": ["singular", "medical"]},
        {"lines": ["CADERA", "GONE"], "pooled": False},
        {"name": "Nothing yet", "lines": ["LATER"]},
    ]

    result = settle_contract(contract, clean_rules({"groups": groups}), as_agreed)

    first, second = (group["rows"] for group in result["groups"][:2])
    singular = {row["code"] for row in contract["rows"] if row["section"] == "singular"}
    assert (set(first), second) == (singular - {"CADERA"} | {"medical"}, ["CADERA"])
    assert result["agreed"] == result["due"] == contract["total"]


def test_a_line_coded_like_a_weight_row_is_kept_apart(contract):
    renamed = {"CADERA": "medical", "PARTO": "medical*"}
    rows = [row | {"code": renamed.get(row["code"], row["code"])} for row in contract["rows"]]
    rules = clean_rules({"groups": [{"lines": ["medical"]}, {"sections": ["medical"]}]})

    result = settle_contract(contract | {"rows": rows}, rules, as_agreed)

    assert [group["rows"] for group in result["groups"][:2]] == [["medical**"], ["medical"]]
    assert result["agreed"] == contract["total"]


def test_what_the_rules_are_worth(contract):
    total = Decimal(contract["total"])
    amounts = {row["kind"]: Decimal(row["amount"]) for row in contract["rows"]}
    activity, swapped = total - amounts["fixed"], (amounts["medical"] - amounts["surgical"]) / 20
    pool = {
        "groups": [{"sections": SECTIONS, **rates("0.35", "0.8")}],
        "ceiling": "1.02",
        "quality": {"share": "0.01", "objectives": [WAIT]},
    }

    def balances(rules):
        return pytest.approx([each.balance for each in what_if(contract, clean_rules(rules))], abs=Decimal(1))

    assert balances({}) == [-activity / 10, -activity / 20, 0, 0, 0, -amounts["surgical"] / 20]
    assert balances(pool) == [
        *(activity * Decimal(share) for share in ("-0.08", "-0.04", "0", "0.0175")),
        total / 50,
        swapped * Decimal("0.8" if swapped < 0 else "0.35"),
        -total / 100,
    ]


@pytest.mark.parametrize(
    ("rules", "path"),
    [
        ({"ceiling": "0.99"}, "ceiling"),
        ({"groups": [{}]}, "groups[0].sections"),
        ({"groups": [{"sections": ["fixed"]}]}, "groups[0].sections[0]"),
        ({"groups": [{"lines": ["A"], "pooled": "no"}]}, "groups[0].pooled"),
        ({"groups": [{"lines": ["A"]}, {"lines": ["B", "A"]}]}, "groups[1].lines[1]"),
        ({"groups": [{"lines": ["A"], **rates(35, 1)}]}, "groups[0].excess[0].rate"),
        ({"groups": [{"lines": ["A"], **rates("0.00001", 1)}]}, "groups[0].excess[0].rate"),
        ({"groups": [{"lines": [str(n)]} for n in range(11)]}, "groups"),
        ({"quality": {"share": "0.02"}}, "quality.objectives"),
        ({"quality": {"objectives": [WAIT | {"weight": 0}]}}, "quality.objectives[0].weight"),
        ([], ""),
    ],
)
def test_faulty_rules_are_refused_by_path(rules, path):
    with pytest.raises(InvalidScenario) as refusal:
        clean_rules(rules)

    assert [error.path for error in refusal.value.errors] == [path]
