"""Patients' names, planted under any heading, are in no reading, question or refusal."""

import random

import pytest

from negotiation.errors import Invalid
from negotiation.sheets.cells.vocabulary import CONCEPTS
from negotiation.sheets.inquiry import Inquiry, Unanswered
from negotiation.sheets.tables import roles
from tests.sheets.support import lines, read

FILES = 150
HEADINGS = [
    *(
        "Nombre",
        "Descripción",
        "Descripción GRD",
        "Servicio",
        "Nombre del servicio",
        "Servicio de alta",
        "Unidad",
    ),
    *("Hospital", "Centro", "Tipo GRD", "Etiquetas de fila", "Indicador", "Periodo", "Código", "Xq", ""),
]
FIRST_NAMES = ["Ana", "Julio", "Abril", "Mar", "Iker", "María José", "Cruz", "Luis"]
# Every surname starts so, whatever is done to its case.
MARK = "zzq"
KINDS = [("Cardiología", "194", "M"), ("Urología", "482", "Q"), ("Zona Alfa", "139", "M")]


def with_names(seed):
    """Discharges, some of one patient, with any of the usual columns missing."""
    rng = random.Random(seed)
    count = rng.choice([1, 2, 3, 5, 12, 60])
    names = [f"{rng.choice(FIRST_NAMES)} Zzq{''.join(rng.choices('aeilmnr', k=6))}" for _ in range(count)]
    names = [rng.choice(names) if at % 6 == 5 else name for at, name in enumerate(names)]
    kinds = rng.choices(KINDS, k=count)
    optional = {
        "Historia": [str(7000 + at) for at in range(count)],
        "Servicio": [kind[0] for kind in kinds],
        "GRD": [kind[1] for kind in kinds],
        "Tipo": [kind[2] for kind in kinds],
        "Altas": ["1"] * count,
    }
    columns = [[heading, *cells] for heading, cells in optional.items() if rng.random() < 0.7]
    columns += [["Peso", *["1,5"] * count], ["Estancia", *["4"] * count]]
    heading = rng.choice(HEADINGS if rng.random() < 0.7 else sorted(CONCEPTS))
    if rng.random() < 0.1:
        heading, names = "GRD", [f"{kind[1]} - {name}" for kind, name in zip(kinds, names, strict=True)]
    at = rng.randrange(len(columns) + 1)
    columns.insert(at, [heading, *names])
    role = rng.choice([None, None, *roles.OF_ACTIVITY[:5], "hospital"])
    text = "\n".join(map(";".join, zip(*columns, strict=True)))
    return text, {f"column.{role}": "ABCDEFGH"[at]} if role else {}


def everything_said(text, answers, rng):
    """Each question is answered at random, until the file is read or refused."""
    said = []
    for _ in range(12):
        inquiry = Inquiry(dict(answers))
        try:
            return [*said, read(text, inquiry=inquiry), inquiry], True
        except Unanswered as error:
            said += [error.question, inquiry]
            answers = answers | {error.question.key: rng.choice(list(error.question.options))}
        except Invalid as error:
            return [*said, error.message, inquiry], False
    raise AssertionError(f"The questions never end: {answers}")


@pytest.mark.parametrize("batch", range(2))
def test_no_name_gets_through(batch):
    readings = 0
    for seed in range(batch * FILES, (batch + 1) * FILES):
        text, answers = with_names(seed)
        said, was_read = everything_said(text, answers, random.Random(seed))
        assert MARK not in repr(said).lower(), f"seed {seed}\n{text}"
        readings += was_read
    # Refusing everything would pass the check above.
    assert readings > FILES / 2


def extract(*rows):
    return "NHC;Servicio;GRD;Nombre;Tipo;Peso;Estancia\n" + "".join(f"7;{row};M;1;2\n" for row in rows)


def test_titles_are_kept_where_they_follow_their_drgs():
    activity = read(extract(*["MIR;139;Neumonía"] * 3, *["MIR;194;Insuficiencia"] * 2, "MIR;201;Arritmia"))
    assert activity.drg_names == {"139": "Neumonía", "194": "Insuficiencia", "201": "Arritmia"}


def test_a_file_too_short_to_tell_keeps_the_codes_alone():
    assert read(extract("MIR;139;Neumonía", "MIR;139;Neumonía", "MIR;194;Otro")).drg_names == {
        "139": "",
        "194": "",
    }


def test_a_stray_name_among_the_services_is_counted_without_it():
    inquiry = Inquiry()
    activity = read(extract(*["Zona Alfa;139;"] * 3, "Urología;139;", "Ana Zzq;139;"), inquiry=inquiry)
    assert {code: line[0] for code, line in lines(activity).items()} == {
        "ZONA_ALFA-M": 3,
        "URO-M": 1,
        "OTHER-M": 1,
    }
    assert "row 6" in inquiry.notes[0]
