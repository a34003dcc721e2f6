from decimal import Decimal

import pytest

from negotiation.errors import Invalid
from negotiation.sheets.cells.labels import drg_code
from negotiation.sheets.hospitals.catalogue import Entry
from negotiation.sheets.hospitals.lines import SingledOut
from negotiation.sheets.inquiry import Inquiry
from tests.sheets.support import (
    BY_DRG,
    CATALOGUE,
    DRG_SUMMARY,
    catalogue,
    cells,
    left_out,
    lines,
    read,
    refusal,
    totals,
    workbook,
)

WITH_SEVERITY = """\
GRD-APR;Severidad;Descripción;Tipo;Peso;Estancia media
139;1;Neumonía;M;0,5;4
;2;;;1,1;7
301;1;Prótesis de cadera;Q;2;6
;2;;;3;10
"""
LAYOUTS = {
    "own figures": DRG_SUMMARY,
    "a bare stay with decimals": (
        "Servicio;GRD;Altas;Estancia\nMIR;139;120;5,1\nMIR;194;80;7,6\nTRA;301;40;8\n"
    ),
    "counts only": "Servicio;GRD;Altas\nMIR;139;120\nMIR;194;80\nTRA;301;40\n",
    "repeated and respelled codes": (
        "Servicio;GRD;Altas\nMIR;139;100\nmir;139.0;20\nMIR;0194;80\nTRA;GRD 301;40\n"
    ),
    "code and title in one cell": """Service,MS-DRG,Total Discharges
MIR,139 - PNEUMONIA,120
MIR,"194 - HEART FAILURE, TOTAL",80
TRA,301 - TOTAL HIP REPLACEMENT,40
TRA,Total,40
""",
    "a title that starts with total": """Servicio;Código;Descripción GRD;Nº casos
MIR;139;Neumonía;120
;194;Insuficiencia;80
;;Total servicio;200
TRA;301;Total hip replacement;40
;;;40
""",
    "services as section titles": """GRD;Descripción;Altas
Servicio: Medicina Interna
139;Neumonía;120
194;Insuficiencia;80
Subtotal;;200
Servicio: Traumatología
301;Cadera;40
""",
    "a table for each service": """Servicio de Medicina Interna
GRD;Altas;%
139;120;60
194;80;40

Servicio de Traumatología
GRD;Altas;%
301;40;100
""",
    "pivot table": """Row Labels;Count of Episode
MIR;200
139;120
194;80
TRA;40
301;40
Grand Total;240
""",
    "a rank beside the count": (
        "Nº;Servicio;GRD;Altas;% acumulado\n1;MIR;139;120;50\n2;MIR;194;80;83\n3;TRA;301;40;100\n"
    ),
    "services across the top": (
        "GRD;Descripción;MIR;TRA;Total\n139;Neumonía;120;;120\n194;IC;80;;80\n301;Cadera;;40;40\n"
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    assert lines(read(LAYOUTS[layout], weights=CATALOGUE)) == BY_DRG


def test_services_across_the_top_can_be_read_by_their_total():
    activity = read(LAYOUTS["services across the top"], {"column.discharges": "Total"}, CATALOGUE)
    assert totals(activity) == (240, 296, 1540)


@pytest.mark.parametrize(
    "cell",
    [
        "MS057",
        "MS-057",
        "APR 057",
        57.0,
        "57",
        "057",
        "57.0",
        "5.7e+01",
        "57,0",
        "057 - some title",
        "DRG 57",
        "'057",
        "57 Title",
    ],
)
def test_one_code(cell):
    assert drg_code(cell) == "057"


def test_own_figures_come_before_the_catalogues():
    activity = read("Servicio;GRD;Altas;Peso medio\nMIR;139;10;2\nMIR;194;10;\n", weights=CATALOGUE)
    assert lines(activity) == {"MIR-M": (20, 32.5, 125)}


def test_without_services_categories_stand_in():
    activity = read("GRD;Altas\n139;120\n301;40\n998;3\n", weights=CATALOGUE)
    assert lines(activity) == {"MDC04-M": (120, 96, 660), "MDC08-Q": (40, 100, 320)}
    assert activity.services["MDC04"] == "MDC 04: Respiratory system"
    assert [(group.reason, group.drgs, group.lost) for group in activity.skipped] == [
        ("unknown_drg", ["998"], 3)
    ]


def test_without_categories_either_there_is_one_service():
    assert lines(read("GRD;Tipo;Altas;Peso;Estancias\n139;M;10;0,8;50\n")) == {"HOSPITAL-M": (10, 8, 50)}


def test_the_rest_of_the_drgs_count_if_they_have_figures():
    assert lines(read(DRG_SUMMARY + "MIR;Resto;;M;10;1;1\n"))["MIR-M"] == (210, 206, 1230)


def test_counts_alone_need_a_catalogue():
    assert "A DRG catalogue can supply" in refusal(LAYOUTS["counts only"]).message


def test_a_catalogue_is_not_activity():
    assert "missing: Discharges." in refusal(CATALOGUE).message


def test_activity_and_its_catalogue_in_one_workbook():
    book = workbook({"Pesos": cells(CATALOGUE), "Actividad": cells(LAYOUTS["counts only"])})
    assert lines(read(book, weights=book)) == BY_DRG


@pytest.mark.parametrize(
    "text",
    [
        "Servicio;GRD;Nivel de severidad;Altas\nMIR;139;1;10\nMIR;139;2;20\nMIR;139;;30\n",
        "Servicio;GRD;Severidad;Altas\nMIR;139;Menor;10\n;;Moderada;20\n;;Total;30\n",
        "Servicio;GRD-Severidad;Altas\nMIR;139-1;10\nMIR;139-2;20\n",
        "Servicio;GRD;Altas sev. 1;Altas sev. 2;Altas\nMIR;139;10;20;30\n",
        ";;Severidad;;;\nServicio;GRD;1;2;3;4\nMIR;139;10;20;;\n",
    ],
)
def test_weights_by_severity(text):
    assert lines(read(text, weights=WITH_SEVERITY)) == {"MIR-M": (30, 27, 180)}


def test_a_catalogue_by_severity_gives_no_weight_without_one():
    activity = read("Servicio;GRD;Severidad;Altas\nMIR;139;1;10\nTRA;301;;5\n", weights=WITH_SEVERITY)
    assert left_out(activity) == {3: "no_severity"}


def test_a_wide_catalogue():
    text = "GRD;Tipo;Peso sev 1;Peso sev 2;EM sev 1;EM sev 2\n139;M;0,5;1,125;4;7\n"
    assert catalogue(text).entries == [
        Entry("139", "1", "", "medical", "", 0.5, 4),
        Entry("139", "2", "", "medical", "", 1.125, 7),
    ]


def test_a_catalogue_may_repeat_a_drg_but_not_contradict_itself():
    assert left_out(catalogue(CATALOGUE + "57;Conmoción;M;01;0,5;2\n")) == {6: "repeated"}
    with pytest.raises(Invalid, match="Rows 2 and 6 give different figures"):
        catalogue(CATALOGUE + "57;Conmoción;M;01;0,6;2\n")


def test_lines_by_drg_with_a_procedure_taken_from_every_service():
    activity = read(DRG_SUMMARY + "CIR;301;Prótesis de cadera;Q;2;2,5;8\n")
    hip = SingledOut("CADERA", "Cadera", ("301",), Decimal(9000))
    assert lines(activity, by_drg=True, procedures=[hip]) == {
        "MIR-139-M": (120, 96, 660),
        "MIR-194-M": (80, 100, 560),
        "CADERA": (42, 105, 336),
    }


def test_numbered_categories_among_the_codes_are_subtotals():
    text = (
        "Etiquetas de fila;Altas\n04 Respiratorio;200\n139 Neumonía;120\n194 IC;80\n"
        "08 Huesos;40\n301 Cadera;40\n"
    )
    assert lines(read(text, weights=CATALOGUE)) == {"MDC04-M": (200, 196, 1220), "MDC08-Q": (40, 100, 320)}


def test_severities_beside_a_catalogue_without_them_get_a_warning():
    inquiry = Inquiry({})
    read("GRD;Severidad;Altas\n139;1;10\n139;2;5\n", weights=CATALOGUE, inquiry=inquiry)
    assert sum("Check that both are of one grouper." in note for note in inquiry.notes) == 1
