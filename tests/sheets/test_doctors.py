"""A doctor's name repeats as a label does, and is kept out by its form. All names here are invented."""

import pytest

from negotiation.sheets.cells import people
from negotiation.sheets.inquiry import Inquiry
from tests.sheets.support import cells, lines, question, read, totals, workbook

FIGURES = "Altas;Peso total;Estancias"
ANA, LUIS = "Zzqira Zzqoso, Ana", "LUIS ZZQELA ZZQUEZ"
TABLE = f"Servicio;Tipo GRD;{FIGURES}\nMIR;M;%s"
# Each has 30 discharges, with a weight of 50 and 170 days.
FIRST, SECOND = "10;20;50", "20;30;120"
ASKED = {
    "a column": (
        f"Servicio;Adjunto;Tipo GRD;{FIGURES}\n"
        + "".join(f"MIR;Ana Zzqira;{kind};5;10;25\nMIR;Luis Zzqela;{kind};10;15;60\n" for kind in "MQ"),
        "rows.B",
    ),
    "a column of sites": (
        f"Centro;Servicio;Tipo GRD;{FIGURES}\n{ANA};MIR;M;{FIRST}\nZzqela, Luis;MIR;M;{SECOND}",
        "hospital",
    ),
    "blocks": (
        f";;{ANA};;;{LUIS};;\nServicio;Tipo GRD;{FIGURES};{FIGURES}\nMIR;M;{FIRST};{SECOND}",
        "rows.I",
    ),
    "sheets": (workbook({ANA: cells(TABLE % FIRST), LUIS: cells(TABLE % SECOND)}), "sheet"),
    "titles": (f"Tipo GRD;{FIGURES}\nDra. Zzqira\nM;{FIRST}\nDr. Zzqela\nM;{SECOND}", "rows.titles"),
}


@pytest.mark.parametrize(("content", "key"), ASKED.values(), ids=ASKED)
def test_a_report_by_doctor_is_asked_about_without_their_names(content, key):
    asked, inquiry = question(content), Inquiry({key: "all"})
    activity = read(content, inquiry=inquiry)
    assert asked.key == key
    assert totals(activity) == (30, 50, 170)
    assert "zzq" not in repr([asked, inquiry, activity]).lower()


@pytest.mark.parametrize(
    ("first", "second", "code"),
    [(ANA, LUIS, "OTHER-M"), ("Urología - Dra. Zzqira", "Urología (Dr.Zzqela)", "URO-M")],
)
def test_doctors_do_not_become_services(first, second, code):
    activity = read(f"Servicio;Tipo GRD;{FIGURES}\n{first};M;{FIRST}\n{second};M;{SECOND}")
    assert lines(activity) == {code: (30, 50, 170)}
    assert "zzq" not in repr(activity).lower()


def test_a_name_on_several_rows_of_one_drg_is_not_its_title():
    rows = [f"{name};MIR;{drg};M;1;{days}" for name, drg in ((ANA, 139), (LUIS, 194)) for days in (2, 3, 4)]
    activity = read("\n".join(["Nombre;Servicio;GRD;Tipo;Peso;Estancia", *rows]))
    assert activity.drg_names == {"139": "", "194": ""}


@pytest.mark.parametrize(("count", "times"), [(2, 21), (3, 4)])
def test_titles_in_capitals_are_kept_though_they_have_the_form_of_names(count, times):
    titles = ["SUSTITUCIÓN ARTICULACIÓN CADERA", "ENFERMEDAD PULMONAR OBSTRUCTIVA CRÓNICA", "OTRA NEUMONÍA"]
    named = dict(zip(("301", "140", "139"), titles[:count], strict=False))
    rows = [f"{title};MIR;{drg};M;1;{days}" for drg, title in named.items() for days in range(times)]
    assert read("\n".join(["Descripción;Servicio;GRD;Tipo;Peso;Estancia", *rows])).drg_names == named


def test_a_few_units_with_long_names_stay_among_services_as_columns():
    units = ["UROLOGÍA", "PEDIATRÍA", "NEUROLOGÍA", "LESIONADOS MEDULARES AGUDOS", "DAÑO CEREBRAL ADQUIRIDO"]
    rows = [
        f"{name};{';'.join([figure] * 5)}" for name, figure in zip(FIGURES.split(";"), "246", strict=True)
    ]
    activity = read("\n".join([f"Indicador;{';'.join(units)}", *rows]), {"type": "medical"})
    assert totals(activity) == (10, 20, 30)
    assert "cerebral" in repr(activity).lower()


@pytest.mark.parametrize(
    "text",
    [
        *("Hospital Dr. Peset", "San Juan de Dios", "Ramón y Cajal", "Doctor responsable", "HOS MED INT"),
        *("GFH_NORTE_ALFA", "Cirugía Oral Maxilofacial", "Unidad Coronaria Norte", "Mutuas laborales varias"),
    ],
)
def test_places_units_and_codes_are_not_names(text):
    assert not people.is_a_name(text)
