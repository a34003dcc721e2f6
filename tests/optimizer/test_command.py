import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from tests.optimizer.scenarios import EXAMPLES, example, solved

ROOT = Path(__file__).parents[2]


def test_json_needs_no_set_up_and_prints_only_the_result(tmp_path):
    settings = ("CONTRATO_", "DATABASE_URL", "DJANGO_")
    environment = {key: value for key, value in os.environ.items() if not key.startswith(settings)}
    environment["CONTRATO_DATA_DIR"] = str(tmp_path / "data")
    command = [sys.executable, ROOT / "manage.py", "solve", EXAMPLES / "district.json", "--json"]

    run = subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, text=True)

    assert (run.returncode, run.stderr) == (0, "")
    assert json.loads(run.stdout) == solved(example("district"))
    assert not list(tmp_path.iterdir())


def test_the_optimizer_imports_no_django():
    code = "import optimizer, sys; sys.exit('django' in sys.modules)"

    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_tables_show_the_plan_its_missed_lock_and_the_analyses(capsys):
    call_command("solve", EXAMPLES / "district-budget-first.json", "--explain")

    text = " ".join(capsys.readouterr().out.split())
    assert "activity MIR-M 2 exactly 2,140 2,001 MISSED by 139" in text
    assert "TOTAL 18,299,399.30" in text
    assert "budget from 18,300,000 to 18,678,411" in text
    assert "18,300,000.00 (now)" in text
    assert "Weights that give this plan" in text


def test_tables_give_reasons_shorter_stays_and_the_risk_of_a_full_ward(capsys):
    call_command("solve", EXAMPLES / "fair" / "stay-goal.json")

    text = " ".join(capsys.readouterr().out.split())
    assert "1,984 -7.29% 5,409,772.80 mean stay goal" in text
    assert "Stays shorter by 2.10%, or 0.09 days" in text
    assert "Planta 1 6.43%" in text


def test_an_infeasible_scenario_names_the_ward_and_exits_with_3(capsys):
    with pytest.raises(SystemExit) as stop:
        call_command("solve", EXAMPLES / "district-infeasible.json")

    assert stop.value.code == 3
    assert "Planta 1 needs 12,717 bed-days and has 10,950" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "Cannot read"),
        ("hello", "this is not a scenario"),
        (
            json.dumps(example("district")).replace("1926", "9999"),
            r"lines\[0\].min \(MIR-M\): min \(9999\) is above",
        ),
    ],
    ids=["missing", "prose", "faulty"],
)
def test_bad_input_exits_with_2(tmp_path, content, message):
    if content:
        (tmp_path / "file.json").write_text(content)

    with pytest.raises(CommandError, match=message) as refusal:
        call_command("solve", tmp_path / "file.json")

    assert refusal.value.returncode == 2
