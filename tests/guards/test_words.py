"""The Spanish uses the words of the users' own reports, and none of those that they replace."""

import re
from pathlib import Path

import pytest
from babel.messages.pofile import read_po

import negotiation
from negotiation.documents.negotiating.clauses import default_clauses
from negotiation.sheets.negotiating import layout

ROOT = Path(negotiation.__file__).parents[1]
INSTEAD = {
    r"candados?": "condición obligatoria",
    r"desfasad[oa]s?": "desactualizada",
    r"su (propia )?parte": "su equipo",
    r"panorama": "cuadro de mando",
    r"pendientes? de usted": "tareas pendientes",
    r"plantas?": "unidad de hospitalización",
    r"pesos": "unidades de peso",
    r"ceden?": "quedan por debajo del objetivo",
    r"lexicográfic\w+": "por orden de prioridad",
    r"contrato en vigor": "contrato vigente",
}


def catalogue():
    with (ROOT / "negotiation/locale/es/LC_MESSAGES/django.po").open("rb") as file:
        entries = [entry for entry in read_po(file) if entry.id]
    return [" ".join(entry.string) if entry.pluralizable else entry.string for entry in entries]


def clauses():
    return [f"{clause['title']} {clause['text']}" for clause in default_clauses("es")]


def guide():
    return (ROOT / "docs/guia.md").read_text(encoding="utf-8").split("\n\n")


def workbook():
    return [each.label.es for table in layout.TABLES for each in (table, *table.fields)]


@pytest.mark.parametrize("texts", [catalogue, clauses, guide, workbook])
def test_no_replaced_word_is_used(texts):
    spanish = [" ".join(text.split()) for text in texts()]
    assert spanish
    found = [
        f"Write “{better}” in: {text}"
        for text in spanish
        for word, better in INSTEAD.items()
        if re.search(rf"\b{word}\b", text, re.IGNORECASE)
    ]
    assert not found, "\n".join(found)
