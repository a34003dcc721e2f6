"""With our shortcuts, a document comes out as WeasyPrint alone makes it in a process that knows none."""

import io
import subprocess
import sys

import pytest
from PIL import Image, ImageChops

from negotiation.documents.pdf import render_html
from negotiation.documents.shortcuts import LeanHTML
from tests.documents import reading

ROWS = "".join(
    f"<tr><th scope=row>L{number}<td>{'Cirugía <b>mayor</b> ' * (number % 5)}<td class=num>{number**3}"
    for number in range(20)
)
HTML = f"""<html lang=es><title>Año</title><style>
@page {{ size: 148mm 105mm; @bottom-right {{ content: counter(page) " de " counter(pages) }} }}
table {{ border-spacing: 0; font-size: 8pt; table-layout: fixed; width: 100% }}
td, th {{ border-bottom: 3pt solid black; padding: 2pt }}
thead th {{ border-top: 3pt solid black }}
.num {{ text-align: right }}
</style><h1>Anexo</h1><ol><li>Uno<br>y <span style="padding: 1em">dos</span></ol>
<p style="text-align: justify">{"Que el Hospital dispone de medios. " * 9}</p>
<table><thead><tr><th width=15%>Código<th>Línea<th width=20%>Casos<tbody>{ROWS}</table>"""


def words_with_their_places(pdf):
    lines = reading.poppler("pdftotext", pdf, "-bbox", after=["-"]).splitlines()
    return [line for line in lines if "<word" in line]


def first_page(pdf):
    picture = subprocess.check_output(["pdftoppm", "-gray", "-r", "150", "-l", "1", "-"], input=pdf)
    return Image.open(io.BytesIO(picture))


def test_the_words_the_tags_and_the_rules_are_the_same():
    alone = [sys.executable, "-m", "weasyprint", "-p", "--pdf-tags", "-e", "utf-8", "-", "-"]
    theirs, ours = subprocess.check_output(alone, input=HTML.encode()), render_html(HTML).pdf

    assert len(reading.pages(ours)) >= 3
    assert words_with_their_places(ours) == words_with_their_places(theirs)
    tags = reading.poppler("pdfinfo", ours, "-struct-text")
    assert '"L19"' in tags
    assert tags == reading.poppler("pdfinfo", theirs, "-struct-text")
    # Smoothing may shade a rule's edge, one pixel high, in another way. A rule is six high.
    difference = ImageChops.difference(first_page(ours), first_page(theirs))
    assert ImageChops.darker(difference, ImageChops.offset(difference, 0, 2)).getextrema()[1] < 128


def test_rows_that_were_let_go_are_never_printed_empty():
    laid_out_twice = "<style>td::after { content: counter(pages) }</style>"
    with pytest.raises(TypeError):
        LeanHTML(string=HTML + laid_out_twice).render()
