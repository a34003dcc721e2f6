"""Names out of line with their blocks of columns give the true lines, or a question that leads to them."""

import random

import pytest

from negotiation.sheets.inquiry import Inquiry, Unanswered
from tests.sheets.support import CATALOGUE, cells, lines, question, read, workbook

FIGURES = ["Altas", "Peso total", "Estancias"]
FIGURES_TEXT = ";".join(FIGURES)
# The blocks' names, the type that each adds to (None if it does not count), and a planner's answers.
TABLES = {
    "years": (
        ["2025", "2026"],
        [None, "M"],
        {"year": "2026", "column.discharges": "F", "column.weight": "G", "column.stay": "H"},
    ),
    "types": (
        ["Médicas", "Quirúrgicas"],
        ["M", "Q"],
        {"column.medical.discharges": "C", "column.surgical.discharges": "F"},
    ),
    "agreed and actual": (["Pactado", "Real"], [None, "M"], {"rows.I": -1}),
    "admissions": (["Urgente", "Programado"], ["M", "M"], {"rows.I": "all"}),
    "months": (["Enero", "Febrero", "Marzo"], ["M", "M", "M"], {"rows.L": "all"}),
}


def over(names, column=0):
    return ["", "", *(name * (at == column) for name in names for at in range(3))]


MOVED = {
    "centred": lambda names: over(names, 1),
    "over the last column": lambda names: over(names, 2),
    "centred after a corner's label": lambda names: ["Datos", *over(names, 1)[1:]],
    "shifted left": lambda names: over(names)[1:],
    "without the leading cells": lambda names: over(names)[2:],
    "without the cells between": lambda names: ["", "", *names],
    "in every cell, shifted right": lambda names: ["", "", "", *(n for n in names for _ in FIGURES)][:-1],
}


def drawn(table, top, seed):
    """The file, and its true lines."""
    names, kinds, _answers = TABLES[table]
    draw, truth = random.Random(seed), {}
    labels = ("GRD", "139") if table == "types" else ("Tipo", "M")
    rows = [top, ["Servicio", labels[0], *FIGURES * len(names)]]
    for service in ("MIR", "URO"):
        blocks = [(draw.randint(60, 90), draw.randint(100, 150), draw.randint(300, 700)) for _ in names]
        rows.append([service, labels[1], *(figure for block in blocks for figure in block)])
        for kind in set(kinds) - {None}:
            own = [block for block, its in zip(blocks, kinds, strict=True) if its == kind]
            truth[f"{service}-{kind}"] = tuple(map(sum, zip(*own, strict=True)))
    return "\n".join(";".join(map(str, row)) for row in rows), truth


def answered(content, table):
    """The lines, and what was asked. The catalogue could stand in for figures that were lost."""
    answers = {}
    while True:
        try:
            return lines(read(content, answers, CATALOGUE if table == "types" else None)), set(answers)
        except Unanswered as error:
            key, options = error.question.key, list(error.question.options)
            right = TABLES[table][2][key]
            # The last block, whatever it is called, comes just before "all".
            answers[key] = options[-2] if right == -1 else right
            assert answers[key] in options


@pytest.mark.parametrize("way", MOVED)
@pytest.mark.parametrize("table", TABLES)
def test_moved_names_are_read_as_if_in_place(table, way):
    names = TABLES[table][0]
    text, truth = drawn(table, MOVED[way](names), way)
    _lines, asked = answered(drawn(table, over(names), way)[0], table)
    assert answered(text, table) == (truth, asked)


@pytest.mark.parametrize("spoiled", ["", "X\ufffdq"])
@pytest.mark.parametrize("table", TABLES)
def test_a_block_without_its_name_is_asked_about(table, spoiled):
    names = TABLES[table][0]
    for lost in range(len(names)):
        top = over([spoiled if at == lost else name for at, name in enumerate(names)], column=lost)
        text, truth = drawn(table, top, lost)
        found, asked = answered(text, table)
        assert (found, bool(asked)) == (truth, True), text


def test_a_merged_name_may_be_missing_or_shifted():
    text, truth = drawn("types", over(["", "Quirúrgicas"]), 0)
    assert answered(workbook({"Datos": cells(text)}, ["C1:E1", "F1:H1"]), "types")[0] == truth
    text, truth = drawn("types", over(["Médicas", "Quirúrgicas"], 1), 0)
    assert answered(workbook({"Datos": cells(text)}, ["D1:F1", "G1:I1"]), "types") == (truth, set())


def test_two_rows_of_centred_names():
    text = (
        f";;;2025;;;;;;2026\n;{';Médicas;;;Quirúrgicas;;' * 2}\nServicio{f';{FIGURES_TEXT}' * 4}\n"
        "MIR;1;2;3;4;5;6;20;30;100;10;15;50\n"
    )
    assert lines(read(text, {"year": "2026"})) == {"MIR-M": (20, 30, 100), "MIR-Q": (10, 15, 50)}


@pytest.mark.parametrize(
    ("top", "second"),
    [
        (";;Médicas;;;Quirúrgicas;", f"{FIGURES_TEXT};Camas"),
        (";Médicas;;;Quirúrgicas;;", "Casos;Peso total;Estancias"),
    ],
)
def test_blocks_need_not_be_alike(top, second):
    text = f"{top}\nServicio;{FIGURES_TEXT};{second}\nMIR;20;30;100;10;15;50\n"
    assert lines(read(text)) == {"MIR-M": (20, 30, 100), "MIR-Q": (10, 15, 50)}


@pytest.mark.parametrize("others", [["Pactado"], ["Año anterior"], ["Hombres", "Mujeres"]])
def test_the_first_block_needs_no_name_beside_comparisons_or_its_parts(others):
    top, inquiry = ";".join(over(["", *others])), Inquiry()
    text = f"{top}\nServicio;Tipo;{FIGURES_TEXT}{f';{FIGURES_TEXT}' * len(others)}\nMIR;M;30;46;150"
    assert lines(read(text + ";15;23;75" * len(others), inquiry=inquiry)) == {"MIR-M": (30, 46, 150)}
    assert inquiry.notes[-1].startswith(f"These columns of discharges are not read: F «{others[0]} / Altas»")


def test_a_first_block_that_is_not_the_sum_of_the_others_is_asked_about():
    top = ";".join(over(["", "Hombres", "Mujeres"]))
    text = f"{top}\nServicio;Tipo{f';{FIGURES_TEXT}' * 3}\nMIR;M;9;9;40;15;23;75;15;23;75"
    assert list(question(text).options) == ["Block 1", "Hombres", "Mujeres", "all"]
