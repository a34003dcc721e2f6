"""Short ways to write a file, read it, and say what should come out. All figures here are invented."""

import datetime
import io
from pathlib import Path

import pytest
import xlsxwriter

from negotiation.errors import Invalid
from negotiation.sheets.hospitals.catalogue import Weights, read_catalogue
from negotiation.sheets.hospitals.lines import build_lines
from negotiation.sheets.hospitals.reading import read_activity
from negotiation.sheets.inquiry import Inquiry, Unanswered

PUBLISHED = Path(__file__).resolve().parents[3] / "shared" / "data"

# Line -> discharges, weight, stays.
BY_SERVICE = {
    "MIR-M": (2140, 3188.6, 13910),
    "MIR-Q": (20, 52, 220),
    "CIR-M": (520, 478.4, 2392),
    "CIR-Q": (800, 1296, 3760),
}
SUMMARY = """\
Servicio;Tipo GRD;Altas;Peso medio;Estancia media
Medicina Interna;Médico;2.140;1,49;6,5
Medicina Interna;Quirúrgico;20;2,6;11
Cirugía General;Médico;520;0,92;4,6
Cirugía General;Quirúrgico;800;1,62;4,7
"""
BY_DRG = {"MIR-M": (200, 196, 1220), "TRA-Q": (40, 100, 320)}
DRG_SUMMARY = """\
Servicio;GRD;Descripción;Tipo;Altas;Peso;Estancia media
MIR;139;Neumonía;M;120;0,8;5,5
MIR;194;Insuficiencia cardiaca;M;80;1,25;7
TRA;301;Prótesis de cadera;Q;40;2,5;8
"""
CATALOGUE = """\
GRD;Descripción;Tipo;CDM;Peso;Estancia media
057;Conmoción;M;01;0,5;2
139;Neumonía;M;04;0,8;5,5
194;Insuficiencia cardiaca;M;05;1,25;7
301;Prótesis de cadera;Q;08;2,5;8
"""


def published(name):
    if not (PUBLISHED / name).exists():
        pytest.skip("needs the hospitals' published files, which are not ours to ship, in ../shared/data")
    return (PUBLISHED / name).read_bytes()


def as_file(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def catalogue(content=CATALOGUE, answers=None):
    return read_catalogue(as_file(content), Inquiry(dict(answers or {})))


def read(content, answers=None, weights=None, inquiry=None):
    listed = Weights(catalogue(weights).entries) if weights else None
    return read_activity(as_file(content), inquiry or Inquiry(dict(answers or {})), listed)


def lines(activity, **options):
    return {
        line.code: (line.discharges, round(float(line.weight), 4), round(float(line.stays), 4))
        for line in build_lines(activity, **options)
    }


def totals(activity):
    return tuple(round(sum(figures), 2) for figures in zip(*lines(activity).values(), strict=True))


def left_out(activity):
    return {row: group.reason for group in activity.skipped for row in group.rows}


def question(content, answers=None, weights=None):
    with pytest.raises(Unanswered) as raised:
        read(content, answers, weights)
    return raised.value.question


def refusal(content, answers=None, weights=None):
    with pytest.raises(Invalid) as raised:
        read(content, answers, weights)
    assert not isinstance(raised.value, Unanswered), raised.value.message
    return raised.value.problems[0]


def cells(text):
    """Semicolon-separated Spanish text as a workbook's rows, with real numbers."""

    def cell(value):
        try:
            return float(value.replace(".", "").replace(",", "."))
        except ValueError:
            return value

    return [[cell(value) for value in line.split(";")] for line in text.splitlines()]


def workbook(sheets, merges=(), hidden=()):
    """`sheets` maps names to rows. `merges`, such as "A2:A3", apply to each."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_formulas": False}) as book:
        as_date = book.add_format({"num_format": "dd/mm/yyyy hh:mm"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for merge in merges:
                sheet.merge_range(merge, "")
            for number, row in enumerate(rows):
                for column, value in enumerate(row):
                    if value != "":
                        sheet.write(
                            number, column, value, as_date if isinstance(value, datetime.date) else None
                        )
            if name in hidden:
                sheet.hide()
    return file.getvalue()
