"""The invented files in layouts/, against the readings in its expected.json, through the command."""

import csv
import io
import json
import shlex
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from tests.sheets.support import cells, workbook

FOLDER = Path(__file__).parent / "layouts"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
# What a planner would answer, as the command offers it.
ANSWERS = {
    "b_hospital_de_dia.csv": "--rows B=Hospitalización",
    "c_urgente_programado.csv": "--rows I=all",
    "e_particion_oma.csv": "--other-types medical",
}


def run(path, *options):
    printed = io.StringIO()
    call_command("read_activity", path, *options, "--json", stdout=printed)
    return json.loads(printed.getvalue())


def check(name, path):
    expected = EXPECTED[name]
    result = run(path, *expected["options"], *shlex.split(ANSWERS.get(name, "")))
    figures = [result[key] for key in ("discharges", "weight", "stays")]
    assert figures == pytest.approx([expected[key] for key in ("discharges", "weight", "stays")], abs=1e-3)
    assert len(result["lines"]) == expected.get("lines", len(result["lines"]))
    return result


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_gives_its_reading(name):
    check(name, FOLDER / name)


@pytest.mark.parametrize(
    "name", [name for name in EXPECTED if name in ANSWERS or "must_ask" in EXPECTED[name]]
)
def test_each_question_offers_the_right_answer(name):
    expected = EXPECTED[name]
    assert expected.get("must_ask") or expected["may_ask"]
    with pytest.raises(CommandError) as raised:
        run(FOLDER / name)
    offered = [shlex.split(line)[:2] for line in str(raised.value).splitlines()[1:]]
    assert (expected["options"] or shlex.split(ANSWERS[name])) in offered


@pytest.mark.parametrize("name", [name for name in EXPECTED if "never" in EXPECTED[name]])
def test_no_name_is_printed(name):
    printed = json.dumps(run(FOLDER / name, "--lines=drg"))
    assert [text for text in EXPECTED[name]["never"] if text in printed] == []


def separated(text, separator):
    written = io.StringIO()
    csv.writer(written, delimiter=separator).writerows(line.split(";") for line in text.splitlines())
    return written.getvalue()


RESAVED = {
    "cp1252 with tabs": lambda text: separated(text, "\t").encode("cp1252"),
    "utf-16 with commas": lambda text: separated(text, ",").encode("utf-16"),
    "capitals": lambda text: text.upper().encode(),
    "small letters": lambda text: text.lower().encode(),
    "a title and empty rows": lambda text: ("Informe de actividad\n\n" + text.replace("\n", "\n\n")).encode(),
    "a workbook": lambda text: workbook({"Datos": cells(text)}),
}


@pytest.mark.parametrize("way", RESAVED)
@pytest.mark.parametrize("name", [name for name in EXPECTED if name.endswith(".csv")])
def test_saved_in_another_way_it_reads_the_same(name, way, tmp_path):
    (tmp_path / name).write_bytes(RESAVED[way]((FOLDER / name).read_text(encoding="utf-8-sig")))
    check(name, tmp_path / name)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("b_centro_sanitario.csv", ["--hospital", "Hospital Oriental"]),
        *(
            ("e_indicador_valor.csv", option.split())
            for option in (
                "--hospital Norte",
                "--year 2025",
                "--sheet Datos",
                "--surgical X",
                "--rows Z=Norte",
            )
        ),
    ],
)
def test_an_option_that_matches_nothing_is_an_error(name, options):
    with pytest.raises(CommandError, match="Nothing in the file matches") as raised:
        run(FOLDER / name, *options)
    assert raised.value.returncode == 2


def test_a_year_that_the_file_lacks_is_an_error_that_names_those_it_has():
    with pytest.raises(CommandError, match="nothing for 2019: its figures are of 2024, 2025") as raised:
        run(FOLDER / "b_meses_de_dos_anos.csv", "--year", "2019")
    assert raised.value.returncode == 2
