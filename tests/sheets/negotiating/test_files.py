import io
import json
import shutil
import subprocess
from decimal import Decimal

import openpyxl
import pytest

import optimizer
from negotiation.models import Round
from negotiation.sheets.negotiating import read_scenario_file, write_workbook


def opened(data, **options):
    return openpyxl.load_workbook(io.BytesIO(data), **options)


def rows_by_name(sheet):
    return {row[0]: row[1:] for row in sheet.values}


def formulas_in(book):
    cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row)
    return [(cell.parent.title, cell.coordinate) for cell in cells if cell.data_type == "f"]


def test_the_contract_sheet_has_the_contracts_rows_and_totals(solved, exported):
    contract = solved("district-whole-activity")[1]["contract"]
    values = rows_by_name(opened(exported(), data_only=True)["Contract"])
    hips = contract["rows"][0]

    assert values["Sustitución de cadera (DRG 817 and 818)"] == (
        "discharges",
        9460,
        int(hips["units"]),
        Decimal(hips["amount"]),
    )
    assert values["Docencia"] == ("lump sum", 180000, 1, 180000)
    assert values["Total inpatient care"][-1] == float(contract["inpatient_total"])
    assert values["Total of the programme contract"][-1] == float(contract["total"])


def test_results_by_service_add_up_to_the_plan(solved, exported):
    result = solved("district-whole-activity")[1]
    values = rows_by_name(opened(exported(), data_only=True)["Results by service"])
    surgery = result["sheet"]["services"][0]

    assert values["Total Cirugía General"][4:6] == (surgery["discharges"], surgery["other_cases"])
    assert values["Total Cirugía General"][-2] == float(surgery["funding"])
    assert values["Total activity"][4] == result["plan"]["discharges"]
    assert values["Total activity"][8] == pytest.approx(result["plan"]["mean_weight"])
    assert values["Total activity"][-2] == float(Decimal(result["contract"]["total"]) - 180000)


def test_totals_are_formulas_figures_have_formats_and_headings_are_frozen(exported):
    book = opened(exported())
    total = book["Contract"][book["Contract"].max_row][-1]
    budget = book["General"]["B5"]

    assert total.value == f"=SUBTOTAL(9,E2:E{total.row - 1})"
    assert (budget.value, budget.number_format) == (25_400_000, '#,##0.00##\\ "€"')
    assert [sheet.title for sheet in book if not sheet.freeze_panes] == ["Summary", "Instructions"]


def test_an_infeasible_scenario_says_why_and_keeps_its_inputs(exported):
    book = opened(exported("district-infeasible"))
    text = " ".join(row[0] or "" for row in book["Summary"].values)

    assert "No plan fits this scenario." in text
    assert "bed-days" in text
    assert book.sheetnames[:3] == ["Summary", "Instructions", "General"]


def test_a_past_amendments_difference_gives_its_new_prices_and_says_what_else_changed(solved):
    before, after = (
        {"price": price, "units": "10", "amount": f"{price}0", "drgs": []} for price in ("90", "95")
    )
    changes = {
        "total": {"before": "900", "after": "950"},
        "rows": [{"section": "other", "name": "Consultas", "before": before, "after": after}],
        "lines": [],
        "limits": [],
        "clauses": True,
        "settlement_rules": False,
    }
    amendment = Round(number=2, state=Round.State.SIGNED), changes

    data = write_workbook(*solved("district"), title="Plan", amendment=amendment)

    rows = [row for row in opened(data, data_only=True)["Difference"].values if any(row)]
    assert [row[0] for row in rows[1:3]] == [
        "Amendment 2 · Difference from the contract then in force",
        "The clauses change.",
    ]
    assert rows[-2:] == [("Consultas", 900, 950, 50), ("Price", 90, 95, 5)]


def test_a_missed_lock_is_stated(solved):
    scenario = solved("district")[0] | {"goals": {"budget": "1000"}}
    scenario["locks"] = [{"goal": "budget", "priority": 1, "sense": "at_most"}]
    result = optimizer.solve(optimizer.Scenario.from_dict(scenario)).to_dict()

    values = rows_by_name(opened(write_workbook(scenario, result, title="Plan"), data_only=True)["Summary"])

    total = Decimal(result["contract"]["total"])
    assert values["1. Budget"] == ("At most", 1000, float(total), float(total - 1000), "Missed")
    assert "This plan misses a lock: see the table of locks below." in values


def test_users_text_is_never_a_formula_or_a_link(solved, exported):
    text = json.dumps(solved("district-whole-activity")[0], ensure_ascii=False)
    for word in ("Cataratas", "QUIROFANO", "Docencia", "Planta 1", "Cirugía General", "MIR-M", "Horas de"):
        text = text.replace(word, f"=SUM(1) {word}")
    scenario = optimizer.Scenario.from_dict(json.loads(text.replace("Parto", "http://localhost/")))
    data = write_workbook(scenario.to_dict(), optimizer.solve(scenario).to_dict(), title="=1", subtitle="@A1")

    book = opened(data)
    assert formulas_in(book) == formulas_in(opened(exported()))
    assert not any(cell.hyperlink for row in book["Lines"].iter_rows() for cell in row)
    assert book["Summary"]["A1"].value == "=1"


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_after_libreoffice_scenarios_are_the_same_and_formulas_give_their_stored_values(
    example_names, solved, exported, edited, tmp_path
):
    uploads = {name: exported(name, "es") for name in example_names}
    # Saving with openpyxl drops the stored values, so LibreOffice has to calculate them.
    uploads["calculated"] = edited({"Lines!E2": "=2000*1.1", "Services!D2": '=IF(1>2,5,"")'})
    for name, data in uploads.items():
        (tmp_path / f"{name}.xlsx").write_bytes(data)
    command = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}/profile", "--headless"]
    command += ["--convert-to", "xlsx", "--outdir", "saved", *(f"{name}.xlsx" for name in uploads)]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=600)
    saved = {name: (tmp_path / "saved" / f"{name}.xlsx").read_bytes() for name in uploads}

    for name in example_names:
        assert read_scenario_file("saved.xlsx", saved[name]) == solved(name)[0], name
    scenario = read_scenario_file("saved.xlsx", saved["calculated"])
    assert scenario["lines"][0]["target"] == 2200
    assert "weight_target" not in scenario["services"][0]
    stored, calculated = opened(exported(), data_only=True), opened(saved["calculated"], data_only=True)
    formulas = formulas_in(opened(exported()))
    assert len(formulas) > 100
    for sheet, cell in formulas:
        assert calculated[sheet][cell].value == pytest.approx(stored[sheet][cell].value, abs=1e-6), (
            sheet,
            cell,
        )
