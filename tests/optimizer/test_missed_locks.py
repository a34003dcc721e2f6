"""No whole plan keeps a lock that rounding gave up."""

import pytest

from optimizer import Scenario
from optimizer.plan.model import Model
from optimizer.plan.whole import integer_program
from optimizer.plan.whole.integer_program import Effort, IntegerProgram
from optimizer.plan.whole.rules import Judge, Rules
from tests.optimizer.generated import awkward_scenario, locked_scenario
from tests.optimizer.missed_locks import verdicts
from tests.optimizer.scenarios import fault, solved


def test_cbc_finds_no_plan_for_a_lock_that_rounding_missed():
    found = [verdict for seed in range(200, 240) for verdict in verdicts(locked_scenario(seed))]

    assert "no plan" in found
    assert "PLAN FOUND" not in found


def test_without_the_integer_program_cbc_would(monkeypatch):
    monkeypatch.setattr(IntegerProgram, "nearest", lambda program: None)

    assert "PLAN FOUND" in verdicts(fault("eleven-usual-locks", method="fair"))


def test_a_few_lines_move_further_to_hit_the_cent_when_the_integer_program_gives_up(monkeypatch):
    monkeypatch.setattr(integer_program, "_SEARCHES", ((30, 1),))
    document = locked_scenario(1823)

    result = solved(document)

    assert result["contract"]["total"] == f"{document['goals']['budget']}.00"
    assert all(lock["met"] for lock in result["locks"])


def test_with_a_mean_and_the_budget_both_pinned_the_lines_outside_the_mean_hit_the_cent(monkeypatch):
    monkeypatch.setattr(integer_program, "_SEARCHES", ((3000, 4000),))
    document = locked_scenario(1348)

    result = solved(document)

    assert result["contract"]["total"] == f"{document['goals']['budget']}.00"
    assert all(lock["met"] for lock in result["locks"])


def test_a_total_one_cent_over_is_not_let_through_by_the_solvers_tolerance():
    document = awkward_scenario(18) | {"method": "paper"}
    document["goals"] = {"budget": "27963868.89"}
    document["resources"] = [resource | {"available": 10**9} for resource in document["resources"]]
    document["wards"] = [ward | {"beds": 10**9} for ward in document["wards"]]

    result = solved(document)

    assert result["stage2"]["funding"] == pytest.approx(27_963_868.893, abs=0.004)
    assert 27_950_000 < result["plan"]["funding"] <= 27_963_868.89


def test_the_order_of_the_lines_does_not_reach_the_integer_program():
    """Where it stops at its limit of nodes, other columns would give another plan."""

    def matrix(document):
        model = Model(Scenario.from_dict(document))
        program = IntegerProgram(Judge(model), Rules(capped=True), model.asked, Effort())
        return program._constraint(0.0).A.toarray().tolist()

    document = awkward_scenario(1268)

    assert matrix(document | {"lines": document["lines"][::-1]}) == matrix(document)
