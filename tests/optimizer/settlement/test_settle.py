import json
import random
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from optimizer import InvalidScenario, settle
from tests.optimizer.scenarios import EXAMPLES

# Computed by a separate implementation.
EXPECTED = json.loads((Path(__file__).parent / "expected.json").read_text())
SEEDS = range(300)


def example(name="bands-and-quality"):
    return json.loads((EXAMPLES / "settlement" / f"{name}.json").read_text(encoding="utf-8"))


def only_keys_of(expected, found):
    if isinstance(expected, dict):
        return {key: only_keys_of(value, found[key]) for key, value in expected.items()}
    if isinstance(expected, list):
        return [only_keys_of(*pair) for pair in zip(expected, found, strict=True)]
    return found


@pytest.mark.parametrize("name", EXPECTED)
def test_example_matches_to_the_cent(name):
    with localcontext(prec=3):
        result = settle(example(name))

    assert only_keys_of(EXPECTED[name], result) == EXPECTED[name]
    assert json.loads(json.dumps(result)) == result


def generated(seed):
    chance = random.Random(seed)

    def figure(most, places):
        return Decimal(chance.choice([0, *[chance.randint(0, most * 10**places)] * 9])).scaleb(-places)

    def bands():
        starts = sorted({Decimal(0), *(figure(1, 3) / 4 for _ in range(chance.randint(0, 3)))})
        return [{"from": start, "rate": figure(1, 2)} for start in starts] if chance.random() < 0.8 else []

    def objective(code):
        better, ends = chance.choice(["higher", "lower"]), sorted([figure(50, 1), figure(50, 1)])
        threshold, target = ends if better == "higher" else ends[::-1]
        levels = {"threshold": threshold, "target": target, "result": chance.choice([None, figure(50, 2)])}
        return {"code": code, "better": better, "weight": figure(5, 0), **levels}

    rows = [{"code": f"R{n}", "price": figure(9000, 3), "agreed": figure(900, 2)} for n in range(8)]
    owner = {row["code"]: chance.randint(0, 3) for row in rows}
    members = filter(None, ([code for code in owner if owner[code] == group] for group in range(3)))
    return {
        "format": 1,
        "rows": [row | {"done": round(row["agreed"] * (Decimal("0.5") + figure(1, 3)), 2)} for row in rows],
        "fixed": figure(500_000, 2),
        "groups": [{"rows": codes, "excess": bands(), "shortfall": bands()} for codes in members],
        "quality": {"share": figure(1, 3) / 10, "objectives": [objective(f"Q{n}") for n in range(4)]},
        "adjustments": [{"name": "A", "amount": figure(200_000, 2) - 100_000}],
        "ceiling": chance.choice([None, figure(30_000_000, 2)]),
        "paid": figure(20_000_000, 2),
    }


def test_doing_what_was_agreed_with_full_quality_gives_the_total():
    for seed in SEEDS:
        document = generated(seed) | {"adjustments": [], "ceiling": None, "paid": None}
        for row in document["rows"]:
            row["done"] = row["agreed"]
        for objective in document["quality"]["objectives"]:
            objective["result"] = objective["target"]
        worth = [Fraction(row["price"]) * Fraction(row["agreed"]) for row in document["rows"]]
        total = Decimal(sum(int(100 * each + Fraction(1, 2)) for each in worth)) / 100 + document["fixed"]

        result = settle(document)

        assert (Decimal(result["due"]), result["balance"]) == (total, "0.00"), seed


def test_more_activity_never_lowers_what_is_due():
    rises = 0
    for seed in SEEDS:
        document, chance = generated(seed), random.Random(seed)
        before = Decimal(settle(document)["due"])
        chance.choice(document["rows"])["done"] += chance.choice([Decimal("0.01"), 1, 300])
        after = Decimal(settle(document)["due"])
        assert after >= before, seed
        rises += after > before
    assert rises > len(SEEDS) / 4


def test_the_order_of_rows_changes_nothing():
    def outcome(result):
        return result["balance"], {frozenset(each["rows"]): each["adjustment"] for each in result["groups"]}

    for seed in SEEDS:
        document = generated(seed)
        before = outcome(settle(document))
        for listed in [document["rows"], document["groups"], *(each["rows"] for each in document["groups"])]:
            random.Random(seed).shuffle(listed)
        assert outcome(settle(document)) == before, seed


def test_the_parts_add_up():
    def total(entries, key):
        return sum(Decimal(entry[key]) for entry in entries)

    for seed in SEEDS:
        result = settle(generated(seed))
        groups, quality = result["groups"], result["quality"]
        agreed, due, lost = Decimal(result["agreed"]), Decimal(result["due"]), Decimal(quality["lost"])
        assert total(groups, "agreed") == total(result["rows"], "agreed") == agreed - Decimal(result["fixed"])
        for group in groups:
            assert total(group["excess"], "part") - total(group["shortfall"], "part") == Decimal(group["gap"])
            earned = total(group["excess"], "amount") - total(group["shortfall"], "amount")
            assert earned == Decimal(group["adjustment"])
        counted = [each for each in quality["objectives"] if each["result"] and Decimal(each["weight"])]
        assert total(quality["objectives"], "stake") == (Decimal(quality["at_stake"]) if counted else 0)
        assert total(quality["objectives"], "lost") == lost
        earned = agreed + total(groups, "adjustment") - lost + total(result["adjustments"], "amount")
        assert due == max(0, min(earned, Decimal(result["ceiling"] or "Infinity"))), seed
        assert due == earned + Decimal(result["limit_adjustment"])
        assert Decimal(result["balance"]) == due - Decimal(result["paid"])


def test_spare_cents_at_stake_go_to_the_earliest_and_an_unmeasured_objective_has_none():
    objectives = [
        {"code": code, "better": "higher", "threshold": 0, "target": 3, "weight": 1, "result": result}
        for code, result in (("A", None), ("B", 1), ("C", 2), ("D", 3))
    ]
    rows = [{"code": "R", "price": "100", "agreed": 1, "done": 1}]

    quality = settle({"format": 1, "rows": rows, "quality": {"share": 1, "objectives": objectives}})[
        "quality"
    ]

    assert [(each["stake"], each["score"], each["lost"]) for each in quality["objectives"]] == [
        ("0.00", None, "0.00"),
        ("33.34", "0.3333", "22.23"),
        ("33.33", "0.6667", "11.11"),
        ("33.33", "1.0000", "0.00"),
    ]


@pytest.mark.parametrize(
    ("place", "value", "path", "code"),
    [
        ("groups 0 excess 2 from", "0.005", "groups[0].excess[2].from", "band_out_of_order"),
        ("groups 0 shortfall 0 from", "0.01", "groups[0].shortfall[0].from", "first_band_not_zero"),
        ("groups 0 excess 1 rate", "-0.4", "groups[0].excess[1].rate", "negative"),
        ("groups 1 rows 0", "medical", "groups[1].rows[0]", "in_two_groups"),
        ("groups 1 rows 0", "RODILLA", "groups[1].rows[0]", "unknown_code"),
        ("groups 1 rows 0", ["CADERA"], "groups[1].rows[0]", "not_a_string"),
        ("groups 1 rows", [], "groups[1].rows", "required"),
        ("quality objectives 0 threshold", "54", "quality.objectives[0].threshold", "threshold_beats_target"),
        ("quality objectives 1 threshold", "57", "quality.objectives[1].threshold", "threshold_beats_target"),
        ("quality objectives 1 code", "ESPERA", "quality.objectives[1].code", "repeated_code"),
        ("quality share", "2", "quality.share", "too_large"),
        ("quality", [], "quality", "not_an_object"),
        ("rows 1 code", "PARTO", "rows[2].code", "repeated_code"),
        ("rows 1 done", float("nan"), "rows[1].done", "not_finite"),
        ("rows", "none", "rows", "not_a_list"),
        ("adjustments 0 amount", "12.000,00", "adjustments[0].amount", "not_money"),
        ("celing", "1", "celing", "unknown_key"),
        ("format", 2, "format", "unknown_format"),
    ],
)
def test_a_fault_is_refused_once_by_its_path(place, value, path, code):
    holder = document = example()
    *steps, last = (int(step) if step.isdigit() else step for step in place.split())
    for step in steps:
        holder = holder[step]
    holder[last] = value

    with pytest.raises(InvalidScenario) as refusal:
        settle(document)

    assert [(error.path, error.code) for error in refusal.value.errors] == [(path, code)]
    assert str(refusal.value).startswith(path)


def test_the_command_prints_tables_or_json_and_refuses_another_file(capsys):
    file = EXAMPLES / "settlement" / "bands-and-quality.json"
    call_command("settle", file)
    text = " ".join(capsys.readouterr().out.split())
    call_command("settle", file, "--json")

    assert text.startswith("The hospital owes the Administration 89,409.47 €.")
    assert "band from 81,921.30 81,921.30 0.4 32,768.52" in text
    assert json.loads(capsys.readouterr().out) == settle(example())
    with pytest.raises(CommandError, match="rows: is required") as refusal:
        call_command("settle", EXAMPLES / "district.json")
    assert refusal.value.returncode == 2
