import datetime
import io
import json
import zipfile

import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from negotiation.errors import Invalid
from negotiation.sheets.negotiating import read_scenario_file, template_file, write_workbook
from optimizer import Scenario


def read(data, name="upload.xlsx"):
    return read_scenario_file(name, data)


def faults(data, name="upload.xlsx"):
    with pytest.raises(Invalid) as refusal:
        read(data, name)
    return [(problem.path, problem.code) for problem in refusal.value.problems]


def repacked(data, replacements):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name, content in ({name: old.read(name) for name in old.namelist()} | replacements).items():
            new.writestr(name, content)
    return packed.getvalue()


@pytest.fixture
def scenario(solved):
    return solved("district-whole-activity")[0]


@pytest.mark.parametrize(("written_in", "read_in"), [("es", "en"), ("en", "es")])
def test_every_example_comes_back_the_same(example_names, solved, exported, written_in, read_in):
    assert len(example_names) == 13
    for name in example_names:
        with translation.override(read_in):
            assert read(exported(name, written_in)) == solved(name)[0], name


def test_a_json_file_is_told_by_its_content(scenario):
    assert read(json.dumps(scenario).encode("utf-16"), "renamed.xlsx") == scenario


TEXT = st.one_of(
    st.text(st.characters(categories=["L", "N", "P", "S", "Zs"]), max_size=12).map(str.strip),
    st.sampled_from(["=1+1", "057", "1,5", '"a"; b', "TRUE", "#N/A", "<r>x</r>", "{=A1}", "1e3", "a;b"]),
).filter(bool)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(TEXT, st.lists(TEXT, max_size=3), st.decimals(0, 9999, places=6), st.decimals(0, 10**9, places=4))
def test_any_text_and_figures_come_back(text, drgs, figure, price):
    line = {"code": text, "name": text, "service": text, "kind": "singular", "drgs": drgs, "price": price}
    figures = {"target": 1, "min": 0, "max": 2, "mean_weight": figure, "mean_stay": 0, "uses": {text: figure}}
    document = {
        "format": 1,
        "name": text,
        "prices": {"medical": price, "surgical": 1},
        "services": [{"code": text}],
        "resources": [{"code": text, "unit": text, "available": figure}],
        "lines": [line | figures],
        "goals": {"budget": price + 1},
        "weights": {"budget": 1, "activity": figure},
        "locks": [{"goal": "activity", "of": text, "priority": 1}],
    }
    scenario = Scenario.from_dict(document).to_dict()

    assert read(write_workbook(scenario, {"status": "infeasible"}, title=text)) == scenario


def test_the_template_asks_for_what_it_lacks_and_reads_once_filled_in(edited):
    blank = template_file().data
    assert faults(blank) == [
        ("General!B3", "required"),
        ("General!B4", "required"),
        ("Lines", "no_inpatient_target"),
        ("General!B5", "required"),
    ]

    unweighted = edited({"General!B8": 0, "General!B9": 0}, blank)
    assert ("General", "all_weights_zero") in faults(unweighted)

    def fill_in(book):
        for cell, value in {"B3": 1830, "B4": 2460.5, "B5": 500_000, "B8": 1}.items():
            book["General"][cell] = value
        book["Services"].append([57])
        book["Lines"].append(["MIR-M", None, "57", "MÉDICA ", 200, 180, 220, 1.5, 6])

    scenario = read(edited(fill_in, blank))
    assert scenario["prices"] == {"medical": "1830", "surgical": "2460.50"}
    assert [(line["service"], line["kind"], line["target"]) for line in scenario["lines"]] == [
        ("57", "medical", 200)
    ]


def test_rearranging_a_sheet_changes_nothing(edited, scenario):
    def rearrange(book):
        lines = book["Lines"]
        lines.move_range("B1:B30", cols=12)
        lines.insert_cols(1)
        lines["A1"], lines["A5"], lines["F1"] = "My notes", "ask again", " OBJETIVO "
        lines.insert_rows(4, 2)
        lines.insert_rows(1, 3)
        lines["A1"] = "Lines for next year"
        lines["XFD1048576"] = "far away"
        lines.title = "lineas"
        book.create_sheet("Mine", 0)

    assert read(edited(rearrange)) == scenario


@pytest.mark.parametrize(
    ("typed", "budget"),
    [
        ("25.400.000,50 €", "25400000.50"),
        ("25,400,000.5", "25400000.50"),
        ("25\u00a0400\u00a0000", "25400000"),
        ("25400000,125", "25400000.125"),
        ("0,125", "0.125"),
        ("25,4 M€", "25400000"),
        (100 * 1.1, "110"),
    ],
)
def test_figures_typed_as_text_are_read(edited, typed, budget):
    assert read(edited({"General!B5": typed}))["goals"]["budget"] == budget


def test_percentages_and_lists_of_drgs_are_read(edited):
    scenario = read(edited({"Wards!E2": "85 %", "Lines!K16": "817; 818\n819,", "Lines!K17": 39}))

    assert scenario["wards"][0]["max_occupancy"] == 0.85
    assert [line["drgs"] for line in scenario["lines"][14:16]] == [["817", "818", "819"], ["39"]]


@pytest.mark.parametrize(
    ("place", "value", "code"),
    [
        ("Lines!E2", "2.140", "ambiguous"),
        ("Lines!E2", "many", "not_a_number"),
        ("Lines!E2", 20.5, "not_whole"),
        ("Lines!E2", 1e300, "too_large"),
        ("Lines!E2", "9" * 400, "not_a_number"),
        ("Lines!E3", None, "required"),
        ("Lines!F2", 9999, "min_above_max"),
        ("Lines!C2", "NONE", "unknown_code"),
        ("Lines!D2", "dental", "not_a_choice"),
        ("Lines!J2", 10, "not_for_kind"),
        ("Lines!B2", "x" * 301, "too_long"),
        ("Lines!K16", 817.818, "ambiguous"),
        ("Lines!K16", "x" * 65, "too_long"),
        ("Lines!H2", datetime.date(2027, 5, 1), "wrong_type"),
        ("Services!D2", "#REF!", "broken_formula"),
        ("Services!D2", "=1+1", "broken_formula"),
        ("Wards!E2", 85, "too_large"),
        ("Resource use!A2", "NONE", "unknown_code"),
        ("Resource use!B2", "NONE", "unknown_code"),
        ("Resource use!C2", -1, "negative"),
        ("Resource use!C2", None, "required"),
        ("Locks!B2", "MIR-M", "not_for_goal"),
        ("General!B5", 0, "zero_budget"),
        ("General!B15", 2, "unknown_version"),
    ],
)
def test_a_faulty_cell_is_named(edited, place, value, code):
    assert faults(edited({place: value})) == [(place, code)]


def test_all_faults_come_at_once_in_words(edited):
    data = edited({"Lines!E2": "many", "Lines!F3": 99, "Resource use!A3": "MIR-Q"})

    with pytest.raises(Invalid) as refusal:
        read(data)

    assert [problem.message for problem in refusal.value.problems] == [
        "Sheet “Lines”, row 2, column E. “many” is not a number.",
        "Sheet “Resource use”, row 3, column B. An earlier row gives this line's use of this resource.",
        "Sheet “Lines”, row 3, column F. Line MIR-Q, minimum: 99 is above the maximum, 22.",
    ]


def test_a_long_list_of_faults_is_cut(edited):
    found = faults(edited({f"Lines!A{row}": f"L{row}" for row in range(30, 90)}))

    assert len(found) == 51
    assert found[-1] == ("", "more_problems")


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda book: book.remove(book["Locks"]), ("", "missing_sheet")),
        (lambda book: book.create_sheet("Candados"), ("Candados", "repeated")),
        ({"Services!D1": "Weight goal"}, ("Services", "missing_column")),
        ({"Services!E1": "Planta"}, ("Services", "repeated")),
        ({"General!A6": None}, ("General", "missing_row")),
        ({"General!A20": "Presupuesto"}, ("General!A20", "repeated")),
        ({"Fixed amounts!A3": "TOTAL", "Fixed amounts!B3": 180_000}, ("Fixed amounts!B3", "total_row")),
        ({f"Wards!A{row}": row for row in range(2, 600)}, ("Wards", "too_many")),
    ],
)
def test_a_workbook_whose_layout_changed_is_refused(edited, change, fault):
    assert faults(edited(change)) == [fault]


def test_other_files_get_a_plain_message(exported, edited):
    workbook = exported()

    def keep_results(book):
        for sheet in book.worksheets[3:]:
            book.remove(sheet)

    for data, code in [
        (b"", "empty_file"),
        (b"servicio;altas\nMIR;2140\n", "not_a_scenario"),
        (b"%PDF-1.7\x00\xff", "not_a_scenario"),
        (edited(keep_results), "not_a_scenario"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "other_format"),
        (workbook[:3000], "unreadable"),
        (repacked(workbook, {"xl/worksheets/sheet8.xml": "<worksheet><sheetData>"}), "unreadable"),
        (workbook + bytes(10 * 2**20), "file_too_large"),
        (repacked(workbook, {"xl/media/filler": bytes(40 * 2**20)}), "file_too_large"),
    ]:
        assert faults(data) == [("", code)]


def test_a_faulty_json_file_names_the_field(scenario):
    data = json.dumps(scenario | {"goals": {"budget": "-1"}}).encode()

    assert faults(data, "plan.json") == [("goals.budget", "negative")]
