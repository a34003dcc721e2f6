"""Three people amend the demo's contract twice, and abandon a third attempt."""

import os
import re
from decimal import Decimal
from pathlib import Path

from django.urls import reverse
from playwright.sync_api import expect

from negotiation import access
from negotiation.actions.signing.sealing import seal_contract
from negotiation.models import Negotiation
from negotiation.models.signing.contracts import Contract
from tests.browser.test_journey import edit, offer, press, share
from tests.documents import reading
from tests.documents.sealed import pdf_of

CATARACTS = "#grid tr[data-code=CATARATAS] [data-field=target]"
COMPARED = re.compile(r"^(Importe|Total del contrato-programa) \(€\)\s+(\S+)\s+(\S+)\s+(\S+)$")


def figure(text):
    return Decimal(re.sub(r"[^\d,-]", "", text.replace("−", "-").replace("—", "0")).replace(",", "."))


def open_amendment(page, year, reason):
    page.goto(reverse("negotiation", args=[year.pk]))
    press(page, "Abrir una adenda")
    page.get_by_label("Motivo").fill(reason)
    yield
    press(page, "Abrirla y empezar un borrador")
    expect(page.locator("#difference")).to_contain_text("Todavía no cambia nada")


def answer_and_sign(pages, answering, year, look):
    for page in answering:
        page.goto(reverse("negotiation", args=[year.pk]))
        look(page, "amendment-round")
        press(page, "Responder a la oferta")
        press(page, "Aceptar")
        look(page, "amendment-accept")
        press(page, "Aceptar la oferta")
        expect(page.get_by_text("Ha aceptado esta oferta.")).to_be_visible()
    for page in pages:
        page.goto(reverse("negotiation", args=[year.pk]))
        press(page, "Leer y firmar")
        page.get_by_label("Su contraseña").fill("demo")
        with page.expect_navigation():
            press(page, "Firmar el documento")
    document = Contract.objects.get(sealed_at=None, agreement__negotiation=year)
    seal_contract(document.pk)
    return document


def check_document(document, earlier, change):
    pdf = pdf_of(document)
    if folder := os.environ.get("SCREENSHOTS"):
        Path(folder, f"amendment-{len(earlier)}.pdf").write_bytes(pdf)
    lines = (COMPARED.match(line.strip()) for line in "\n".join(reading.pages(pdf)).splitlines())
    *rows, total = [[figure(each) for each in line.groups()[1:]] for line in lines if line]
    assert all(after - before == difference for before, after, difference in [*rows, total])
    assert sum(difference for _before, _after, difference in rows) == total[2] == change
    assert "Signature is Valid" in reading.pdfsig(pdf)
    assert all(each.code in reading.text(pdf).replace("-", "").replace(" ", "") for each in earlier)


def test_two_amendments_and_an_abandoned_one(visit, demo_users, axe, look):
    people = [demo_users[name] for name in ("administracion", "gerencia", "direccion")]
    year = Negotiation.objects.filter(hospital__code="HCOM", round__state="signed").first()
    start = access.contract_in_force(people[0], year)
    earlier = [Contract.objects.get(pk=pk) for pk in start.contract_ids]
    original = pdf_of(earlier[0])
    pages = administration, management, direction = [visit(person) for person in people]

    for _filled in open_amendment(management, year, "Plan de choque de cataratas"):
        axe(management)
        look(management, "amendment-open")
    for more in (50, 200):
        edit(management, CATARACTS, str(start.cases["CATARATAS"] + more))
    expect(management.locator("#difference")).to_contain_text("+219.400,00")
    assert figure(management.locator("#budget").input_value()) == start.total + 219_400
    management.get_by_role("button", name="Deshacer").click()
    expect(management.locator("#difference")).to_contain_text("+54.850,00")
    management.get_by_role("button", name="Rehacer").click()
    expect(management.locator("#difference")).to_contain_text("+219.400,00")
    axe(management)
    look(management, "amendment-workbench")
    share(management)
    direction.goto(management.url)
    for page in (direction, management):
        press(page, "Respaldar")
        expect(page.get_by_text("Ha respaldado esta propuesta.")).to_be_visible()
    management.get_by_text("Antes y después").click()
    axe(management)
    look(management, "amendment-proposal")
    offer(management)
    first = answer_and_sign(pages, [administration], year, look)
    check_document(first, earlier, 219_400)

    list(open_amendment(administration, year, "Ajuste presupuestario"))
    edit(administration, "#budget", str(round(start.total + 219_400 - 500_000)))
    share(administration)
    offer(administration)
    second = answer_and_sign(pages, [direction, management], year, look)
    now = access.contract_in_force(people[0], year)
    assert -510_000 < now.total - start.total - 219_400 <= -499_999
    check_document(second, [*earlier, first], now.total - start.total - 219_400)

    list(open_amendment(management, year, "Obras en la planta 2"))
    management.goto(reverse("negotiation", args=[year.pk]))
    press(management, "Abandonar la adenda")
    management.get_by_label("Motivo").fill("Las obras se aplazan")
    look(management, "amendment-abandon")
    management.get_by_role("button", name="Abandonar la adenda").click()
    expect(management.locator("#in-force li")).to_have_count(len(earlier) + 2)
    axe(management)
    look(management, "amendment-in-force")
    with management.expect_download() as download:
        press(management, "Texto consolidado")
    consolidated = download.value.path().read_bytes()
    if folder := os.environ.get("SCREENSHOTS"):
        Path(folder, "consolidated.pdf").write_bytes(consolidated)
    assert reading.funding_rows(consolidated)[-1].amount == now.total
    assert all("INFORMATIVO" in page for page in reading.pages(consolidated))
    management.get_by_role("link", name="Negociación de la adenda").last.click()
    expect(management.get_by_text("Las obras se aplazan")).to_be_visible()
    axe(management)
    look(management, "amendment-past-round")

    management.goto(reverse("contract", args=[earlier[0].pk]))
    axe(management)
    look(management, "amendment-contract")
    stranger = visit(None, f"/verify/?code={earlier[0].code}")
    expect(stranger.get_by_text(f"La última es la adenda {now.amendment}")).to_be_visible()
    look(stranger, "amendment-verify")
    assert pdf_of(earlier[0]) == original
