"""Files that each release wrote. All hold the same invented hospital, with every kind of entry."""

import json
from pathlib import Path

import pytest

import optimizer
from negotiation.sheets.negotiating import read_scenario_file

FIRST = Path(__file__).parent / "1.0"


def part_of(old, new):
    """Later releases may add keys."""
    if isinstance(old, dict):
        return all(key in new and part_of(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(part_of, old, new))
    return old == new


@pytest.mark.parametrize("name", ["scenario.json", "workbook-es.xlsx", "workbook-en.xlsx"])
def test_a_file_from_the_first_release_opens_whole_and_solves(name):
    written = json.loads((FIRST / "scenario.json").read_bytes())

    scenario = read_scenario_file(name, (FIRST / name).read_bytes())

    assert part_of(written, scenario)
    assert [len(scenario[key]) for key in ("wards", "services", "lines", "locks")] == [3, 9, 22, 5]
    assert optimizer.solve(optimizer.Scenario.from_dict(scenario)).status == "solved"
