"""Known activity, written in a random mix of spellings, comes back the same or raises a question."""

import csv
import datetime
import io
import random
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

import pytest

from negotiation.errors import Invalid
from negotiation.sheets.inquiry import Unanswered
from tests.sheets.support import lines, read, workbook

FILES = 150
SERVICES = {"MIR": "Medicina Interna", "CIR": "Cirugía General", "URO": "Urología", "PED": "Pediatría"}
KINDS = [("Médico", "Quirúrgico"), ("M", "Q"), ("MED", "SURG"), ("Medical", "Surgical")]
HEADINGS = {
    "record": ["Historia", "NHC", "Record number"],
    "service": ["Servicio", "Servicio de alta", "Service", "Especialidad"],
    "drg": ["GRD", "Código GRD", "MS-DRG"],
    "type": ["Tipo", "Tipo GRD", "DRG type"],
    "count": ["Altas", "Nº de altas", "Discharges", "Cases"],
    "weight": ["Peso", "Peso GRD", "Weight"],
    "mean_weight": ["Peso medio", "Mean weight"],
    "total_weight": ["Peso total", "Total weight"],
    "stay": ["Estancia", "Días de estancia", "Length of stay"],
    "mean_stay": ["Estancia media", "Average length of stay"],
    "total_stay": ["Estancias", "Total days"],
    "admitted": ["Fecha de ingreso", "Admission date"],
    "discharged": ["Fecha de alta", "Discharge date"],
}
DATES = {
    "%d/%m/%Y": "day-first",
    "%d-%m-%Y %H:%M": "day-first",
    "%d%m%Y 9999": "day-first",
    "%m/%d/%Y": "month-first",
    "%Y-%m-%d": "day-first",
}


@dataclass
class Group:
    service: str
    drg: int
    surgical: bool
    count: int
    weight: Decimal
    stay: Decimal


class Writer:
    """One file's worth of choices."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        pick = self.random.choice
        self.shape = pick(["service", "drg", "discharge"])
        self.decimal, self.thousands = pick([(",", "."), (",", ""), (",", "\u00a0"), (".", ","), (".", "")])
        self.kinds, self.dates = pick(KINDS), pick(list(DATES))
        self.in_workbook = self.sometimes()
        self.as_text = not self.in_workbook or self.sometimes()
        self.columns = self._columns()

    def sometimes(self):
        return self.random.random() < 0.3

    def _columns(self):
        pick = self.random.choice
        if self.shape == "discharge":
            figures = ["weight", *pick([["stay"], ["admitted", "discharged"]])]
        else:
            figures = ["count", pick(["mean_weight", "total_weight"]), pick(["mean_stay", "total_stay"])]
        self.random.shuffle(figures)
        labels = {"service": [], "drg": ["drg"], "discharge": ["drg", "record"]}[self.shape]
        return ["service", *labels, "type", *figures]

    def groups(self):
        rng = self.random
        keys = [(service, surgical) for service in SERVICES for surgical in (False, True)]
        keys = (
            rng.sample(keys, rng.randint(1, 8))
            if self.shape == "service"
            else rng.choices(keys, k=rng.randint(1, 12))
        )
        single = self.shape == "discharge"
        return [
            Group(
                service,
                rng.choice([7, 57, 139]) + 300 * surgical,
                surgical,
                1 if single else rng.choice([rng.randint(1, 60), rng.randint(1000, 4000)]),
                Decimal(rng.randint(3, 4000)).scaleb(-3)
                if self.sometimes()
                else Decimal(rng.randint(3, 40)) / 10,
                Decimal(rng.randint(0, 30))
                if single or self.sometimes()
                else Decimal(rng.randint(0, 150)) / 10,
            )
            for service, surgical in sorted(keys)
        ]

    def number(self, value):
        if not self.as_text:
            return float(value)
        return f"{Decimal(value):,f}".translate({ord(","): self.thousands, ord("."): self.decimal})

    def date(self, day):
        return day.strftime(self.dates) if self.as_text else day

    def respelled(self, text):
        plain = unicodedata.normalize("NFD", text).encode("ascii", "ignore").decode()
        return self.random.choice([text, text, text.upper(), text.lower(), plain, f" {text} "])

    def row(self, group):
        left = datetime.date(2026, 1, 1) + datetime.timedelta(self.random.randint(0, 364))
        return {
            "record": f"H{self.random.randint(1, 10**6)}",
            "service": self.respelled(SERVICES[group.service]),
            "drg": self.random.choice(["{}", "{:03}", "{}.0", "{:03} - Un título; con, signos"]).format(
                group.drg
            ),
            "type": self.respelled(self.kinds[group.surgical]),
            "count": self.number(group.count),
            **dict.fromkeys(["weight", "mean_weight"], self.number(group.weight)),
            **dict.fromkeys(["stay", "mean_stay"], self.number(group.stay)),
            "total_weight": self.number(group.weight * group.count),
            "total_stay": self.number(group.stay * group.count),
            "admitted": self.date(left - datetime.timedelta(int(group.stay))),
            "discharged": self.date(left),
        }

    def table(self, groups):
        merged, subtotals = (self.shape != "discharge" and self.sometimes() for _ in range(2))
        rows = [{column: self.respelled(self.random.choice(HEADINGS[column])) for column in self.columns}]
        for service in sorted({group.service for group in groups}):
            own = [group for group in groups if group.service == service]
            rows += [self.row(g) | ({"service": ""} if merged and at else {}) for at, g in enumerate(own)]
            if subtotals:
                rows.append({"service": f"Total {service}", "count": self.number(sum(g.count for g in own))})
            if self.sometimes():
                rows.append({})
        if self.shape != "discharge" and self.sometimes():
            masked = {"service": "Neurología", "count": self.random.choice(["<11", "*"])}
            rows += [self.row(groups[0]) | masked, self.row(groups[0]) | {"service": "TOTAL"}]
        columns = list(self.columns)
        if self.sometimes():
            columns.insert(self.random.randrange(len(columns)), "empty")
        above = [["Hospital de ejemplo"], ["Altas por servicio, año 2026"], []] * self.sometimes()
        below = [[], ["Fuente: datos inventados"]] * self.sometimes()
        return [*above, *([row.get(column, "") for column in columns] for row in rows), *below]

    def file(self, groups):
        rows = self.table(groups)
        if self.in_workbook:
            return workbook({"Notas": [["Léame"]], "Datos": rows} if self.sometimes() else {"Datos": rows})
        text, separator = io.StringIO(), self.random.choice(";,\t|")
        if self.sometimes():
            text.write(f"sep={separator}\r\n")
        quoting = self.random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(text, delimiter=separator, quoting=quoting).writerows(rows)
        return text.getvalue().encode(self.random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))

    def true_answers(self):
        return {
            "decimal": "comma" if self.decimal == "," else "point",
            "dates": DATES[self.dates],
            "sums": "keep",
        }


def expected(groups):
    sums = defaultdict(lambda: [0, 0, 0])
    for group in groups:
        line = sums[f"{group.service}-{'Q' if group.surgical else 'M'}"]
        for at, figure in enumerate([1, group.weight, group.stay]):
            line[at] += figure * group.count
    return {code: tuple(map(float, figures)) for code, figures in sums.items()}


def reading_and_questions(writer, content):
    answers = {}
    while True:
        try:
            return lines(read(content, answers)), len(answers)
        except Unanswered as error:
            key = error.question.key
            assert key not in answers
            answers[key] = writer.true_answers()[key]


@pytest.mark.parametrize("batch", range(4))
def test_never_a_different_number(batch):
    questions = 0
    for seed in range(batch * FILES, (batch + 1) * FILES):
        writer = Writer(seed)
        groups = writer.groups()
        found, asked = reading_and_questions(writer, writer.file(groups))
        assert found == expected(groups), f"seed {seed}"
        questions += asked
    # Asking about everything would pass the check above.
    assert questions < FILES / 10


def test_a_damaged_file_is_read_or_refused_but_never_crashes():
    outcomes = set()
    for seed in range(2 * FILES):
        writer = Writer(seed)
        content = bytearray(writer.file(writer.groups()))
        for _ in range(writer.random.randint(1, 8)):
            at = writer.random.randrange(len(content))
            content[at : at + writer.random.choice([0, 1, 9])] = writer.random.choice(
                [b"", b";", b",", b"\n", b'"', b"\xff", b"-", b"9" * 30, b"Total", b"\t"]
            )
        try:
            outcomes.add(bool(read(bytes(content)).sums))
        except Invalid:
            outcomes.add(False)
    assert outcomes == {True, False}
