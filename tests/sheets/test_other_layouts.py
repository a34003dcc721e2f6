"""More layouts of the kinds that a reader may add up wrongly, each with what it must come to."""

import datetime

import pytest

from negotiation.sheets.inquiry import Inquiry
from tests.sheets.support import CATALOGUE, cells, left_out, lines, question, read, refusal, totals, workbook

TRUTH = {"MIR-M": (30, 45, 150), "URO-Q": (12, 24, 36)}
FIGURES = "Altas;Peso total;Estancias"
HEADINGS = f"Servicio;Tipo;{FIGURES}"
OURS = "Medicina Interna;M;30;45;150\nUrología;Q;12;24;36\n"
THEIRS = "Medicina Interna;M;7;9;50\nUrología;Q;41;80;99\n"
TWO_BLOCKS = "MIR;M;20;30;100;10;15;50\nURO;Q;5;10;15;7;14;21\n"
MONTHS = [datetime.date(2026, month, 1) for month in (1, 2, 3)]


def marked(rows, before="", after=""):
    return "".join(f"{before}{row}{after}\n" for row in rows.splitlines())


def discharges(heading, ours, theirs=""):
    rows = [("MIR;139;M;1,5;5", 30), ("URO;301;Q;2;3", 12)]
    body = "".join(f"7{n};{row};{ours}\n" for row, count in rows for n in range(count))
    return (
        f"NHC;Servicio;GRD;Tipo;Peso;Estancia;{heading}\n{body}"
        + f"8;MIR;139;M;1;1;{theirs}\n" * 9 * bool(theirs)
    )


NO_QUESTION = {
    "quarters across, under each figure": ";;Altas;;Peso total;;Estancias;\nServicio;Tipo;T1;T2;T1;T2;T1;T2\n"
    "MIR;M;20;10;30;15;100;50\nURO;Q;5;7;10;14;15;21\n",
    "months over the figures, with a total": f";;Enero;;;Febrero;;;Total;;\n{HEADINGS};{FIGURES};{FIGURES}\n"
    "MIR;M;20;30;100;10;15;50;30;45;150\nURO;Q;5;10;15;7;14;21;12;24;36\n",
    "months in the headings' own words": "Servicio;Tipo;ALTAS_ENE;PESO_TOTAL_ENE;ESTANCIAS_ENE;ALTAS_FEB;"
    f"PESO_TOTAL_FEB;ESTANCIAS_FEB\n{TWO_BLOCKS}",
    "counts by month, with the year's totals": "Servicio;Tipo;Ene;Feb;Total;Peso total;Estancias\n"
    "MIR;M;20;10;30;45;150\nURO;Q;5;7;12;24;36\n",
    "counts by month, with the year's means": "Servicio;Tipo;2026-01;2026-02;Peso medio;EM\n"
    "MIR;M;20;10;1,5;5\nURO;Q;12;-;2;3\n",
    "the month beside the year so far": f";;Marzo;;;Acumulado a marzo;;\n{HEADINGS};{FIGURES}\n"
    "MIR;M;20;30;100;30;45;150\nURO;Q;5;10;15;12;24;36\n",
    "blocks beside their total": f";;Urgente;;;Total;;\n{HEADINGS};{FIGURES}\n"
    "MIR;M;20;30;100;30;45;150\nURO;Q;5;10;15;12;24;36\n",
    "actual and agreed blocks": f";;Pactado;;;Real;;\n{HEADINGS};{FIGURES}\n"
    "MIR;M;20;30;100;30;45;150\nURO;Q;5;10;15;12;24;36\n",
    "ages across": f";;0-64;;;65+;;\n{HEADINGS};{FIGURES}\n{TWO_BLOCKS}",
    "services over the figures": f";Medicina Interna;;;Urología;;\nTipo;{FIGURES};{FIGURES}\n"
    "Médico;30;45;150;;;\nQuirúrgico;;;;12;24;36\n",
    "labels written once for their indicators": "Servicio;Tipo;Medida;1T;2T;Total\nMIR;M;Altas;20;10;30\n"
    ";;Peso medio;1,5;1,5;1,5\n;;Estancias;100;50;150\n;;Exitus;1;0;1\nURO;Q;Altas;5;7;12\n"
    ";;Peso medio;2;2;2\n;;Estancias;15;21;36\nTotal;;Altas;25;17;42\n",
    "types across, services as titles": "Concepto;Médico;Quirúrgico;Total\nMedicina Interna\nAltas;30;0;30\n"
    "Peso total;45;0;45\nEstancias;150;0;150\n"
    "Urología\nAltas;0;12;12\nPeso total;0;24;24\nEstancias;0;36;36\n",
    "a table for each indicator": "Altas\nServicio;Tipo;Enero;Febrero\nMIR;M;20;10\nURO;Q;5;7\n\nPeso total\n"
    "Servicio;Tipo;Enero;Febrero\nMIR;M;30;15\nURO;Q;10;14\n\nEstancias\nServicio;Tipo;Enero;Febrero\n"
    "MIR;M;100;50\nURO;Q;15;21\n",
    "long, by indicator, with its code and unit": "Id;measure;Xq;Service;Type;value;unit\n"
    "1;Discharges;9001;MIR;M;30;n\n1;Discharges;9001;URO;Q;12;n\n2;CMI;9001;MIR;M;1,5;points\n"
    "2;CMI;9001;URO;Q;2;points\n3;Bed days;9001;MIR;M;150;days\n3;Bed days;9001;URO;Q;36;days\n",
    "services over their types": "Indicador;Medicina Interna;;Urología;\n"
    ";Médico;Quirúrgico;Médico;Quirúrgico\nNº de altas;30;;;12\nPeso medio;1,5;;;2\nEstancia media;5;;;3\n",
    "the type among the indicators": "Variable;MIR;URO;Total\nAltas médicas;30;0;30\n"
    "Altas quirúrgicas;0;12;12\nTotal altas;30;12;42\nPeso total;45;24;69\nEstancias;150;36;186\n",
    "indicators and services spelled in several ways": "Servicio;Tipo;Dato;Valor\nMIR;M;Altas;30\n"
    "mir;M;Peso total;45\nMIR;M;Estancias;150\nURO;Q;ALTAS;12\nURO;Q;peso total.;24\nURO;Q;Estancias;36\n",
    "sex under an unknown heading": f"Xq;{HEADINGS}\nH;MIR;M;20;30;100\nM;MIR;M;10;15;50\nH;URO;Q;12;24;36\n",
    "Galician": "Servizo;Tipo;Altas;Peso medio;Estadías\nMIR;Médico;30;1,5;150\nURO;Cirúrxico;12;2;36\n",
    "Basque": "Urtea;Zerbitzua;Mota;Altak;Batez besteko pisua;Egonaldiak\n2026;MIR;Medikoa;30;1,5;150\n"
    "2026;URO;Kirurgikoa;12;2;36\n2026;Guztira;;42;1,6;186\n",
    "Catalan, wide": "Servei;Altes mèdiques;Altes quirúrgiques;Pes mitjà;Estada mitjana\nMIR;30;;1,5;5\n"
    "URO;;12;2;3\n",
    "the discharging service under an unknown word": "Servicio ingreso;Servicio al alta definitivo;Tipo;"
    f"{FIGURES}\n" + marked(OURS, "Urgencias;"),
    "the RAE-CMBD's other fields": discharges("TIPCONT;REGFIN;TIPALT;D1", "1;1;1;J18").replace(
        "1;1;1;J18", "2;3;4;I50", 9
    ),
}

ASKED = {
    "places in the last column": (
        f"{HEADINGS};Xq\n{marked(OURS, after=';Norte')}{marked(THEIRS, after=';Sur')}",
        {"rows.F": "Norte"},
    ),
    "places by their codes": (
        f"Xq;{HEADINGS}\n{marked(OURS, '9001;')}{marked(THEIRS, '9002;')}",
        {"rows.A": "9001"},
    ),
    "places written once": (
        f"Xq;{HEADINGS}\nNorte{marked(OURS, ';')}Sur{marked(THEIRS, ';')}",
        {"rows.A": "Norte"},
    ),
    "places as titles over whole tables": (
        f"Sur\n{HEADINGS}\n{THEIRS}\nNorte\n{HEADINGS}\n{OURS}",
        {"rows.titles": "Norte"},
    ),
    "hospitals over titles of types": (
        f"Servicio;{FIGURES}\nHospital Sur\nMédicos\nMIR;7;9;50\nHospital Norte\nMédicos\nMIR;30;45;150\n"
        "Quirúrgicos\nURO;12;24;36\n",
        {"hospital": "Hospital Norte"},
    ),
    "hospitals as rows of subtotals": (
        f"{HEADINGS}\nHospital Sur;;48;89;149\n{THEIRS}Hospital Norte;;42;69;186\n{OURS}",
        {"hospital": "Hospital Norte"},
    ),
    "hospitals with no service in common": (
        f"Xq;{HEADINGS}\n{marked(OURS, 'H. Norte;')}H. Sur;PED;M;9;9;9\n",
        {"hospital": "H. Norte"},
    ),
    "hospitals across": (
        f";;Hospital Sur;;;Hospital Norte;;\n{HEADINGS};{FIGURES}\n"
        "MIR;M;1;2;3;30;45;150\nURO;Q;4;5;6;12;24;36\n",
        {"hospital": "Hospital Norte"},
    ),
    "a benchmark across": (
        f";;Propio;;;Pares;;\n{HEADINGS};{FIGURES}\nMIR;M;30;45;150;2;2;3\nURO;Q;12;24;36;4;5;6\n",
        {"rows.I": "Propio"},
    ),
    "blocks named in each heading": (
        "Servicio;Tipo;Altas urgentes;Peso total urgente;Estancias urgentes;Altas programadas;"
        f"Peso total programado;Estancias programadas\n{TWO_BLOCKS}",
        {"rows.I": "all"},
    ),
    "blocks with no names": (f"{HEADINGS};{FIGURES}\n{TWO_BLOCKS}", {"rows.I": "all"}),
    "months so far, in numbers that look like ages": (
        f"Xq;{HEADINGS}\n{marked(THEIRS, '1-6;')}{marked(OURS, '1-12;')}",
        {"rows.A": "1-12"},
    ),
    "places in a summary of mostly single cases": (
        f"{HEADINGS}\nNorte\n{OURS}Sur\nMIR;M;1;1;1\nURO;Q;1;1;1\nPED;M;1;1;1\n",
        {"rows.titles": "row 3"},
    ),
    "two kinds of care out of three": (
        f"Xq;{HEADINGS}\nPlanta;MIR;M;30;45;150\nSesiones;MIR;M;900;9;0\nCMA;URO;Q;12;24;36\n",
        {"rows.A": "row 2\nCMA"},
    ),
    "last year among the months": (
        f"Xq;{HEADINGS}\nEnero;MIR;M;20;30;100\nFebrero;MIR;M;10;15;50\nEnero;URO;Q;12;24;36\nAntes;MIR;M;8;8;8\n",
        {"rows.A": "Rows with a month or period"},
    ),
    "a total as a section among the months": (
        f"{HEADINGS}\nEnero\n{OURS}TOTAL\n{OURS}",
        {"rows.titles": "Enero"},
    ),
    "years under an unknown heading": (
        f"Xq;{HEADINGS}\n{marked(THEIRS, '2025;')}{marked(OURS, '2026;')}",
        {"year": "2026"},
    ),
    "years over the indicators": (
        "Servicio;Tipo;Dato;2025;2026\nMIR;M;Altas;9;30\nMIR;M;Peso total;9;45\nMIR;M;Estancias;9;150\n"
        "URO;Q;Altas;8;12\nURO;Q;Peso total;8;24\nURO;Q;Estancias;8;36\n",
        {"year": "2026"},
    ),
    "the same services after a gap": (f"{HEADINGS}\n{OURS}Total;;42;69;186\n{THEIRS}", {"repeats": "skip"}),
    "discharges of two years": (discharges("Xq", "2026", "2025"), {"year": "2026"}),
    "discharges dated under an unknown heading": (
        discharges("Xq", "14/03/2026", "20/01/2024"),
        {"year": "2026"},
    ),
    "discharges of two hospitals": (discharges("Xq", "Hospital A", "Hospital B"), {"hospital": "Hospital A"}),
    "discharges and sessions": (discharges("Tipo de contacto", "H", "Hospital de día"), {"rows.G": "H"}),
    "a service that may be the billed one": (
        f"Servicio;Xq;Tipo;{FIGURES}\n" + marked(OURS, "Pensión completa;"),
        {"column.service": "B"},
    ),
    "a grouper's third type": (
        f"Servicio;Tipo GRD;{FIGURES}\nMIR;M;20;30;100\nMIR;K;10;15;50\nURO;C;12;24;36\n",
        {"other_types": "medical"},
    ),
}


@pytest.mark.parametrize("layout", NO_QUESTION)
def test_layouts_with_one_reading(layout):
    assert lines(read(NO_QUESTION[layout])) == TRUTH
    assert lines(read(workbook({"Datos": cells(NO_QUESTION[layout])}))) == TRUTH


@pytest.mark.parametrize("layout", ASKED)
def test_layouts_that_raise_one_question(layout):
    content, answers = ASKED[layout]
    asked = question(content)
    assert [asked.key] == list(answers)
    assert set(answers[asked.key].split("\n")) <= set(asked.options)
    assert lines(read(content, answers)) == TRUTH


@pytest.mark.parametrize("across", [MONTHS, range(1, 13)])
def test_months_across_as_dates_or_numbers(across):
    rows = [
        ["MIR", "M", name, *figures]
        for name, figures in (("Altas", [9, 8, 7]), ("CMI", [1] * 3), ("EM", [2] * 3))
    ]
    activity = read(workbook({"Datos": [["Servicio", "Tipo", "Indicador", *across], *rows]}))
    assert [(item.month, item.discharges) for item in activity.sums] == [(1, 9), (2, 8), (3, 7)]


def test_a_column_of_discharges_that_may_be_the_hospital_is_offered_as_such():
    text = discharges("Xq", "Norte", "Sur")
    assert list(question(text).options) == ["G", "none"]
    assert list(question(text, {"column.hospital": "G"}).options) == ["Norte", "Sur", "all"]
    assert lines(read(text, {"hospital": "norte"})) == TRUTH
    assert lines(read(text, {"column.hospital": "none"}))["MIR-M"][0] == 39


def test_one_hospital_out_of_thousands():
    others = "".join(marked(THEIRS, f"Hospital {number};") for number in range(3000))
    assert lines(read(f"Centro;{HEADINGS}\n{others}{marked(OURS, 'Norte;')}", {"hospital": "Norte"})) == TRUTH


def test_a_hospital_named_only_in_the_title_matches():
    inquiry = Inquiry({"hospital": "Hospital Norte", "year": "2026"})
    assert lines(read(f"Hospital Norte. Año 2026\n{HEADINGS}\n{OURS}", inquiry=inquiry)) == TRUTH
    inquiry.check_all_matched()


def test_rows_left_out_of_a_reshaped_table_keep_the_files_numbers():
    activity = read("GRD;Enero;Febrero\n139;5;4\n998;2;1\nTotal;7;5\n", weights=CATALOGUE)
    assert left_out(activity) == {3: "unknown_drg", 4: "total"}
    assert sum(group.lost for group in activity.skipped) == 3


def test_one_block_can_still_be_chosen_by_its_columns():
    text = f";;Urgente;;;Programado;;\n{HEADINGS};{FIGURES}\n{TWO_BLOCKS}"
    given = {"column.discharges": "F", "column.weight": "G", "column.stay": "H"}
    assert lines(read(text, given)) == {"MIR-M": (10, 15, 50), "URO-Q": (7, 14, 21)}


@pytest.mark.parametrize("words", [("Menor", "Moderada"), ("Baja", "Media"), ("Lleu", "Moderat")])
def test_severities_by_name(words):
    weights = "GRD;Severidad;Tipo;Peso;EM\n139;1;M;1;2\n139;2;M;2;4\n"
    long = f"Servicio;GRD;Severidad;Altas\nMIR;139;{words[0]};10\nMIR;139;{words[1]};5\n"
    across = f"Servicio;GRD;{words[0]};{words[1]}\nMIR;139;10;5\n"
    assert (
        lines(read(long, weights=weights)) == lines(read(across, weights=weights)) == {"MIR-M": (15, 20, 40)}
    )


def test_days_spelled_unlike_the_weights_are_asked_about():
    assert question(f"{HEADINGS}\nMIR;M;361;490,8675;1,687\n").key == "decimal"


BY_TYPE = (
    "Indicador;Medicina Interna;Urología\nAltas médicas;30;0\nPeso total médico;45;0\n"
    "Estancias médicas;150;0\nAltas quirúrgicas;0;12\nPeso total quirúrgico;0;24\n"
    "Estancias quirúrgicas;0;36\n"
)


@pytest.mark.parametrize("spoiled", ["Xq", "Altas m\ufffddicas", "Al\ufffdtas médicas"])
@pytest.mark.parametrize(
    "text",
    [
        BY_TYPE,
        "Servicio;Altas médicas;Peso total médico;Estancias médicas;Altas quirúrgicas;Peso total quirúrgico;"
        "Estancias quirúrgicas\nMIR;30;45;150;;;\nURO;;;;12;24;36\n",
    ],
)
def test_a_type_is_not_lost_with_the_heading_of_its_count(text, spoiled):
    text = text.replace("Altas médicas", spoiled)
    asked = question(text)
    column, _none = asked.options
    assert asked.key == "column.medical.discharges"
    assert lines(read(text, {asked.key: column})) == TRUTH
    assert lines(read(text, {asked.key: "none"})) == {"URO-Q": TRUTH["URO-Q"]}


def test_a_type_with_figures_and_no_count_is_refused():
    message = refusal(BY_TYPE.replace("Altas médicas;30;0\n", "")).message
    assert "missing: Discharges, medical DRGs." in message


def test_a_faulty_indicator_is_reported_in_its_own_row():
    assert left_out(read(BY_TYPE.replace("0;12", "0;1\x012"))) == {5: "no_count"}
    assert left_out(read(BY_TYPE.replace("150", "mucho"))) == {4: "no_stay"}


def test_an_unknown_indicator_is_pointed_out():
    inquiry = Inquiry()
    assert lines(read(f"{BY_TYPE}Tasa de reingresos;1;1\nXq;7;7\n", inquiry=inquiry)) == TRUTH
    assert inquiry.notes == ["These rows are not read, because their indicator is not known: 9."]


@pytest.mark.parametrize("heading", ["Unidad", "Área", "División", "Cód. unidad", "Departamento de salud"])
def test_hospitals_under_a_heading_that_services_have_too(heading):
    beside_services = discharges(heading, "Norte", "Sur")
    alone = f"{heading};Tipo;{FIGURES}\nNorte;M;30;45;150\nNorte;Q;12;24;36\nSur;M;9;9;9\n"
    for text, column in ((beside_services, "G"), (alone, "A")):
        assert list(question(text).options) == [column, "none"]
        chosen = read(text, {"column.hospital": column, "hospital": "Norte"})
        assert totals(chosen) == totals(read(text, {"hospital": "Norte"})) == (42, 69, 186)
        assert totals(read(text, {"column.hospital": "none"}))[0] == 51
    assert question(discharges(f"Nombre {heading}", "Hospital A", "Hospital B")).key == "hospital"


def test_units_that_are_services_or_follow_from_them_raise_no_question():
    assert lines(read(f"Unidad;Tipo;{FIGURES}\n{OURS}")) == TRUTH
    assert totals(read(discharges("Unidad", "Geriatría", "Agudos")))[0] == 51
    assert lines(read(discharges("Unidad", "3A").replace("Q;2;3;3A", "Q;2;3;4B"))) == TRUTH
