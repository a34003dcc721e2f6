"""The same four lines, as different hospitals' reports lay them out."""

import pytest

from negotiation.sheets.inquiry import Inquiry
from tests.sheets.support import (
    BY_SERVICE,
    SUMMARY,
    cells,
    left_out,
    lines,
    question,
    read,
    refusal,
    workbook,
)

BODY = SUMMARY.split("\n", 1)[1]
WIDE = "Medicina Interna;2.140;1,49;6,5;20;2,6;11\nCirugía General;520;0,92;4,6;800;1,62;4,7\n"
WIDE_BY_FIGURE = "MIR;2.140;20;2.160;1,49;2,6;6,5;11\nCIR;520;800;1.320;0,92;1,62;4,6;4,7\n"

LAYOUTS = {
    "plain": SUMMARY,
    "english totals": """Specialty,DRG type,Discharges,Total weight,Bed days
Internal Medicine,Medical,"2,140","3,188.60","13,910"
Internal Medicine,Surgical,20,52,220
General Surgery,Medical,520,478.40,"2,392"
General Surgery,Surgical,800,"1,296.00","3,760"
""",
    "bare weight and stay that are totals": """Servicio;Tipo;Altas;Peso;Estancia
MIR;M;2140;3188,6;13910
MIR;Q;20;52;220
CIR;M;520;478,4;2392
CIR;Q;800;1296;3760
""",
    "bare totals beside rounded means": """Servicio;Tipo;Altas;Peso;Peso medio;Días de estancia;Estancia media
MIR;M;2140;3188,6;1,5;13910;7
MIR;Q;20;52;2,6;220;11
CIR;M;520;478,4;0,9;2392;5
CIR;Q;800;1296;1,6;3760;5
""",
    "bare figures of another kind beside the means": """Servicio;Tipo;Altas;Peso;Peso medio;Estancia media
MIR;M;2140;61,5;1,49;6,5
MIR;Q;20;0,6;2,6;11
CIR;M;520;14,9;0,92;4,6
CIR;Q;800;23;1,62;4,7
""",
    "shares and spreads after the figures": """Servicio;Tipo;Altas;Peso medio;Estancia media
MIR;M;2.140 (61,5%);1,49;6,5 ± 2,1
MIR;Q;20 (0,6 %);2,6;11±3
CIR;M;520 (14,9%);0,92;4,6 ± 1
CIR;Q;800 (23%);1,62;4,7 ± 1,5
""",
    "agreed figures under each actual one": """Servicio;Tipo;Dato;Altas;Peso medio;Estancia media
MIR;M;Real;2140;1,49;6,5
MIR;M;Pactado;2100;1,5;6
MIR;M;Diferencia;40;0,01;0,5
MIR;Q;Real;20;2,6;11
CIR;M;Real;520;0,92;4,6
CIR;Q;Real;800;1,62;4,7
CIR;Q;Objetivo 2026;850;1,6;4,5
""",
    "a block of targets, named once": """Dato;Servicio;Tipo;Altas;Peso medio;Estancia media
Realizado;MIR;M;2140;1,49;6,5
;MIR;Q;20;2,6;11
;CIR;M;520;0,92;4,6
;CIR;Q;800;1,62;4,7
Previsto;MIR;M;2100;1,5;6
;CIR;Q;850;1,6;4,5
""",
    "targets marked in the last column": """Servicio;Tipo;Altas;Peso medio;Estancia media;Version
MIR;M;2140;1,49;6,5;Actual
MIR;M;2100;1,5;6;Budget
MIR;Q;20;2,6;11;Actual
CIR;M;520;0,92;4,6;Actual
CIR;Q;800;1,62;4,7;Actual
""",
    "a remark that sounds like a target": """Servicio;Tipo;Altas;Peso medio;Estancia media;Notas
MIR;M;2140;1,49;6,5;
MIR;Q;20;2,6;11;Previsto
CIR;M;520;0,92;4,6;
CIR;Q;800;1,62;4,7;
""",
    "nothing but agreed figures": "Dato;Servicio;Tipo;Altas;Peso medio;Estancia media\n"
    + "".join(f"Pactado;{row}\n" for row in BODY.splitlines()),
    "apostrophes for decimals": """Servicio;Tipo;Altas;Peso medio;Estancia media
MIR;M;2.140;1'490;6’5
MIR;Q;20;2'600;11
CIR;M;520;0'920;4´6
CIR;Q;800;1'620;4'7
""",
    "apostrophes for thousands": """Servicio;Tipo;Altas;Peso total;Estancias
MIR;M;2'140;3'188.6;13’910
MIR;Q;20;52;220
CIR;M;520;478.4;2'392
CIR;Q;800;1'296;3'760
""",
    "bare weight and stay that are means": "Servicio;Tipo;Altas;Peso;Estancia\n" + BODY,
    "service written once, with subtotals": """Servicio;Tipo;Altas;Peso medio;Estancia media
Medicina Interna;Médico;2.140;1,49;6,5
;Quirúrgico;20;2,6;11
;Total;2.160;1,5;6,54
Cirugía General;Médico;520;0,92;4,6
;Quirúrgico;800;1,62;4,7
Total Cirugía General;;1.320;1,34;4,66
Total general;Médico;2.660;1,38;6,13
;Quirúrgico;820;1,64;4,85
""",
    "service on a row of its own, with its subtotal": """Servicio;Tipo;Altas;Peso medio;Estancia media
Medicina Interna;;2.160;1,5;6,54
;Médico;2.140;1,49;6,5
;Quirúrgico;20;2,6;11
Cirugía General;;;;
;Médico;520;0,92;4,6
;Quirúrgico;800;1,62;4,7
""",
    "totals in a column that is not used": """Área;Servicio;Tipo;Altas;Peso medio;Estancia media
Médica;Medicina Interna;Médico;2.140;1,49;6,5
;;Quirúrgico;20;2,6;11
Total área médica;;Médico;2.140;1,49;6,5
;;Quirúrgico;20;2,6;11
Quirúrgica;Cirugía General;Médico;520;0,92;4,6
;;Quirúrgico;800;1,62;4,7
""",
    "type written once": """Tipo;Servicio;Altas;Peso medio;Estancia media
Médico;MIR;2.140;1,49;6,5
;CIR;520;0,92;4,6
Quirúrgico;MIR;20;2,6;11
;CIR;800;1,62;4,7
""",
    "pivot table": """Etiquetas de fila;Suma de Altas;Promedio de Peso;Suma de Estancias
Medicina Interna;2160;1,5;14130
  Médico;2140;1,49;13910
  Quirúrgico;20;2,6;220
Cirugía General;1320;1,34;6152
  Médico;520;0,92;2392
  Quirúrgico;800;1,62;3760
Total general;3480;1,44;20282
""",
    "types as section titles": """Servicio;Altas;Peso medio;Estancia media
GRD MÉDICOS;;;
MIR;2.140;1,49;6,5
CIR;520;0,92;4,6
GRD QUIRÚRGICOS;;;
MIR;20;2,6;11
CIR;800;1,62;4,7
""",
    "a table for each type": """Procesos médicos
Servicio;Altas;Peso medio;Estancia media
MIR;2.140;1,49;6,5
CIR;520;0,92;4,6
Total;2.660;1,38;6,13

Procesos quirúrgicos
Servicio;Altas;Peso medio;Estancia media
MIR;20;2,6;11
CIR;800;1,62;4,7
""",
    "wide": "Servicio;Altas médicas;Peso medio médico;EM médica;Altas quirúrgicas;Peso medio quirúrgico;"
    "EM quirúrgica\n" + WIDE,
    "wide, abbreviated": "SERV;ALTAS_MED;PM_MED;EM_MED;ALTAS_QUIR;PM_QUIR;EM_QUIR\n" + WIDE,
    "wide, with letters": (
        "Servicio;Altas M;Peso medio M;Estancia media M;Altas Q;Peso medio Q;Estancia media Q\n"
    )
    + WIDE,
    "wide under types": ";GRD médicos;;;GRD quirúrgicos;;\n"
    "Servicio;Altas;Peso medio;Estancia media;Altas;Peso medio;Estancia media\n" + WIDE,
    "wide under figures": "Servicio;Altas;;;Peso medio;;Estancia media;\n"
    ";Médicas;Quirúrgicas;Total;Médico;Quirúrgico;Médica;Quirúrgica\n" + WIDE_BY_FIGURE,
    "headings wrapped on two rows": ";Tipo;Nº de;Peso;Estancia\nServicio;de GRD;altas;medio;media\n" + BODY,
    "a row of units": SUMMARY.replace("media\n", "media\n;;(nº);(puntos);(días)\n", 1),
    "filters above the headings": "Servicio:;Todos;;;\nAño:;2026;;;\nAltas:;Hospitalización;;;\n" + SUMMARY,
    "look-alike columns": """Cód. servicio;Servicio;Tipo de GRD;Altas;% altas;Altas urgentes;Peso medio;\
Peso medio estándar;Estancia media;EM norma;Estancia media preoperatoria;Ingresos
MIR;Medicina Interna;M;2140;61,5;2000;1,49;1,3;6,5;7,1;0;2150
MIR;Medicina Interna;Q;20;0,6;15;2,6;2,1;11;9;3;21
CIR;Cirugía General;M;520;14,9;400;0,92;1;4,6;5;0;515
CIR;Cirugía General;Q;800;23;300;1,62;1,7;4,7;5;1,1;790
""",
    "by sex": (
        "Servicio;Tipo;Sexo;Altas;Peso medio;EM\nMIR;M;Hombres;1.140;1,49;6,5\n"
        "MIR;M;Mujeres;1.000;1,49;6,5\n"
        "MIR;M;Ambos sexos;2.140;1,49;6,5\nMIR;Q;H;20;2,6;11\nCIR;M;H;520;0,92;4,6\nCIR;Q;H;800;1,62;4,7\n"
    ),
    "a part of the row above": SUMMARY + "de las cuales, urgentes;Quirúrgico;300;1,7;5\n",
    "footnote marks": SUMMARY.replace(";520;", ";520*;").replace(";20;", ";20 (1);") + "(1) Provisional\n",
    "a title in several cells": "Hospital del Norte;;Control de costes;;Página 1\n" + SUMMARY,
    "by month": """Mes;Servicio;Tipo;Altas;Peso total;Estancias
Enero;MIR;M;1000;1500;6000
Febrero;MIR;M;1140;1688,6;7910
Total;MIR;M;2140;3188,6;13910
Enero;MIR;Q;20;52;220
Enero;CIR;M;520;478,4;2392
Enero;Cirugía general.;Q;800;1296;3760
""",
    "page breaks": SUMMARY.replace(
        "Cirugía General;Médico", f"Página 1\n{SUMMARY.split(chr(10))[0]}\nCIR;Médico"
    ),
    "another table below": SUMMARY + "\nServicio;Tipo;Primeras;Sucesivas;Índice\nMIR;M;900;2100;2,3\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_in_text(layout):
    assert lines(read(LAYOUTS[layout])) == BY_SERVICE


@pytest.mark.parametrize("layout", sorted(LAYOUTS.keys() - {"english totals", "apostrophes for thousands"}))
def test_layouts_in_a_workbook(layout):
    assert lines(read(workbook({"Datos": cells(LAYOUTS[layout])}))) == BY_SERVICE


@pytest.mark.parametrize(
    "headings",
    [
        "SERVICIO;TIPO_GRD;N_ALTAS;PESO_MEDIO;EST_MEDIA",
        "Servicio de alta;Tipo de proceso;Nº de altas;Peso medio APR-GRD v38;E.M.",
        "Especialidad;M/Q;Casos;Índice de case-mix;Estancia media (días)",
        "Unidad;Clase;Episodios;Complejidad media;Días de estancia media",
        "Servicio clínico;Médico/Quirúrgico;Total altas;P. Medio;E. Media",
        "SERVALT;TIPOGRD;NUMALTAS;PESOMEDIO;ESTMEDIA",
        "Servei;Tipus;Altes;Pes mitjà;Estada mitjana",
        "Línea asistencial;Tipo;Altas;Peso medio;EM",
        ";Tipo;Altas;Peso medio;EM",
        "service;kind;discharges;mean_weight;mean_stay",
        "Department;Med/Surg;Cases;CMI;ALOS",
        "Service Line;Type;# of Discharges;Avg. DRG Weight;Average Length of Stay (days)",
        "ServiceName;DrgType;CaseCount;AvgWeight;AvgLOS",
        "Servicio hospitalario;Categoría;Número de pacientes;Peso relativo;Promedio de días de estancia",
        "Servicio;Tipo de actividad;Altas 2026;Peso medio 2026;Estancia media 2026",
    ],
)
def test_headings(headings):
    assert lines(read(f"{headings}\n{BODY}")) == BY_SERVICE


def test_merged_cells_name_every_row_under_them():
    rows = cells(SUMMARY)
    rows[2][0] = rows[4][0] = ""
    assert lines(read(workbook({"Datos": rows}, ["A2:A3", "A4:A5"]))) == BY_SERVICE


def test_a_missing_service_is_not_filled_in_where_services_are_written_on_every_row():
    activity = read(SUMMARY + ";Médico;7;1;1\n")
    assert (lines(activity), left_out(activity)) == (BY_SERVICE, {6: "no_service"})


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("URO;M;<11;1;1", "masked"),
        ("URO;M;*;*;*", "masked"),
        ("URO;M;0;;", "zero"),
        ("URO;M;-;-;-", "zero"),
        ("URO;M;;1;1", "no_count"),
        ("URO;M;-4;1;1", "no_count"),
        ("URO;M;2,5;1;1", "no_count"),
        ("URO;M;1e99;1;1", "no_count"),
        ("URO;M;unas 40;1;1", "no_count"),
        ("URO;Indeterminado;4;1;1", "no_type"),
        ("URO;M;4;#DIV/0!;1", "no_weight"),
        ("URO;M;4;;1", "no_weight"),
        ("URO;M;4;1;-1", "no_stay"),
        ("Uro;logía;M;4;1;1", "shifted"),
        ("* Datos provisionales", "text"),
    ],
)
def test_a_faulty_row_is_reported_and_changes_nothing_else(row, reason):
    activity = read(f"{SUMMARY}{row}\n")
    assert (lines(activity), left_out(activity)) == (BY_SERVICE, {6: reason})


def test_a_stated_total_above_the_rows_is_pointed_out():
    inquiry = Inquiry()
    read(SUMMARY + "URO;M;<11;1;1\nTOTAL;;3.487;1,4;5,8\n", inquiry=inquiry)
    assert inquiry.notes == ["The file states a total of 3,487 discharges, but its rows add up to 3,480."]


def test_a_wide_table_whose_types_fall_short_of_its_total_is_pointed_out():
    inquiry = Inquiry()
    read(
        "Servicio;Altas médicas;Altas quirúrgicas;Total altas;Peso medio;EM\nMIR;10;5;17;1,5;2\n",
        inquiry=inquiry,
    )
    assert inquiry.notes[-1] == "The file states a total of 17 discharges, but its rows add up to 15."


def test_unusual_means_are_pointed_out():
    inquiry = Inquiry({"weight_is": "total"})
    read(SUMMARY, inquiry=inquiry)
    assert inquiry.notes == ["A mean weight of 0.00 with a mean stay of 5.8 is unusual. Check the columns."]


def test_a_mean_stands_in_for_a_missing_total():
    text = "Servicio;Tipo;Altas;Peso total;Peso medio;Estancias\nMIR;M;10;;1,5;30\nCIR;Q;10;20;2;40\n"
    assert lines(read(text)) == {"MIR-M": (10, 15, 30), "CIR-Q": (10, 20, 40)}


def test_one_weight_for_both_types_is_shared_and_said_so():
    inquiry = Inquiry()
    activity = read(
        "Servicio;Altas médicas;Altas quirúrgicas;Peso total;EM\nCIR;10;30;80;2\n", inquiry=inquiry
    )
    assert lines(activity) == {"CIR-M": (10, 20, 20), "CIR-Q": (30, 60, 60)}
    assert "share one mean" in inquiry.notes[0]


def test_a_column_that_cannot_be_read_is_not_merely_called_missing():
    problem = refusal("Servicio;Tipo;Altas;Peso medio;Estancia media\nMIR;M;10;alto;5\nCIR;Q;5;bajo;4\n")
    assert "The cells of column D «Peso medio» are empty, or cannot be read as “Weight”." in problem.message


def test_targets_are_reported_as_left_out():
    activity = read(LAYOUTS["agreed figures under each actual one"])
    assert left_out(activity) == dict.fromkeys([3, 4, 8], "planned")


@pytest.mark.parametrize("word", ["Estándar", "Plan", "Contratada"])
def test_rows_that_only_sound_like_targets_are_asked_about(word):
    rows = f"MIR;M;{word};1200;1;7\nMIR;M;Corta estancia;300;1;2\n"
    text = "Servicio;Tipo;Circuito;Altas;Peso medio;Estancia media\n" + rows
    assert question(text).key == "rows.C"
    inquiry = Inquiry({"rows.C": "all"})
    assert lines(read(text, inquiry=inquiry)) == {"MIR-M": (1500, 1500, 9000)}
    assert inquiry.notes == ["Rows that differ in column C «Circuito» are added together."]
