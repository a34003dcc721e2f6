"""A reading keeps the month, and periods that include one another are counted once."""

from collections import Counter

import pytest

from negotiation.sheets.cells.periods import Period, period, period_of_title
from negotiation.sheets.hospitals.lines import build_lines
from negotiation.sheets.hospitals.reading import read_activity
from negotiation.sheets.hospitals.sums import Sum
from negotiation.sheets.inquiry import Inquiry, Unanswered
from tests.sheets.support import as_file, cells, lines, published, question, read, refusal, workbook

HEADINGS = "Servicio;Tipo;Altas;Peso total;Estancias"


def by_period(activity):
    counts = Counter()
    for item in activity.sums:
        counts[item.since, item.month] += item.discharges
    return dict(counts)


def months_of(activity):
    return sorted({(item.year, month) for item in activity.sums for month in item.period.months})


def summary(*rows, heading="Xyz"):
    return f"{heading};{HEADINGS}\n" + "".join(f"{when};MIR;M;{n};{2 * n};{5 * n}\n" for when, n in rows)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *(
            (text, ("2025", 3, 3))
            for text in ("2025-03", "202503", "3/2025", "mar-25", "Març de 2025", "2025M03")
        ),
        *((text, ("", 4, 6)) for text in ("T2", "2º trimestre", "Q2", "abril-junio", "Segundo trimestre")),
        *((text, ("", 1, 9)) for text in ("Acumulado a septiembre", "YTD Sep", "Ene-Sep", "Hasta 3T")),
        ("Año completo", ("", 1, 12)),
        ("Año 2025", ("2025", 0, 0)),
        *((text, None) for text in ("Hospital del Mar", "Año anterior", "7", "Julio Pérez", "2025-13", "Q")),
    ],
)
def test_periods(text, expected):
    assert period(text) == expected


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("Hospital del Mar. Altas de febrero de 2026", Period("2026", 2, 2)),
        ("Actividad acumulada a marzo 2026", Period("2026", 1, 3)),
        ("Del 01/01/2026 al 30/04/2026", Period("2026", 1, 4)),
        ("Altas del segundo semestre", Period("", 7, 12)),
        ("Hospital Dos de Maig", None),
        ("Impreso el 03/02/2027", None),
        ("Impreso el 3 de febrero de 2027", None),
    ],
)
def test_titles(title, expected):
    assert period_of_title(title) == expected


@pytest.mark.parametrize(
    "content",
    [
        summary(("Enero", 12), ("Febrero", 10)),
        summary(("1", 12), ("2", 10), heading="Mes"),
        summary(("01/01/2026", 12), ("01/02/2026", 10)),
        summary(("Enero", 12), ("Acumulado a febrero", 22)),
        summary(("Febrero", 10), ("Enero-Febrero", 22)),
        summary(("Enero", 12), ("Febrero", 10), ("Año", 22)),
        f"{HEADINGS}\nEnero\nMIR;M;12;24;60\nFebrero\nMIR;M;10;20;50\n",
    ],
)
def test_each_month_has_its_own_figures(content):
    activity = read(content)
    assert (by_period(activity), lines(activity)) == ({(1, 1): 12, (2, 2): 10}, {"MIR-M": (22, 44, 110)})
    assert build_lines(activity)[0].months == (12, 10, *[None] * 10)


def test_a_sheet_for_each_month():
    book = workbook({name: cells(f"{HEADINGS}\nMIR;M;9;9;9") for name in ("Mayo 2026", "Junio 2026")})
    assert months_of(read(book, {"sheet": "all"})) == [("2026", 5), ("2026", 6)]


def test_a_sheet_named_after_a_period_is_no_service_in_any_language():
    table = cells("Tipo;Altas;Peso total;Estancias\nM;9;9;9")
    activity = read(
        workbook(dict.fromkeys(("Gener", "Otsaila", "Segundo trimestre"), table)), {"sheet": "all"}
    )
    assert lines(activity) == {"HOSPITAL-M": (27, 27, 27)}


def test_figures_that_only_grow_are_asked_about():
    text = summary(("Enero", 10), ("Febrero", 21), ("Marzo", 30))
    assert question(text).key == "periods"
    assert by_period(read(text, {"periods": "cumulative"})) == {(1, 1): 10, (2, 2): 11, (3, 3): 9}
    assert lines(read(text, {"periods": "add"})) == {"MIR-M": (61, 122, 305)}


def test_the_latest_year_to_date_figures_stand_after_recoding():
    text = summary(("Hasta enero", 10), ("Hasta febrero", 8)) + "Hasta enero;MIR;Q;1;1;1\n"
    activity = read(text)
    assert (by_period(activity), lines(activity)) == ({(1, 1): 8}, {"MIR-M": (8, 16, 40)})


def test_one_year_to_date_summary_says_which_months_it_covers():
    activity = read(f"Acumulado a marzo de 2026\n{HEADINGS}\nMIR;M;9;9;9\n")
    assert (by_period(activity), activity.year, build_lines(activity)[0].months) == ({(1, 3): 9}, "2026", ())


def test_the_months_of_an_extract_add_up_to_its_year():
    activity = read(published("es_altas_agrupadas.csv"))
    assert months_of(activity) == [("2026", month) for month in range(1, 12)]
    assert sum(sum(line.months[:11]) for line in build_lines(activity)) == 1200


def test_dates_that_read_both_ways_give_no_month_unless_the_year_is_under_way():
    text = "NHC;Servicio;Tipo;Peso;Estancia;Fecha de alta\n1;MIR;M;1;2;03/04/2026\n"
    assert read(text).sums == [Sum("MIR", "", "medical", 1, 1, 2, "2026")]
    with pytest.raises(Unanswered):
        read_activity(as_file(text), Inquiry(), partial=True)


def test_a_year_under_way_keeps_discharges_that_are_not_coded_yet():
    text = "NHC;Servicio;GRD;Tipo;Peso;Ingreso;Alta\n1;MIR;139;M;1;20/01/2026;22/01/2026\n"
    text += "2;URO;;;;01/02/2026;04/02/2026\n"
    activity = read_activity(as_file(text), Inquiry(), partial=True)
    assert activity.uncoded == [Sum("URO", "", "", 1, 0, 3, "2026", 2, 2)]
    assert (set(activity.services), set(read(text).services)) == ({"MIR", "URO"}, {"MIR"})


def test_a_year_under_way_keeps_a_summarys_other_rows_but_not_its_subtotals():
    text = f"{HEADINGS}\nMIR;;14;;\nMIR;M;10;9;9\nMIR;Sin codificar;4;;8\nMIR;Consultas externas;70;;\n"
    activity = read_activity(as_file(text + "Urgencias;;300;;\n"), Inquiry(), partial=True)
    assert activity.uncoded == [Sum("MIR", "", "", 4, 0, 8)]
    assert [item[:4] for item in activity.non_inpatient] == [
        ("MIR", "", "outpatient", 70),
        ("URGENCIAS", "", "emergency", 300),
    ]


ONE_ROW = f"{HEADINGS}\nMIR;M;9;9;9\n"
OTHER_YEARS = {
    "in the title": (f"Año 2025\n{ONE_ROW}", "2025"),
    "with rows that have no date": (summary(("2025-01", 9), ("2025-02", 9), ("", 9)), "2025"),
    "in a column": (summary((2024, 9), (2025, 9)), "2024, 2025"),
    "side by side": ("Servicio;Tipo;Altas 2024;Altas 2025;Peso medio;EM\nMIR;M;9;9;1;2\n", "2024, 2025"),
    "as sheets": (workbook({"2024": cells(ONE_ROW), "2025": cells(ONE_ROW)}), "2024, 2025"),
    "with other questions to raise": (
        "NHC;Centro;Servicio;Tipo GRD;Peso;Ingreso;Alta\n1;Norte;MIR;1;1;01/02/2025;03/02/2025\n"
        "2;Sur;MIR;2;1;01/02/2025;03/02/2025\n",
        "2025",
    ),
}


@pytest.mark.parametrize("case", OTHER_YEARS)
def test_a_file_of_another_year_is_told_so_before_any_question(case):
    content, years = OTHER_YEARS[case]
    message = refusal(content, {"year": "2026"}).message
    assert message == f"The file has nothing for 2026: its figures are of {years}."


def test_of_sheets_added_together_one_with_the_year_is_enough():
    sheets = {"A": cells(summary((2024, 5), (2025, 6))), "B": cells(summary((2026, 7)))}
    assert lines(read(workbook(sheets), {"sheet": "all", "year": "2026"})) == {"MIR-M": (7, 14, 35)}
    assert "2024, 2025, 2026." in refusal(workbook(sheets), {"sheet": "all", "year": "2027"}).message
