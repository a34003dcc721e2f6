import io
import random
import shutil
import subprocess
from decimal import Decimal

import openpyxl
import pytest
from django.utils import translation

from negotiation.sheets.follow_up.settlement import settlement_workbook
from optimizer.settlement.rules import settle_contract
from tests.optimizer.scenarios import example, solved
from tests.rules import QUALITY, RULES


def terms_of(contract, seed, medical=None):
    """A year that ends anyhow. Even weights and round rates make ties and half cents common."""
    chance = random.Random(seed)
    even = [each | {"weight": "1", "name": "=1+1"} for each in QUALITY["objectives"]]
    rules = [{}, RULES, RULES | {"ceiling": "1", "quality": {"share": "0.0123", "objectives": even}}][
        seed % 3
    ]

    def units(row):
        done = round(
            Decimal(row["units"]) * chance.randint(900, 1150) / 1000, 2 if row["unit"] == "weight" else 0
        )
        return medical if medical and row["kind"] == "medical" else done

    results = {
        each["code"]: chance.choice(
            [None, *[Decimal(each["target"]) + Decimal(chance.randint(-900, 900)) / 100] * 4]
        )
        for each in QUALITY["objectives"]
    }
    adjustments = [{"name": "=2+2", "amount": chance.choice(["-0.01", "900000", "-99000000"])}][: seed % 4]
    paid = Decimal(1_000_000) if seed % 2 else None
    return {
        "year": 2024,
        "hospital": {"name": "Comarcal"},
        "rules": rules,
        "result": settle_contract(contract, rules, units, results, adjustments, paid),
        "payments": [contract["total"], *["0"] * 11],
        "paid_reason": "Advance" if paid else "",
    }


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_recalculates_every_step_to_the_same_cent(tmp_path):
    contract = solved(example("district-whole-activity"))["contract"]
    years = {str(seed): terms_of(contract, seed) for seed in range(12)}
    with translation.override("es"):
        written = {name: settlement_workbook(terms, "") for name, terms in years.items()}
    # Saving with openpyxl drops the stored values, so LibreOffice has to calculate them.
    books = {name: openpyxl.load_workbook(io.BytesIO(data)) for name, data in written.items()}
    books["edited"] = openpyxl.load_workbook(io.BytesIO(written["1"]))
    books["edited"].worksheets[1]["D2"] = 1234.56
    years["edited"] = terms_of(contract, 1, medical=Decimal("1234.56"))
    for name, book in books.items():
        book.save(tmp_path / f"{name}.xlsx")
    command = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}/profile", "--headless", "--convert-to"]
    command += ["xlsx", "--outdir", "saved", *(f"{name}.xlsx" for name in books)]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=600)

    for name, terms in years.items():
        calculated = openpyxl.load_workbook(tmp_path / "saved" / f"{name}.xlsx", data_only=True)
        assert calculated.worksheets[0]["B11"].value == float(terms["result"]["balance"]), name
        if name != "edited":
            stored = openpyxl.load_workbook(io.BytesIO(written[name]), data_only=True)
            cells = [(sheet, cell) for sheet in books[name] for row in sheet for cell in row]
            formulas = [(sheet.title, cell.coordinate) for sheet, cell in cells if cell.data_type == "f"]
            assert len(formulas) > 100
            assert not any(cell.data_type == "f" for _sheet, cell in cells if cell.column == 1)
            for sheet, cell in formulas:
                values = [book[sheet][cell].value or 0 for book in (calculated, stored)]
                assert values[0] == pytest.approx(values[1], abs=1e-6), (name, sheet, cell)
    assert {Decimal(terms["result"]["limit_adjustment"]).compare(0) for terms in years.values()} == {-1, 0, 1}
