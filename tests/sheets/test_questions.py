"""Summaries that can be read in two ways, and the answers that settle them."""

import pytest

from tests.sheets.support import (
    BY_SERVICE,
    SUMMARY,
    cells,
    lines,
    question,
    read,
    refusal,
    workbook,
)

BODY = SUMMARY.split("\n", 1)[1]
OLD = "MIR;M;1;1;1\n"
HEADINGS = SUMMARY.split("\n")[0]
AMBIGUOUS = {
    "a count with nothing to tell by": (
        "Servicio;Tipo;Altas;Peso total;Estancias\nMIR;M;2.140;3000;13910\n",
        {"decimal": "comma"},
        {"MIR-M": (2140, 3000, 13910)},
    ),
    "a count spelled unlike the other columns": (
        "Servicio;Tipo;Altas;Peso medio;EM\nMIR;M;2.140;1.5;6.5\n",
        {"decimal": "comma"},
        {"MIR-M": (2140, 3210, 13910)},
    ),
    "columns that disagree on the decimal mark": (
        "Servicio;Tipo;Altas;Peso medio;Estancias\nMIR;M;500;1,5;2.392\nMIR;Q;20;2,5;220.0\n",
        {"decimal": "comma"},
        {"MIR-M": (500, 750, 2392), "MIR-Q": (20, 50, 220)},
    ),
    "an unknown word for surgical": (
        SUMMARY.replace("Quirúrgico", "Operado"),
        {"surgical": "operado"},
        BY_SERVICE,
    ),
    "two counts": (
        "Servicio;Tipo;Altas;Casos;Peso medio;EM\nMIR;M;10;12;1;2\n",
        {"column.discharges": "D"},
        {"MIR-M": (12, 12, 24)},
    ),
    "a count with a word that may change it": (
        "Servicio;Tipo;Altas voluntarias;Peso medio;EM\nMIR;M;10;1;2\n",
        {"column.discharges": "Altas voluntarias"},
        {"MIR-M": (10, 10, 20)},
    ),
    "a count under an unknown heading": (
        "Servicio;Tipo;Fälle;Peso medio;EM\nMIR;M;10;1;2\n",
        {"column.discharges": "C"},
        {"MIR-M": (10, 10, 20)},
    ),
    "an unknown count beside a patient's traits": (
        "Servicio;Tipo;Sexo;Fälle;Edad media;Peso medio;Estancias\nMIR;M;H;10;70,5;1;20\n",
        {"column.discharges": "D"},
        {"MIR-M": (10, 10, 20)},
    ),
    "a whole among its parts": (
        "Servicio;Tipo;Altas;Peso medio;EM\nMIR;M;1;1;2\nMIR;M;3;1;2\nMIR;M;6;1;2\nMIR;M;10;1;2\n",
        {"sums": "skip"},
        {"MIR-M": (10, 10, 20)},
    ),
    "a weight that could be mean or total": (
        "Servicio;Tipo;Altas;Peso;EM\nMIR;M;4;3;2\n",
        {"weight_is": "total"},
        {"MIR-M": (4, 3, 8)},
    ),
    "no type": ("Servicio;Altas;Peso medio;EM\nMIR;10;1;2\n", {"type": "medical"}, {"MIR-M": (10, 10, 20)}),
    "types in codes of the hospital's own": (
        "Servicio;Tipo GRD;Altas;Peso medio;EM\nMIR;1;10;1;2\nMIR;2;5;1;2\n",
        {"surgical": "2"},
        {"MIR-M": (10, 10, 20), "MIR-Q": (5, 5, 10)},
    ),
    "years in a column": (
        f"Año;{HEADINGS}\n2025;{OLD}" + "".join(f"2026;{row}\n" for row in BODY.splitlines()),
        {"year": "2026"},
        BY_SERVICE,
    ),
    "years one under the other": (
        f"Año 2025\n{HEADINGS}\n{OLD}\nAño 2026\n{SUMMARY}",
        {"year": "2026"},
        BY_SERVICE,
    ),
    "years side by side": (
        ";;Altas;;Peso medio;;Estancia media;\nServicio;Tipo;2025;2026;2025;2026;2025;2026\n"
        "MIR;M;9;10;1;2;3;4\n",
        {"year": "2026"},
        {"MIR-M": (10, 20, 40)},
    ),
    "hospitals": (
        f"Centro;{HEADINGS}\nNorte;{OLD}" + "".join(f"Sur;{row}\n" for row in BODY.splitlines()),
        {"hospital": "Sur"},
        BY_SERVICE,
    ),
    "the same table twice": (f"{SUMMARY}\nAvance\n{SUMMARY}", {"repeats": "skip"}, BY_SERVICE),
    "a total with no such word": (
        SUMMARY + "Hospital Comarcal;Médico;2.660;1,38;6,13\n",
        {"sums": "skip"},
        BY_SERVICE,
    ),
    "a sheet for each year": (
        workbook({"2025": cells(f"{HEADINGS}\n{OLD}"), "2026": cells(SUMMARY)}),
        {"sheet": "2026"},
        BY_SERVICE,
    ),
    "a sheet for each service": (
        workbook(
            {
                name: [row[1:] for row in cells(SUMMARY) if row[0] in ("Servicio", name) or name == "Total"]
                for name in ("Medicina Interna", "Cirugía General", "Total")
            }
        ),
        {"sheet": "all"},
        BY_SERVICE,
    ),
}


@pytest.mark.parametrize("case", AMBIGUOUS)
def test_what_could_be_read_two_ways_is_asked(case):
    content, answers, expected = AMBIGUOUS[case]
    assert [question(content).key] == list(answers)
    assert lines(read(content, answers)) == expected


def test_notes_and_hidden_sheets_raise_no_question():
    sheets = {"Léame": [["Notas", "Texto"], ["Fuente", 1]], "Datos": cells(SUMMARY), "Copia": cells(SUMMARY)}
    assert lines(read(workbook(sheets, hidden=["Copia"]))) == BY_SERVICE


def test_without_stays_the_user_must_say_so():
    text = "Servicio;Tipo;Altas;Peso medio\nMIR;M;10;1,5\n"
    assert "missing: Stay." in refusal(text).message
    assert lines(read(text, {"column.stay": "none"})) == {"MIR-M": (10, 15, 0)}


def test_headings_in_another_language_can_be_mapped():
    text = f"Abteilung;Art;Fälle;Gewicht;Dauer\n{BODY}"
    assert question(text).key == "column.discharges"
    assert "«Abteilung»" in refusal(text, {"column.discharges": "C"}).message
    given = {"service": "A", "type": "art", "discharges": "Fälle", "weight": "D", "stay": "E"}
    assert lines(read(text, {f"column.{role}": column for role, column in given.items()})) == BY_SERVICE


@pytest.mark.parametrize(
    ("answers", "code"),
    [
        ({"column.weight": "Z"}, "unknown_column"),
        ({"column.colour": "A"}, "unknown_role"),
        ({"column.weight": "D", "column.stay": "D"}, "repeated_column"),
        ({"header_row": "0"}, "invalid"),
        ({"column.discharges": "A"}, "nothing_read"),
    ],
)
def test_faulty_answers(answers, code):
    assert refusal(SUMMARY, answers).code == code


def test_an_apostrophe_with_nothing_to_tell_by_is_a_question():
    assert question("Servicio;Tipo;Altas;Peso total;Estancias\nMIR;M;800;1'296;900\n").key == "decimal"
