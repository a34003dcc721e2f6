"""Reading a PDF back with Poppler, which shares no code with what wrote it."""

import re
import subprocess
import tempfile
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

HEADINGS = {
    "es": ("Cuadro de actividad y financiación", "En letra:"),
    "en": ("Table of activity and funding", "In words:"),
}
FIGURE = r"\d[\d.,]*"
ITEM = re.compile(
    rf"^(.*?)\s+(?:altas|unidades|casos|partida|discharges|weights|cases|lump sum)"
    rf"\s+({FIGURE})\s+({FIGURE})\s+({FIGURE})$"
)
TOTAL = re.compile(rf"^(Total\D*?)(?:\s+({FIGURE}))?\s+({FIGURE})$")


class Row(NamedTuple):
    """Only an item has a price; the other rows are totals."""

    name: str
    price: Decimal | None
    units: Decimal | None
    amount: Decimal


def poppler(tool, pdf, *options, after=()):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "contract.pdf")
        path.write_bytes(pdf)
        return subprocess.run(
            [tool, *options, path, *after], capture_output=True, text=True, check=False
        ).stdout


def pages(pdf):
    return poppler("pdftotext", pdf, "-layout", after=["-"]).split("\f")[:-1]


def text(pdf):
    """All of it, in the order in which it was written, with single spaces."""
    return " ".join(poppler("pdftotext", pdf, "-raw", after=["-"]).split())


def funding_rows(pdf, language="es"):
    """The table of activity and funding. Its last row is the contract's total."""

    def figure(printed):
        if printed is None:
            return None
        return Decimal(
            printed.replace(".", "").replace(",", ".") if language == "es" else printed.replace(",", "")
        )

    start, end = HEADINGS[language]
    rows = []
    for line in "\n".join(pages(pdf)).split(start)[1].split(end)[0].splitlines():
        if item := ITEM.match(line.strip()):
            rows.append(Row(item[1], *map(figure, item.groups()[1:])))
        elif total := TOTAL.match(line.strip()):
            rows.append(Row(total[1], None, figure(total[2]), figure(total[3])))
    return rows


def pdfsig(pdf):
    # Without -no-ocsp, it would ask the network about any certificate that names a responder.
    return poppler("pdfsig", pdf, "-no-ocsp")
