"""Encodings, separators, kinds of workbook, damaged files and the limits."""

import io
import shutil
import subprocess
import tracemalloc
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from negotiation.sheets import limits
from negotiation.sheets.inquiry import Inquiry
from tests.sheets.support import BY_SERVICE, SUMMARY, cells, left_out, lines, read, refusal, workbook


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac-roman"],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, newline):
    activity = read(SUMMARY.replace("\n", newline).encode(encoding))
    assert (lines(activity), activity.services["CIR"]) == (BY_SERVICE, "Cirugía General")


def test_cells_padded_with_nul():
    assert lines(read(SUMMARY.replace(";", "\0\0;"))) == BY_SERVICE


@pytest.mark.parametrize("stray", [b"\0", b"\x01", b"\x81", b"\xa0", b"\xff"])
@pytest.mark.parametrize("after", ["CIRUGÍA GENERAL", "MÉDICO", "ALTAS"])
def test_a_stray_byte_spoils_neither_its_row_of_indicators_nor_the_accents(after, stray):
    rows = "".join(f"CIRUGÍA GENERAL;MÉDICO;{row}\n" for row in ("ALTAS;10", "PESO TOTAL;15", "ESTANCIAS;40"))
    content = f"SERVICIO;TIPO;INDICADOR;VALOR\n{rows}".encode().replace(
        after.encode(), after.encode() + stray, 1
    )
    assert lines(read(content)) == {"CIR-M": (10, 15, 40)}


def test_two_encodings_pasted_together():
    top, bottom = SUMMARY.split("Cirugía", 1)
    assert lines(read(top.encode() + f"Cirugía{bottom}".encode("cp1252"))) == BY_SERVICE


@pytest.mark.parametrize(
    "text", [SUMMARY.replace(";", "\t"), SUMMARY.replace(";", "|"), "sep=~\n" + SUMMARY.replace(";", "~")]
)
def test_separators(text):
    assert lines(read(text)) == BY_SERVICE


def test_a_cell_may_span_lines_and_rows_keep_a_spreadsheets_numbers():
    text = SUMMARY.replace("Peso medio", '"Peso\nmedio"').replace("Cirugía General;M", '"Cirugía\nGeneral";M')
    activity = read(text + "\nTotal;;3.480;1;1\n")
    assert (lines(activity), left_out(activity)) == (BY_SERVICE, {7: "total"})


@pytest.mark.parametrize("quotes", [1, 2])
def test_a_quote_left_open_cannot_swallow_rows(quotes):
    problem = refusal(
        SUMMARY.replace("\nMedicina", '\n"Medicina', 1).replace("\nCirugía", '\n"Cirugía', quotes - 1)
    )
    assert (problem.code, "Row 2 " in problem.message) == ("unclosed_quote", True)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice to write xls and ods")
@pytest.mark.parametrize("extension", ["xls", "ods"])
def test_workbooks_saved_by_libreoffice(extension, tmp_path):
    rows = [[], *(["", *row] for row in cells(SUMMARY))]
    rows[3][1] = rows[5][1] = ""
    (tmp_path / "a.xlsx").write_bytes(workbook({"Datos": rows}, ["B3:B4", "B5:B6"]))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", extension, "a.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    inquiry = Inquiry()
    assert lines(read((tmp_path / f"a.{extension}").read_bytes(), inquiry=inquiry)) == BY_SERVICE
    assert (inquiry.heading_row, inquiry.columns["service"]) == (2, "B")


def test_a_web_page_named_xls():
    rows = [
        "<tr>" + "".join(f"<td> {cell}</td>" for cell in line.split(";")) for line in SUMMARY.splitlines()
    ]
    rows[1] = rows[1].replace("<td>", '<td rowspan="2">', 1)
    rows[2] = rows[2].replace("<td> Medicina Interna</td>", "")
    assert lines(read(f"<html><body><table>{''.join(rows)}</table>")) == BY_SERVICE


def test_excel_2003_xml():
    def cell(value):
        kind = "Number" if isinstance(value, float) else "String"
        return f'<Cell><Data ss:Type="{kind}">{value}</Data></Cell>'

    rows = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in cells(SUMMARY))
    text = (
        f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="A"><Table>{rows}</Table></Worksheet></Workbook>'
    )
    assert lines(read(text)) == BY_SERVICE


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "empty"),
        (b" \n;;;\n", "empty"),
        (b"%PDF-1.7 ...", "not_a_table"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not_a_table"),
        (b"<html><p>Session expired</p></html>", "not_a_table"),
        (b"Dear colleague,\nhere is the file.\n", "no_headings"),
        (SUMMARY.split("\n")[0], "no_rows"),
        (workbook({"Datos": cells(SUMMARY)})[:-200], "unreadable"),
        (zipped({"word/document.xml": "<a/>"}), "unreadable"),
        (zipped({"xl/workbook.xml": "<a"}), "unreadable"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "unreadable"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_what_is_not_a_table(content, code):
    assert refusal(content).code == code


def far_cell(row, column):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "Servicio")
        sheet.write(row, column, 1)
    return file.getvalue()


def with_rows(rows):
    """An xlsx file whose sheet has this markup."""
    book = zipfile.ZipFile(io.BytesIO(far_cell(1, 1)))
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    return zipped({name: book.read(name) for name in book.namelist()} | {"xl/worksheets/sheet1.xml": sheet})


def repeated_ods_cell(rows, columns):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f'<table:table table:name="A">{row}</table:table>',
        }
    )


ONE = "<c><v>1</v></c>"


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: SUMMARY.encode() + b"a\n" * limits.MAX_ROWS, "too_many_rows"),
        (lambda: b"a;" * limits.MAX_COLUMNS + b"a\n1;2\n", "too_many_columns"),
        (lambda: SUMMARY.encode() + b"a" * 3 * limits.MEGABYTE, "line_too_long"),
        (lambda: far_cell(9, 16_383), "too_many_columns"),
        (lambda: far_cell(70_000, 16_383), "too_many_cells"),
        (lambda: far_cell(49_999, 498), "too_many_cells"),
        (lambda: with_rows(f"<row>{ONE * 30_000}</row>" + f"<row>{ONE}</row>" * 30_000), "too_many_cells"),
        # Four sheets, each with a cell at A1 and another at IV65536.
        (lambda: (Path(__file__).parent / "far_cells.xls").read_bytes(), "too_many_cells"),
        (lambda: with_rows(f'<row r="2000001">{ONE}</row>'), "unreadable"),
        (lambda: repeated_ods_cell(10**9, 5), "too_many_cells"),
        (lambda: repeated_ods_cell(20_000, 400), "too_many_cells"),
        (lambda: repeated_ods_cell(10**6, 400), "unreadable"),
        (lambda: zipped({"xl/workbook.xml": b" " * 40 * limits.MEGABYTE}), "too_large_unpacked"),
        (lambda: workbook({f"Hoja {n}": [] for n in range(limits.MAX_SHEETS + 1)}), "too_many_sheets"),
    ],
)
def test_past_a_limit_a_file_is_refused_with_little_memory(make, code):
    content = make()
    tracemalloc.start()
    try:
        assert refusal(content).code == code
        assert tracemalloc.get_traced_memory()[1] < 10 * limits.MEGABYTE
    finally:
        tracemalloc.stop()


def test_a_long_file_reports_its_progress():
    done = []
    text = "NHC;Servicio;Tipo;Peso;Estancia\n" + "1;MIR;M;0,5;2\n" * 250_000
    assert lines(read(text, inquiry=Inquiry(progress=done.append))) == {"MIR-M": (250_000, 125_000, 500_000)}
    assert done == [0.4, 0.8, 1.0]
