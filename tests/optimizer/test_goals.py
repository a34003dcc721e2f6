"""A new goal takes one row in the table of goals, and nothing else in the optimizer."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import optimizer
from tests.optimizer.scenarios import example, lock

ROW = 'Goal("discharges", "goals", "discharges", "inpatient", "cases", 0, MAX_CASES, "at_least"),'
SOLVE_EACH = """
import json, sys, optimizer
from optimizer.plan.report import report
scenarios = map(optimizer.Scenario.from_dict, json.load(sys.stdin))
blends = (optimizer.middle_ground(one, one, 0.5) for one in scenarios)
results = [optimizer.solve(one, explain=True).to_dict() for one in blends]
json.dump([result | {"text": " ".join(report("", result).split())} for result in results], sys.stdout)
"""


def test_total_discharges_can_be_weighted_locked_and_printed(tmp_path):
    package = shutil.copytree(Path(optimizer.__file__).parent, tmp_path / "optimizer")
    table = package / "goals.py"
    table.write_text(table.read_text().replace("_ROWS = (", f"_ROWS = ({ROW}"))
    off = example("fair/cut")
    off["goals"]["discharges"] = 7900
    weighted = off | {"weights": off["weights"] | {"discharges": 5}}
    locked = off | {"locks": [*off["locks"], lock("discharges", 2)]}
    beyond_reach = locked | {"goals": off["goals"] | {"discharges": 9500}}

    given = json.dumps([off, weighted, locked, beyond_reach])
    run = subprocess.run(
        [sys.executable, "-c", SOLVE_EACH], input=given, cwd=tmp_path, capture_output=True, text=True
    )

    assert run.stderr == ""
    off, weighted, locked, beyond_reach = json.loads(run.stdout)
    assert off["stage2"]["discharges"] < 7800
    assert round(weighted["stage2"]["discharges"], 4) == 7900 <= locked["plan"]["discharges"]
    assert "discharges 2 at least 7,900" in locked["text"]
    assert "For the lock on discharges: discharges from 9,500" in beyond_reach["text"]
