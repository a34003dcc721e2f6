"""Files as hospitals and agencies published them, against readings worked out separately."""

import pytest

from tests.sheets.support import catalogue, left_out, lines, published, read, refusal, totals

CMS = "us_cms_table5_fy2013.xlsx"


def surgical(activity):
    return sum(item.discharges for item in activity.sums if item.kind == "surgical")


def test_plainview_under_seven_rows_of_prose():
    activity = read(published("us_covenant_plainview_msdrg.xlsx"), weights=published(CMS))
    assert totals(activity) == (1953, 2362.20, 8461.88)
    assert surgical(activity) == 543
    assert activity.skipped == []


def test_temple_with_repeated_drgs_and_some_that_the_catalogue_lacks():
    activity = read(published("us_temple_msdrg_fy2018.csv"), weights=published(CMS))
    assert totals(activity) == (25711, 48200.75, 147857.52)
    assert surgical(activity) == 7636
    assert {group.reason: group.lost for group in activity.skipped} == {"unknown_drg": 350, "no_type": 31}


@pytest.mark.parametrize(("name", "stay"), [(CMS, 38.4688), ("us_cms_table5_fy2013.txt", 38.5)])
def test_cms_catalogue_takes_the_arithmetic_mean_stay(name, stay):
    entries = catalogue(published(name)).entries
    assert len(entries) == 751
    assert [entry.code for entry in entries if not entry.kind] == ["998", "999"]
    assert entries[0][3:] == ("surgical", "PRE", 26.0295, stay)


def test_german_catalogue_once_its_columns_are_mapped():
    answers = {"column.weight": "Bewertungsrelation bei Hauptabteilung", "column.stay": "F"}
    reading = catalogue(published("de_gdrg_fallpauschalenkatalog_2021.csv"), answers)
    entries = {entry.code: entry for entry in reading.entries}
    assert len(entries) == 1228
    assert entries["A01A"][3:] == ("surgical", "PRE", 20.139, 48.4)
    assert entries["960Z"][3:] == ("medical", "", None, None)
    assert list(left_out(reading).values()) == ["text"] * 28


def test_beds_per_hospital_is_refused_naming_the_columns():
    problem = refusal(published("es_gva_camas_por_hospital.csv"))
    assert "«hospital», «camas_totales», «camas_UCI»" in problem.message
    assert "missing: Service, Type (medical or surgical), Discharges, Weight, Stay" in problem.message


def test_regional_summary():
    activity = read(published("es_resumen_servicios.csv"))
    assert totals(activity) == (6450, 8083.20, 30355)
    assert len(lines(activity)) == 14
    assert (activity.year, left_out(activity)) == ("2026", {19: "total", 21: "text"})


def test_grouped_extract_with_empty_look_alike_columns():
    activity = read(published("es_altas_agrupadas.csv"))
    assert totals(activity) == (1200, 1106.56, 4562)
    assert surgical(activity) == 579
    assert "INVENTADO" not in repr(activity)
