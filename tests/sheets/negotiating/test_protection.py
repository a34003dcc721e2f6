import io

import openpyxl

from negotiation.sheets.negotiating import template_file
from tests.sheets.negotiating.test_reading import faults, read

PROTECTED = "fair/urology-protected"


def test_protection_and_the_fair_method_come_back(exported, solved):
    scenario = solved(PROTECTED)[0]
    assert any("importance" in line for line in scenario["lines"])
    assert read(exported(PROTECTED, "es")) == scenario


def test_a_workbook_may_lack_the_column_but_not_hold_nonsense_in_it(edited, solved):
    assert read(edited(lambda book: book["Lines"].delete_cols(12))) == solved("district-whole-activity")[0]
    assert faults(edited({"Lines!L2": 500, "Lines!L3": "a lot"})) == [
        ("Lines!L3", "not_a_number"),
        ("Lines!L2", "too_large"),
    ]


def test_the_results_give_each_reason_and_each_wards_risk(exported, solved):
    book, sheet = openpyxl.load_workbook(io.BytesIO(exported(PROTECTED))), solved(PROTECTED)[1]["sheet"]
    reasons = [
        row[13] for row in book["Results by service"].iter_rows(min_row=2, values_only=True) if row[13]
    ]
    assert len(reasons) == sum(line["plan"] != line["target"] for line in sheet["lines"]) > 0
    ward = sheet["wards"][0]
    _, used, available, occupancy, _, risk = next(
        row for row in book["Summary"].values if row[0] == ward["name"]
    )
    assert (round(used / available, 8), risk) == (round(occupancy, 8), ward["full_risk"])


def test_the_template_starts_as_a_new_draft_does():
    settings = dict(openpyxl.load_workbook(io.BytesIO(template_file().data))["General"].values)
    assert settings["Method"] == "Fair"
    assert [value for name, value in settings.items() if name.startswith("Goal weight")] == [
        0.6,
        0.4,
        0,
        0,
        0,
    ]
