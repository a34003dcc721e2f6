import io
import itertools
import json
import re
from decimal import ROUND_HALF_UP, Decimal

import pytest
from django.utils import translation
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.reader import PdfFileReader

from negotiation import formatting
from negotiation.actions.messages import threads
from negotiation.actions.negotiating import locks, negotiations, offers
from negotiation.actions.signing.sealing import seal_contract
from negotiation.documents import fonts
from negotiation.documents.negotiating.terms import preview_terms
from negotiation.documents.pdf import PackagedAssets, render, render_html
from negotiation.documents.signing.document import Sealing, document_of
from negotiation.documents.signing.terms import canonical, terms_hash
from negotiation.models import Agreement
from tests.cast import EXAMPLES, example
from tests.documents import pki, reading
from tests.documents.sealed import CODE, pdf_of, sealed_contract

SOLVABLE = sorted({path.stem for path in EXAMPLES.glob("*.json")} - {"district-infeasible", "expected"})
TOTAL_ROW = re.compile(r"(Total |Todos los servicios|All services|En letra|In words)")


def signed_pdf(agreement):
    return render(document_of(agreement.terms, agreement.signatures.all(), Sealing(CODE, True))).pdf


def body_lines(page):
    """Without the running header and the two lines of the footer."""
    return [line.strip() for line in page.splitlines() if line.strip()][1:-2]


def embedded_fonts(pdf):
    rows = [line.split() for line in reading.poppler("pdffonts", pdf).splitlines()[2:]]
    assert rows
    assert all(row[-5:-2] == ["yes"] * 3 for row in rows), "embedded, as a subset, with a map to Unicode"
    return {row[0].split("+")[1].split("-")[0] for row in rows}


def check_figures(pdf, contract, language):
    rows = reading.funding_rows(pdf, language)
    items = [row for row in rows if row.price is not None]
    agreed = [tuple(Decimal(row[key]) for key in ("price", "units", "amount")) for row in contract["rows"]]
    assert [row[1:] for row in items] == agreed
    for item in items:
        assert (item.price * item.units).quantize(Decimal("0.01"), ROUND_HALF_UP) == item.amount
    assert rows[-1].amount == sum(item.amount for item in items) == Decimal(contract["total"])
    section, so_far = [], 0
    for row in rows:
        if row.price is not None:
            section.append(row)
            so_far += row.amount
        elif section:
            assert row.amount == sum(item.amount for item in section)
            assert row.units in {None, sum(item.units for item in section)}
            section = []
        else:
            assert row.amount == so_far


def check_pages(pdf, terms):
    pages, spanish = reading.pages(pdf), terms["language"] == "es"
    services = {service["name"] for service in terms["scenario"]["services"]}
    codes = {line["code"] for line in terms["scenario"]["lines"]}
    for number, page in enumerate(pages, 1):
        assert (f"Página {number} de {len(pages)}" if spanish else f"Page {number} of {len(pages)}") in page
        assert "7K2M-9QXD-4T8W-B3NF-6HJC-5RVZ" in page
        assert "/verify/" in page
        lines = body_lines(page)
        assert len(lines) > 1, "a heading has a page to itself"
        assert lines[-1] not in services, "a service's heading is stranded"
        assert not re.match(r"(Anexo|Annex) [IVX]+\. ", lines[-1])
        assert lines[0].split()[0] not in codes, "a table goes on without its header"
        assert not any(TOTAL_ROW.match(line) for line in lines[:2]), "a total is cut off from its rows"
    last = body_lines(pages[-1])
    assert last.index("Firmas" if spanish else "Signatures") > 0, "the signatures stand alone"
    assert pages[-1].count("Firmado el" if spanish else "Signed on") == 3


@pytest.mark.parametrize(
    ("name", "language"),
    # The languages take turns, and the example with every kind of row is printed in both.
    sorted(
        {
            *zip(SOLVABLE, itertools.cycle(["en", "es"])),
            *itertools.product(["district-whole-activity"], ["en", "es"]),
        }
    ),
)
def test_the_printed_figures_are_the_agreed_ones_and_add_up(cast, name, language):
    negotiation = cast.open(cast.hospital, 2028, language=language)
    agreement = cast.signed(cast.offer(scenario=example(name), negotiation=negotiation))
    pdf, result = signed_pdf(agreement), agreement.offer.proposal.result
    check_figures(pdf, result["contract"], language)
    check_pages(pdf, agreement.terms)
    text = reading.text(pdf)
    assert agreement.terms["total_in_words"] in text
    with translation.override(language):
        for code, cases in result["plan"]["cases"].items():
            assert re.search(rf" {re.escape(code)} \D+ {formatting.number(cases)} ", text), code


def test_the_longest_names_and_largest_amounts_stay_whole_and_inside_the_margins(cast):
    cast.hospital.name, cast.management.name = "W" * 200, "Gerencia " * 16
    cast.hospital.save()
    cast.management.save()
    clauses = [{"title": "T" * 120, "text": "x" * 600}]
    negotiations.set_clauses(actor=cast.administration, negotiation=cast.negotiation, clauses=clauses)
    scenario = example("district-whole-activity", budget=9 * 10**11)
    scenario["services"][0]["name"] = scenario["wards"][0]["name"] = "M" * 300
    scenario["resources"][0]["name"] = scenario["resources"][0]["unit"] = "R" * 60
    scenario["fixed_amounts"] = [{"name": "Docencia e investigación " * 12, "amount": "800000000000"}]
    line = {
        "service": "CIR",
        "kind": "programme",
        "price": "98765.43",
        "target": 9999,
        "min": 9999,
        "max": 9999,
    }
    scenario["lines"] += [line | {"code": f"P{number}", "name": "Programa"} for number in range(45)]
    scenario["lines"][-1]["code"] = "W" * 64
    next(each for each in scenario["lines"] if "drgs" in each)["drgs"] = [str(code) for code in range(700)]
    scenario["locks"].append({"goal": "service_weight", "of": "CIR", "priority": 2})
    offer = cast.offer(scenario=scenario, title="O" * 200)
    agreement = cast.signed(offer)
    pdf = signed_pdf(agreement)
    check_figures(pdf, offer.proposal.result["contract"], "es")
    check_pages(pdf, agreement.terms)
    boxes = reading.poppler("pdftotext", pdf, "-bbox", after=["-"])
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', boxes))) < 534
    assert re.search(r"698 y 699\)", reading.text(pdf))


def test_every_solvable_example_is_read_back():
    assert len(SOLVABLE) == 12


def test_it_names_the_parties_and_follows_the_usual_order(cast, monkeypatch):
    contract = sealed_contract(cast, monkeypatch)
    text = reading.text(pdf_of(contract))
    parts = [
        "Del 1 de enero de 2027 al 31 de diciembre de 2027",
        "REUNIDOS",
        "Hospital Comarcal (en adelante, el Hospital), en cuyo nombre actúa Management (Gerencia)",
        "MANIFIESTAN",
        "CLÁUSULAS",
        "Primera. Objeto",
        "Sustitución de cadera (GRD 817 y 818)",
        "Total procesos singularizados",
        "Peso GRD médico",
        "Total hospitalización genérica",
        *(f"Anexo {numeral}. " for numeral in ("I", "II", "III", "IV", "V")),
        "Por la Administración",
        "No prueba por sí solo quién lo selló",
    ]
    places = [text.index(part) for part in parts]
    assert places == sorted(places)
    assert "{" not in text
    assert "BORRADOR" not in text


def test_it_is_a_tagged_pdf_a_with_title_language_bookmarks_and_fonts(cast, monkeypatch):
    pdf = pdf_of(sealed_contract(cast, monkeypatch))
    info = " ".join(reading.poppler("pdfinfo", pdf).split())
    for fact in (
        "Title: Contrato-Programa 2027 · Hospital Comarcal",
        "Tagged: yes",
        "(A4)",
        "JavaScript: no",
    ):
        assert fact in info
    assert embedded_fonts(pdf) == {"Contract"}
    reader = PdfFileReader(io.BytesIO(pdf))
    assert reader.root["/Lang"] == "es"
    assert reader.root["/Outlines"]["/Count"] > 15
    assert reader.root["/OutputIntents"][0]["/S"] == "/GTS_PDFA1"
    assert len(reader.trailer["/ID"]) == 2
    assert re.search(r'part(>|=")2', reading.poppler("pdfinfo", pdf, "-meta"))
    assert isinstance(reader.root["/OutputIntents"].raw_get(0), generic.IndirectObject)
    assert "/Filter" not in reader.root["/Metadata"]
    structure = re.findall(r"\w+", reading.poppler("pdfinfo", pdf, "-struct"))
    assert {"H1", "H2", "Table", "TH", "TD", "Figure"} <= set(structure)


def test_a_preview_is_marked_on_every_page_and_has_no_seal(cast):
    negotiation = cast.open(cast.hospital, 2028, language="en")
    pdf = render(document_of(preview_terms(cast.draft(negotiation=negotiation)))).pdf
    pages = reading.pages(pdf)
    assert len(pages) > 3
    assert all("BORRADOR" in page for page in pages)
    assert "does not contain any signatures" in reading.pdfsig(pdf)
    assert "Verification code" not in reading.text(pdf)


def test_locks_waivers_and_offers_are_annexed_and_nothing_private_is(cast):
    locks.set_lock(
        actor=cast.administration, negotiation=cast.negotiation, goal="budget", level=Decimal(10**6)
    )
    secret = cast.shared(title="Escenario reservado")
    first = cast.offer(title="Primera oferta", message="Mensaje de la oferta")
    threads.start_thread(
        actor=cast.observer, proposal=first.proposal, text="margen interno", audience="hospital"
    )
    offers.withdraw(actor=cast.management, offer=first)
    second = cast.offer(title="Segunda oferta")
    offers.waive_lock(actor=cast.administration, offer=second, priority=1, reason="Los mínimos cuestan más.")
    assert preview_terms(second.proposal)["waivers"] == []
    agreement = cast.agreement(second)
    text = reading.text(signed_pdf(agreement))
    assert "1.000.000,00 €" in text
    assert "Incumplida y dispensada" in text
    assert "por este motivo: «Los mínimos cuestan más.»" in text
    assert re.search(
        r"Hospital Primera oferta [\d.,]+ Retirada 2 .* Hospital Segunda oferta [\d.,]+ Acordada", text
    )
    stored = json.dumps(agreement.terms)
    for private in (
        "reservado",
        "margen interno",
        str(secret.id),
        str(second.proposal.id),
        "Direction",
        "Observer",
    ):
        assert private not in stored


@pytest.mark.both_databases
def test_the_hash_survives_the_database_and_covers_the_clauses(cast):
    agreement = Agreement.objects.get(id=cast.agreement().id)
    assert terms_hash(agreement.terms) == agreement.terms_hash
    json.loads(canonical(agreement.terms), parse_float=pytest.fail)
    agreement.terms["clauses"][0]["text"] += "."
    assert terms_hash(agreement.terms) != agreement.terms_hash


def test_markup_in_any_name_or_clause_prints_as_text(cast, tmp_path):
    (tmp_path / "note.txt").write_text("contents of a local file")
    with pki.loopback_server(lambda request: b"") as (address, asked):
        markup = (
            f'</title><b>x</b><img src="{address}"><link rel=attachment href="{tmp_path.as_uri()}/note.txt">'
        )
        short = "<b>&amp;</b> %(year)s"
        cast.hospital.name = cast.management.name = short
        cast.hospital.save()
        cast.management.save()
        clauses = [{"title": short, "text": markup}]
        negotiations.set_clauses(actor=cast.administration, negotiation=cast.negotiation, clauses=clauses)
        scenario = example("district-whole-activity")
        for group in ("lines", "services", "wards", "resources", "fixed_amounts"):
            scenario[group][-1]["name"] = f"<i>{group}</i>"
        contract = cast.signed(cast.offer(scenario=scenario, title="<u>{{ 7 }}</u>")).contract
        seal_contract(contract.id)
    text = "".join(reading.text(pdf_of(contract)).split())
    names = [f"<i>{group}</i>" for group in ("lines", "services", "wards", "resources", "fixed_amounts")]
    for typed in (markup, f"Primera. {short}", f"actúa {short}", "<u>{{ 7 }}</u>", *names):
        assert "".join(typed.split()) in text
    assert asked == []
    assert reading.poppler("pdfdetach", pdf_of(contract), "-list").startswith("0 embedded files")


def test_the_renderer_opens_no_address_or_file_even_if_the_markup_were_ours(tmp_path):
    sheet = tmp_path / "local.css"
    sheet.write_text("body::after { content: 'LOADED' }")
    with pki.loopback_server(lambda request: sheet.read_bytes()) as (address, asked):
        places = [
            address,
            sheet.as_uri(),
            f"asset:{sheet}",
            "asset:../contracts/pages.css",
            "data:text/css,a{}",
        ]
        html = "".join(
            f'<link rel=stylesheet href="{place}"><link rel=attachment href="{place}">'
            f'<img alt="" src="{place}">'
            f"<style>@import '{place}'; @font-face {{ font-family: x; src: url('{place}') }}</style>"
            f'<svg><title>x</title><image href="{place}"/><use href="{place}#x"/></svg>'
            for place in places
        )
        pdf = render_html(f"<html lang=en><title>x</title>{html}<p>Text</p>").pdf
        for place in places:
            with pytest.raises(ValueError, match="packaged"):
                PackagedAssets().open(place)
    assert asked == []
    assert reading.text(pdf) == "Text"
    assert reading.poppler("pdfdetach", pdf, "-list").startswith("0 embedded files")


def test_a_character_that_the_fonts_lack_is_printed_as_its_code_point(cast):
    scenario = example()
    scenario["services"][0]["name"] = "Łódź Ω 医 😀"
    pdf = render(document_of(preview_terms(cast.draft(scenario=scenario, title="a\u2011b\u00adc")))).pdf
    assert "Łódź Ω [U+533B] [U+1F600]" in reading.text(pdf)
    assert "a-bc" in reading.text(pdf)
    assert embedded_fonts(pdf) == {"Contract"}


def test_every_character_let_through_is_drawn_with_the_packaged_fonts():
    characters = " ".join(f"&#{ord(each)};" for each in sorted(fonts.repertoire()))
    sheets = '<link rel=stylesheet href="asset:document.css"><link rel=stylesheet href="asset:print.css">'
    blocks = "".join(f"<{tag}>{characters}</{tag}>" for tag in ("p", "strong", "p class=fine", "h3"))
    html = f"<html lang=es><title>x</title>{sheets}<div class=contract-document>{blocks}</div>"
    assert embedded_fonts(render_html(html).pdf) == {"Contract"}
