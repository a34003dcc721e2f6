import json
from pathlib import Path

import pytest

from tests.optimizer.scenarios import example, solved

# Computed by a separate implementation of the model.
EXPECTED = json.loads((Path(__file__).parent / "expected.json").read_text())
EXPECTED_FAIR = json.loads((Path(__file__).parent / "expected-fair.json").read_text())
TOLERANCES = {
    "objective": 1e-6,
    "max_deviation": 1e-5,
    "mean_weight": 1e-5,
    "mean_stay": 1e-5,
    "funding": 1,
    "discharges": 0.05,
    "cases": 0.05,
}


@pytest.mark.parametrize("name", EXPECTED)
def test_example_matches_its_reference_values(name):
    result, expected = solved(example(name)), EXPECTED[name]

    assert result["status"] == expected["status"]
    for found, conflict in zip(result.get("conflicts", []), expected.get("conflicts", []), strict=True):
        assert {key: found[key] for key in conflict} == conflict
    for found, lock in zip(result.get("locks", []), expected.get("locks", []), strict=True):
        assert found["priority"] == lock["priority"]
        assert found["deviation"] == pytest.approx(lock["deviation"], abs=1e-6)
        assert found["met"] == (lock["deviation"] == 0)
    check_stages(result, expected)


@pytest.mark.parametrize("name", EXPECTED_FAIR)
def test_fair_example_matches_its_reference_values(name):
    check_stages(solved(example(f"fair/{name}")), EXPECTED_FAIR[name])


def check_stages(result, expected):
    for stage in ("stage1", "stage2"):
        for key, value in expected.get(stage, {}).items():
            assert result[stage][key] == pytest.approx(value, abs=TOLERANCES[key]), (stage, key)
    assert json.loads(json.dumps(result, allow_nan=False)) == result
