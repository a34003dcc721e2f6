import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from tests.sheets.support import CATALOGUE, SUMMARY

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("weights.csv").write_text(CATALOGUE, encoding="utf-8")

    def command(content, *options):
        Path("activity.csv").write_text(content, encoding="utf-8")
        call_command("read_activity", "activity.csv", *options)
        return capsys.readouterr().out

    return command


def test_json(run):
    result = json.loads(
        run("Servicio;GRD;Altas\nMIR;139;10\nMIR;998;3\n", "--catalog", "weights.csv", "--json")
    )
    assert (result["discharges"], result["weight"], result["stays"]) == (10, 8, 55)
    assert [(line["code"], line["kind"], line["mean_stay"]) for line in result["lines"]] == [
        ("MIR-M", "medical", 5.5)
    ]
    reason = {"code": "unknown_drg", "reason": "The DRG is not in the catalogue."}
    assert result["skipped"] == [{"sheet": "", "row": 3, "drg": "998", "discharges": 3, **reason}]


def test_table(run):
    assert ["Total", "3,480", "5,015.00", "20,282.00"] in [line.split() for line in run(SUMMARY).splitlines()]


def test_a_question_names_the_options_that_answer_it(run):
    content = "Servicio;Tipo;Altas;Casos;Peso medio;EM\nMIR;M;10;12;1;2\n"
    with pytest.raises(CommandError, match="--column discharges=D    D «Casos»") as raised:
        run(content)
    assert raised.value.returncode == 2
    assert json.loads(run(content, "--column", "discharges=D", "--json"))["discharges"] == 12


def test_a_catalogue_by_itself(run):
    assert json.loads(run(CATALOGUE, "--as-catalog", "--json"))["drgs"] == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--catalog", "absent.csv"], "absent.csv: No such file"),
        (["--column", "weight"], "takes ROLE=COLUMN"),
        (
            ["--catalog", "weights.csv", "--catalog-column", "weight=none"],
            "weights.csv: Some columns are missing",
        ),
    ],
)
def test_refusals_exit_with_2(run, options, message):
    with pytest.raises(CommandError, match=message) as raised:
        run(SUMMARY, *options)
    assert raised.value.returncode == 2


def test_it_needs_no_database_settings_or_unicode_terminal(tmp_path):
    (tmp_path / "a.csv").write_text(SUMMARY, encoding="utf-8")
    env = {
        "PATH": os.environ["PATH"],
        "CONTRATO_DATA_DIR": str(tmp_path / "data"),
        "PYTHONIOENCODING": "ascii",
    }
    command = [sys.executable, ROOT / "manage.py", "read_activity", "a.csv"]
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True, check=True)
    assert "20,282.00" in done.stdout
    assert list(tmp_path.iterdir()) == [tmp_path / "a.csv"]
