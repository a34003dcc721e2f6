"""Files with a row for each discharge."""

import datetime

import pytest

from negotiation.sheets.inquiry import Inquiry
from tests.sheets.support import CATALOGUE, left_out, lines, question, read, refusal, workbook

HEADINGS = "NHC;Servicio;Fecha ingreso;Fecha alta;GRD;Tipo GRD;Peso"
at = datetime.datetime.fromisoformat
STAYS = [
    (at("2026-01-30 23:50"), at("2026-02-03 00:10")),
    (at("2026-03-04 08:00"), at("2026-03-04 19:00")),
    (at("2025-12-28 09:05"), at("2026-01-02 09:00")),
]
EXPECTED = {"MIR-M": (3, 2.4, 9)}


def extract(spell=lambda day: f"{day:%d/%m/%Y}", headings=HEADINGS):
    rows = [f"SECRET{n};MIR;{spell(came)};{spell(left)};139;M;0,8" for n, (came, left) in enumerate(STAYS)]
    return "\n".join([headings, *rows, ""])


def test_headings_from_a_data_warehouse():
    headings = "encounter_id;disch_service;admit_dttm;dschg_dttm;ms_drg;drg_type;drg_weight"
    assert lines(read(extract(headings=headings))) == EXPECTED


SPANISH_MONTHS = {1: "enero", 2: "febrero", 3: "marzo", 12: "diciembre"}


@pytest.mark.parametrize(
    "spell",
    [
        *(
            lambda day, pattern=pattern: day.strftime(pattern)
            for pattern in (
                *("%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d-%m-%y", "%d.%m.%Y", "%Y-%m-%dT%H:%M:%S+01:00"),
                *("%Y/%m/%d", "%d%m%Y %H%M", "%d%m%Y 9999", "%d%m%Y%H%M", "%Y%m%d", "%Y%m%d%H%M%S"),
                *("%d-%b-%y", "%B %d, %Y", "%d%b%Y:%H:%M:%S", "%d %B %Y %H:%M"),
            )
        ),
        lambda day: f"{day.day}/{day.month}/{day.year} {day.hour}:{day:%M}",
        lambda day: f"{day.day}{day:%m%Y}",
        lambda day: f"{day.day} de {SPANISH_MONTHS[day.month]} de {day.year}",
        lambda day: str((day - at("1899-12-30 00:00")) / datetime.timedelta(1)).replace(".", ","),
    ],
)
def test_a_stay_counts_the_midnights_between_two_dates(spell):
    assert lines(read(extract(spell))) == EXPECTED


def test_dates_in_a_workbook():
    rows = [HEADINGS.split(";"), *([1000 + n, "MIR", *days, 139, "M", 0.8] for n, days in enumerate(STAYS))]
    activity = read(workbook({"CMBD": rows}))
    assert (lines(activity), activity.year) == (EXPECTED, "2026")


@pytest.mark.parametrize(
    "headings",
    [
        "HISTORIA;SERVALT;FECING;FECALT;GRD;TIPOGRD;PESO",
        "Episodio;Servicio de alta;F. Ingreso;F. Alta;Código GRD;Tipo;Peso GRD",
        "ID;Servicio;Fecha inicio contacto;Fecha fin contacto;GRD APR;Tipo GRD APR;Peso Español APR",
        "MRN;Discharge Service;Admit Date;Discharge Date;APR-DRG;Med/Surg;Relative Weight",
        "encounter_id;specialty;admission_dt;discharge_dt;drg_code;drg_type;drg_weight",
        "CIP;Sección;Ingreso;Alta;GRD;M/Q;Peso medio",
        "Nº;Servicio;Fecha y hora de ingreso;Fecha y hora de alta;GRD;Tipo GRD;Peso",
    ],
)
def test_headings(headings):
    assert lines(read(extract(headings=headings))) == EXPECTED


def test_columns_that_only_look_like_ours():
    text = """\
Nº;Fecha nacimiento;Tipo ingreso;Tipo alta;Servicio ingreso;Servicio alta;Birth weight;Días UCI;Estancia;\
Estancia media;GRD;Nº diagnósticos
1;01/01/1950;P;1;URG;MIR;3200;2;4;5,5;139;7
2;01/01/1960;P;1;URG;MIR;0;0;5;5,5;139;3
"""
    assert lines(read(text, weights=CATALOGUE)) == {"MIR-M": (2, 1.6, 9)}


def test_a_stay_of_its_own_comes_before_the_dates():
    text = (
        "Servicio;Tipo;Peso;Días;Ingreso;Alta\nMIR;M;1;2;2026-01-01;2026-01-09\n"
        "MIR;M;1;;2026-01-01;2026-01-04\n"
    )
    assert lines(read(text)) == {"MIR-M": (2, 2, 5)}


def test_rows_that_repeat_are_discharges_even_with_no_patient_column():
    text = "Servicio;GRD;Estancia\n" + "MIR;139;3\n" * 5
    assert lines(read(text, weights=CATALOGUE)) == {"MIR-M": (5, 4, 15)}


def test_a_column_that_says_whether_each_is_surgical():
    text = "NHC;Servicio;Quirúrgico;Peso;Estancia\n7;CIR;1;2;3\n5;CIR;0;1;4\n"
    assert question(text).key == "surgical"
    assert lines(read(text, {"surgical": "1"})) == {"CIR-M": (1, 1, 4), "CIR-Q": (1, 2, 3)}


def test_dates_that_read_both_ways_are_asked_about_without_being_quoted():
    text = f"{HEADINGS}\nSECRET;MIR;01/02/2026;01/03/2026;139;M;1\n"
    asked = question(text)
    assert asked.key == "dates"
    assert "row 2" in asked.text
    assert "2026" not in asked.text
    assert lines(read(text, {"dates": "day-first"})) == {"MIR-M": (1, 1, 28)}
    assert lines(read(text, {"dates": "month-first"})) == {"MIR-M": (1, 1, 1)}


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("SECRET;MIR;20/01/2026;;139;M;1", "no_dates"),
        ("SECRET;MIR;31/02/2026;20/03/2026;139;M;1", "no_dates"),
        ("SECRET;MIR;20/01/2026;19/01/2026;139;M;1", "dates_reversed"),
        ("SECRET;;20/01/2026;21/01/2026;139;M;1", "no_service"),
        ("SECRET;MIR;20/01/2026;21/01/2026;139;;1", "no_type"),
        ("SECRET;MIR;20/01/2026;21/01/2026;139;M;SECRET", "no_weight"),
        ("SECRET;SECRET;MIR;20/01/2026;21/01/2026;139;M;1", "shifted"),
        ("SECRET;;;;;;", "text"),
        ("Total;;;;;;2,4", "total"),
        (HEADINGS, "headings"),
    ],
)
def test_a_faulty_row_is_reported_by_its_number_alone(row, reason):
    inquiry = Inquiry()
    activity = read(f"{extract()}{row}\n", inquiry=inquiry)
    assert (lines(activity), left_out(activity)) == (EXPECTED, {5: reason})
    assert "SECRET" not in repr((activity, inquiry))


def test_a_few_discharges_in_the_next_year_are_counted_and_pointed_out():
    text = extract() + "SECRET;MIR;30/12/2026;02/01/2027;139;M;1\n"
    inquiry = Inquiry()
    assert lines(read(text, inquiry=inquiry)) == {"MIR-M": (4, 3.4, 12)}
    assert inquiry.notes == ["Discharges from more than one year are added together: 2026, 2027."]
    assert lines(read(text, {"year": "2026"})) == EXPECTED


def test_two_whole_years_are_a_question():
    text = extract() + "SECRET;MIR;20/01/2024;22/01/2024;139;M;1\n"
    assert list(question(text).options) == ["2024", "2026", "all"]


def test_a_file_with_no_headings_is_refused_without_quoting_its_first_patient():
    problem = refusal(extract().split("\n", 1)[1])
    assert (problem.code, "SECRET" in problem.message) == ("no_headings", False)


def test_record_numbers_cannot_be_saved_as_services():
    text = f"{HEADINGS}\n" + "".join(f"SECRET{n};MIR;20/01/2026;21/01/2026;139;M;1\n" for n in range(3))
    problem = refusal(text, {"column.service": "NHC"})
    assert (problem.code, "SECRET" in problem.message) == ("patient_column", False)
