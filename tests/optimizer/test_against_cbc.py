"""A second, plain formulation in another solver must reach the same optima."""

import random

import pytest

from tests.optimizer.generated import awkward_scenario, fair_scenario, with_importances
from tests.optimizer.reference import Reference
from tests.optimizer.scenarios import solved

# At 1e-9, CBC trades the slack of a missed lock for more than a millionth of the objective.
SLACK = 1e-10
OPTIONS = ("primalTolerance 1e-9", "dualTolerance 1e-9")


def well_scaled(document):
    """CBC reports eight digits and needs slack, which a tiny line beside a huge one would turn into cases."""
    targets = [line["target"] for line in document["lines"] if line["target"]]
    return max(targets) <= 300 * min(targets) and float(document["goals"]["budget"]) < 1e9


def locked_reference(document, result):
    reference = Reference(document, SLACK, OPTIONS)
    reference.hold_locks([lock["deviation"] for lock in result["locks"]])
    return reference


def held_reference(document, result):
    reference = locked_reference(document, result)
    reference.no_more_than_asked()
    return reference


def compare_with_cbc(document, seed):
    document = document | {"passes": 1}
    result = solved(document)

    for done, lock in enumerate(result["locks"]):
        reference = locked_reference(document, {"locks": result["locks"][:done]})
        least = reference.minimise(reference.lock_deviation(lock["priority"]))
        assert lock["deviation"] == pytest.approx(least, abs=1e-6, rel=1e-6)
    objective = held_reference(document, result).stage1()
    assert result["stage1"]["objective"] == pytest.approx(objective, abs=1e-6, rel=1e-6)

    # Stage 1 may have several optima, so stage 2 is compared from ours.
    reference = held_reference(document, result)
    reference.hold(result["stage1"])
    cases = result["stage2"]["cases"]
    deviations = {
        code: reference.importance[code] * abs(cases[code] / target - 1)
        for code, target in reference.targets.items()
    }
    assert max(deviations.values()) == pytest.approx(reference.largest_deviation(), abs=1e-5, rel=1e-5)

    # Lexicographic: a line can only improve at the cost of one that is no better off.
    for code in random.Random(seed).sample(sorted(deviations), min(2, len(deviations))):
        allowed = {other: max(deviation, deviations[code]) for other, deviation in deviations.items()}
        reference = held_reference(document, result)
        reference.hold(result["stage1"])
        assert reference.least_deviation(code, allowed) == pytest.approx(deviations[code], abs=1e-3)


@pytest.mark.parametrize("seed", [seed for seed in range(45) if well_scaled(awkward_scenario(seed))])
def test_locks_and_both_stages_agree_with_cbc(seed):
    compare_with_cbc(awkward_scenario(seed), seed)


@pytest.mark.parametrize("seed", [seed for seed in range(45, 75) if well_scaled(awkward_scenario(seed))])
def test_the_fair_method_and_importances_agree_with_cbc(seed):
    compare_with_cbc(
        fair_scenario(seed) if seed % 3 else with_importances(awkward_scenario(seed), seed), seed
    )
