"""Reports laid out for paper, and the headings of their tools. All figures are invented."""

import pytest

from tests.sheets.support import lines, question, read

FIGURES = "Altas;Peso total;Estancias"
HEADINGS = f"Servicio;Tipo GRD;{FIGURES}"
LINES = {"MIR-M": (20, 30, 120), "CIR-M": (5, 4, 15), "CIR-Q": (10, 20, 50)}
REPORTS = {
    "side by side": f"""\
GRD médicos;;;;;GRD quirúrgicos
Servicio;{FIGURES};;Servicio;{FIGURES}
MIR;20;30;120;;CIR;10;20;50
CIR;5;4;15;;Total;10;20;50
Total;25;34;135
""",
    "a table for each indicator": """\
Tabla 1. Altas
Servicio;Médicos;Quirúrgicos;Total
MIR;20;;20
CIR;5;10;15

Tabla 2. Peso total
Servicio;Médicos;Quirúrgicos;Total
CIR;4;20;24
MIR;30;;30

Tabla 3. Estancias
Servicio;Médicos;Quirúrgicos;Total
MIR;120;;120
CIR;15;50;65
""",
    "pages with their numbers": f"""\
HOSPITAL NORTE;;;;Pág. 1
Altas por servicio
{HEADINGS}
MIR;M;20;30;120
Hospital Norte;;;;Pág. 2
Altas por servicio
{HEADINGS}
CIR;M;5;4;15
CIR;Q;10;20;50
""",
    "months beside their total, in Catalan": """\
Servei;Tipus GRD;Indicador;Gener;Febrer;Acumulat
MIR;M;Altes;12;8;20
MIR;M;Pes relatiu;1,5;1,5;1,5
MIR;M;Estades;70;50;120
CIR;M;Altes;3;2;5
CIR;M;Pes relatiu;0,8;0,8;0,8
CIR;M;Estades;9;6;15
CIR;Q;Altes;6;4;10
CIR;Q;Pes relatiu;2;2;2
CIR;Q;Estades;30;20;50
""",
}


@pytest.mark.parametrize("text", REPORTS.values(), ids=REPORTS)
def test_needs_no_question(text):
    assert lines(read(text)) == LINES


def test_an_empty_cell_in_tables_side_by_side_takes_nothing_from_the_next_row():
    text = f"""\
2024;;;;;;2025
{HEADINGS};;{HEADINGS};Observaciones
CAR;M;1;1;1;;URO;M;7;;9;Sin codificar
URO;M;2;2;2;;MIR;M;20;30;120
"""
    assert question(text).key == "year"
    assert lines(read(text, {"year": "2025"})) == {"MIR-M": (20, 30, 120)}


def test_choosing_the_discharges_of_a_block_chooses_its_other_figures():
    text = f";;Mes;;;Acumulado;;\n{HEADINGS};{FIGURES}\nMIR;M;5;6;7;20;30;120"
    assert lines(read(text, {"column.discharges": "F"})) == {"MIR-M": (20, 30, 120)}


def test_bed_days_with_another_mark_than_the_weights_are_not_read_as_a_fraction():
    text = "Servicio;Tipo GRD;Altas;Peso total;Días de estancia\nMIR;M;200;300,5;1,638\nCAR;M;100;150,5;979"
    assert question(text).key == "decimal"
    assert lines(read(text, {"decimal": "point"})) == {
        "MIR-M": (200, 300.5, 1638),
        "CAR-M": (100, 150.5, 979),
    }


def test_cells_show_what_an_abbreviated_heading_means():
    text = """\
Episodio;UO médica;Fe.ingreso;Fe.alta;GRD;Cl.GRD;Peso GRD
7001;MIR;13.03.2025;17.03.2025;139;M;0,8
7002;CIR;20.03.2025;22.03.2025;263;Q;1,1
"""
    assert lines(read(text)) == {"MIR-M": (1, 0.8, 4), "CIR-Q": (1, 1.1, 2)}
