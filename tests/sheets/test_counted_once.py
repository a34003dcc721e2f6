"""Files that hold the same discharges twice, or hold other things beside them. All figures are invented."""

import pytest

from tests.sheets.support import cells, left_out, lines, question, read, totals, workbook

HEADINGS = "Servicio;Tipo GRD;Altas;Peso total;Estancias"
DISCHARGE = "Servicio;GRD;Tipo;Peso;Estancia"


@pytest.mark.parametrize(
    ("heading", "patients"), [("Episodio", ["7001", "7002"]), ("Xq", ["Zzqira, Ana", "Zzqela, Luis"])]
)
def test_a_discharge_with_a_row_for_each_diagnosis(heading, patients):
    rows = [f"{patient};{code};MIR;139;M;1,5;4" for patient in patients for code in ("J18.9", "I10")]
    text = "\n".join([f"{heading};Diagnóstico;{DISCHARGE}", *rows])
    answers = {"column.hospital": "none"}
    assert question(text, answers).key == "repeats"
    activity = read(text, answers | {"repeats": "skip"})
    assert totals(activity) == (2, 3, 8)
    assert left_out(activity) == {3: "repeated", 5: "repeated"}
    assert totals(read(text, answers | {"repeats": "add"})) == (4, 6, 16)


def test_a_patient_who_comes_back_is_not_a_repeat():
    rows = [f"{7000 + at % 9};MIR;139;M;1;{at}" for at in range(10)]
    assert totals(read("\n".join([f"NHC;{DISCHARGE}", *rows]))) == (10, 10, 45)


@pytest.mark.parametrize("inpatients", [4, 250])
def test_sessions_under_a_heading_that_may_describe_a_discharge(inpatients):
    care = ["Hospitalización"] * inpatients + ["Hospital de día"] * 4
    text = f"NHC;Régimen;{DISCHARGE}\n" + "".join(
        f"{at};{how};MIR;139;M;1;2\n" for at, how in enumerate(care)
    )
    assert question(text).key == "rows.B"
    assert totals(read(text, {"rows.B": "Hospitalización"})) == (inpatients, inpatients, 2 * inpatients)


def test_a_sheet_that_sums_up_the_others():
    figures = {"Resumen": "30;50;170", "Enero": "20;30;120", "Febrero": "10;20;50"}
    book = workbook({name: cells(f"{HEADINGS}\nMIR;M;{row}") for name, row in figures.items()})
    assert "Resumen" in question(book, {"sheet": "all"}).text
    activity = read(book, {"sheet": "all", "sums": "skip"})
    assert [(item.month, item.discharges) for item in activity.sums] == [(1, 20), (2, 10)]
    assert totals(read(book, {"sheet": "all", "sums": "keep"})) == (60, 100, 340)


@pytest.mark.parametrize(
    ("heading", "wanted", "other"),
    [("Año", "2025", "2025 (proyección)"), ("Periodo", "Marzo 2025", "Últimos 12 meses")],
)
def test_what_else_a_column_of_years_says(heading, wanted, other):
    rows = [
        f"{when};{service};M;{count};20;50"
        for when, count in ((wanted, 10), (other, 40))
        for service in ("MIR", "CAR")
    ]
    text = "\n".join([f"{heading};{HEADINGS}", *rows])
    asked = question(text)
    assert asked.key == "rows.A"
    (answer,) = asked.options.keys() - {other, "all"}
    assert totals(read(text, {"rows.A": answer})) == (20, 40, 100)


def test_sites_that_share_no_service():
    text = f"Sede;{HEADINGS}\nNorte;MIR;M;10;20;50\nSur;CAR;M;20;30;120"
    assert question(text).key == "hospital"
    assert lines(read(text, {"hospital": "Norte"})) == {"MIR-M": (10, 20, 50)}
