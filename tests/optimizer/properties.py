"""What must hold of every result. To try many seeds: python -m tests.optimizer.properties 5000"""

import random
import sys
from fractions import Fraction

import pytest

from tests.optimizer.arithmetic import Arithmetic, half_up
from tests.optimizer.generated import awkward_scenario, fair_scenario
from tests.optimizer.scenarios import solved


def check_all(document):
    result = solved(document)
    assert result["status"] == "solved"
    for check in (
        hard_limits_hold,
        locks_are_held,
        stage2_keeps_stage1,
        the_contract_adds_up,
        the_plan_keeps_what_stage2_kept,
        no_further_case_fits,
        nothing_worsens_a_lock,
        order_and_scale_change_nothing,
    ):
        check(document, result)
    return result


def hard_limits_hold(document, result):
    figures = Arithmetic(document)
    assert figures.within_limits(result["plan"]["cases"])
    for stage in ("stage1", "stage2"):
        cases = result[stage]["cases"]
        for line in document["lines"]:
            assert line["min"] <= cases[line["code"]] <= figures.range_of(line)[-1]
        for used, available in figures.capacities(cases):
            assert used <= available * (1 + 1e-10) + 1e-4


def locks_are_held(document, result):
    figures = Arithmetic(document)
    assert [entry["priority"] for entry in result["locks"]] == sorted(
        {lock["priority"] for lock in document["locks"]}
    )
    for entry in result["locks"]:
        tied = [lock for lock in document["locks"] if lock["priority"] == entry["priority"]]
        for stage in ("stage1", "stage2"):
            deviation = sum(figures.deviation(lock, result[stage]["cases"]) for lock in tied)
            assert deviation == pytest.approx(entry["deviation"], abs=1e-7, rel=1e-7)
        assert entry["met"] == all(figures.meets(lock, result["plan"]["cases"]) for lock in tied)


def deepest(document, stage):
    lines = (line for line in document["lines"] if line["target"])
    return max(
        line.get("importance", 1) * abs(stage["cases"][line["code"]] / line["target"] - 1) for line in lines
    )


def stage2_keeps_stage1(document, result):
    first, second, goals = result["stage1"], result["stage2"], document["goals"]
    is_fair = document.get("method") == "fair"
    if is_fair:
        assert second["funding"] <= max(first["funding"], float(goals["budget"])) + 0.05
        goals = {goal: level for goal, level in goals.items() if document["weights"][goal]}
    else:
        assert second["funding"] == pytest.approx(first["funding"], abs=0.05)
    assert deepest(document, second) <= deepest(document, first) * (1 + 1e-7) + 1e-7
    if first["discharges"] < 0.01 or second["discharges"] < 0.01:
        return
    floor, ceiling = first["mean_weight"], first["mean_stay"]
    if document.get("method") != "paper":
        floor, ceiling = (
            min(floor, goals.get("mean_weight", 0)),
            max(ceiling, goals.get("mean_stay", float("inf"))),
        )
    assert second["mean_weight"] >= floor - 1e-7
    assert second["mean_stay"] <= ceiling + 1e-7


def the_contract_adds_up(document, result):
    contract, sheet = result["contract"], result["sheet"]
    total = Fraction(contract["total"])
    assert total == Arithmetic(document).total(result["plan"]["cases"])
    for row in contract["rows"]:
        assert Fraction(row["amount"]) == half_up(Fraction(row["price"]) * Fraction(row["units"]))
    for rows in (contract["rows"], contract["subtotals"]):
        assert sum(Fraction(row["amount"]) for row in rows) == total
    fixed = sum(Fraction(row["amount"]) for row in contract["rows"] if row["section"] == "fixed")
    assert sum(Fraction(line["amount"]) for line in sheet["lines"]) == total - fixed
    assert sum(Fraction(service["funding"]) for service in sheet["services"]) == total - fixed


def the_plan_keeps_what_stage2_kept(document, result):
    """Whether a lock that gave way really had to is for the brute force, unless rounding alone keeps it."""
    figures, plan, stage2 = Arithmetic(document), result["plan"]["cases"], result["stage2"]["cases"]
    capped, locks = figures.kept_by(stage2)
    minimums = {line["code"]: line["min"] for line in document["lines"]}
    if capped and figures.total(minimums) <= figures.budget:
        assert figures.total(plan) <= figures.budget
    rounded = {code: round(volume) for code, volume in stage2.items()}
    within_budget = not capped or figures.total(rounded) <= figures.budget
    if (
        within_budget
        and figures.within_limits(rounded)
        and all(figures.meets(lock, rounded) for lock in locks)
    ):
        assert all(figures.meets(lock, plan) for lock in locks)
        if document.get("method") != "fair":
            assert all(abs(plan[code] - volume) <= 0.5 + 1e-6 for code, volume in stage2.items())
    assert all(plan[code] <= most for code, most in figures.most_cases(stage2).items())


def no_further_case_fits(document, result):
    """Under the fair method, within the hard limits, the locks and stage 2's funding."""
    if document.get("method") != "fair":
        return
    figures, plan, stage2 = Arithmetic(document), result["plan"]["cases"], result["stage2"]["cases"]
    funding = result["stage2"]["funding"]
    if not any(document["weights"][mean] for mean in ("mean_weight", "mean_stay")):
        funding = max(funding, figures.budget)
    if figures.kept_by(stage2)[0]:
        funding = min(funding, figures.budget)

    def keeps(lock, more):
        return figures.meets(lock, more) or figures.deviation(lock, more) <= figures.deviation(lock, plan)

    for line in document["lines"]:
        more = plan | {line["code"]: plan[line["code"]] + 1}
        if more[line["code"]] <= line["target"] and figures.total(more) <= funding:
            assert not (
                figures.within_limits(more) and all(keeps(lock, more) for lock in document["locks"])
            ), line


def nothing_worsens_a_lock(document, result):
    if not result["locks"]:
        return
    last = result["locks"][-1]["priority"]
    weights = dict(zip(document["weights"], reversed(document["weights"].values()), strict=True))
    earlier = [lock for lock in document["locks"] if lock["priority"] < last]
    for changed in ({"weights": weights}, {"locks": earlier}):
        for found, entry in zip(solved(document | changed)["locks"], result["locks"], strict=False):
            assert found["deviation"] == pytest.approx(entry["deviation"], abs=1e-7, rel=1e-7)


def order_and_scale_change_nothing(document, result):
    shuffler = random.Random(0)
    tables = ("lines", "services", "wards", "resources", "locks")
    shuffled = {key: shuffler.sample(document[key], len(document[key])) for key in tables if key in document}
    weights = {goal: weight * 7.3 for goal, weight in document["weights"].items()}
    other = solved(document | shuffled | {"weights": weights})
    for key in ("locks", "stage1", "stage2", "plan"):
        assert other[key] == result[key]


if __name__ == "__main__":
    for seed in range(count := int(sys.argv[1])):
        try:
            check_all(awkward_scenario(seed))
            check_all(fair_scenario(seed))
        except Exception as failure:
            failure.add_note(f"seed {seed}")
            raise
    print(f"{count} scenarios passed, each also under the fair method")
