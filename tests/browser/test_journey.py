"""From a real hospital's scenario to its signed contract, as three people in three windows."""

import re
from decimal import Decimal

from django.urls import reverse
from playwright.sync_api import expect

from negotiation.actions.signing.sealing import seal_contract
from negotiation.models import Proposal
from negotiation.models.signing.contracts import Contract
from tests.cast import EXAMPLES, PASSWORD
from tests.documents.reading import funding_rows

LOCKED_BUDGET = Decimal(101_000_000)


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def log_in(visit, user):
    page = visit(None)
    page.locator("[name=username]").fill(user.username)
    page.locator("[name=password]").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_role("link", name="Hospital Comarcal · 2027", exact=True)).to_be_visible()
    return page


def follow_next_step(page, button):
    page.goto("/")
    press(page, f"{button} : Hospital Comarcal")


def upload(page, name):
    page.get_by_label("Archivo de escenario").set_input_files(EXAMPLES / name)
    press(page, "Partir de este archivo")


def edit(page, box, text):
    expect(page.locator("#workbench:not([inert])")).to_be_visible()
    with page.expect_response("**/workbench/save/"):
        page.locator(box).fill(text)
        page.keyboard.press("Enter")
    expect(page.locator("#status")).to_have_attribute("data-state", "saved")


def share(page):
    expect(page.locator("#workbench:not([inert])")).to_be_visible()
    page.locator("#share").click()
    expect(page.get_by_role("heading", name="¿Compartir este borrador")).to_be_visible()
    press(page, "Compartir")
    expect(page.get_by_text("Compartida solo con su equipo")).to_be_visible()


def offer(page):
    press(page, "Ofertar")
    expect(page.get_by_role("heading", name="Lo que verá la otra parte")).to_be_visible()
    press(page, "Enviar la oferta")
    expect(page.get_by_text("Su oferta está sobre la mesa.")).to_be_visible()


def total_on(page):
    return Decimal(re.sub(r"[^\d,]", "", page.locator("#total").inner_text()).replace(",", "."))


def test_temple_from_its_file_to_a_signed_contract(visit, cast):
    everyone = [log_in(visit, user) for user in (cast.administration, cast.management, cast.direction)]
    administration, management, direction = everyone

    follow_next_step(management, "Nueva propuesta")
    upload(management, "temple.json")
    edit(management, "#budget", "105.000.000")
    share(management)

    follow_next_step(direction, "Revisar la propuesta")
    press(direction, "Comentarios")
    direction.get_by_label("Su comentario").fill("Esperamos más partos.")
    press(direction, "Enviar el comentario")
    expect(direction.get_by_role("article")).to_contain_text("Esperamos más partos.")
    press(direction, "Hacer una contrapropuesta")
    edit(direction, "#grid tr[data-code=BIRTH] [data-field=target]", "1.750")
    share(direction)
    press(direction, "Respaldar")
    expect(direction.get_by_text("Ha respaldado esta propuesta.")).to_be_visible()
    follow_next_step(management, "Revisar la propuesta")
    press(management, "Respaldar")
    offer(management)
    assert total_on(management) > LOCKED_BUDGET

    press(administration, "Hospital Comarcal · 2027")
    press(administration, "Añadir una condición obligatoria")
    administration.get_by_label("El plan debe alcanzar").select_option("at_most")
    administration.get_by_label("Nivel").fill("101.000.000")
    press(administration, "Fijar la condición")
    press(administration, "Abrir la oferta")
    expect(administration.get_by_text("Esta propuesta está desactualizada.")).to_be_visible()
    press(administration, "Hacer una contrapropuesta")
    share(administration)
    expect(administration.get_by_text("Calculado por orden de prioridad").first).to_be_visible()
    offer(administration)

    for page in (direction, management):
        follow_next_step(page, "Responder a la oferta")
        press(page, "Aceptar")
        press(page, "Aceptar la oferta")
        expect(page.get_by_text("Ha aceptado esta oferta.")).to_be_visible()
    total = total_on(management)

    for page in everyone:
        follow_next_step(page, "Leer y firmar")
        page.get_by_label("Su contraseña").fill(PASSWORD)
        with page.expect_navigation():
            press(page, "Firmar el contrato")
    seal_contract(Contract.objects.get().pk)

    for page in everyone:
        page.goto(reverse("negotiation", args=[cast.negotiation.pk]))
        press(page, "Ver el contrato")
        with page.expect_download() as download:
            press(page, "Descargar el contrato")
        rows = funding_rows(download.value.path().read_bytes())
        assert rows[-1].amount == total == sum(row.amount for row in rows if row.price is not None)
    assert LOCKED_BUDGET * Decimal("0.999") < total <= LOCKED_BUDGET
    assert Contract.objects.get().agreement.offer.proposal.scenario["lines"][0]["target"] == 1750


def test_an_infeasible_file_says_which_ward_overflows(visit, cast, axe, look):
    page = visit(cast.management, reverse("proposal_new", args=[cast.negotiation.pk]))
    overflow = re.compile(r"Planta 1.*12\.717.*10\.950")

    upload(page, "district-infeasible.json")
    expect(page.get_by_text(overflow).first).to_be_visible()

    page.goto(reverse("proposal", args=[Proposal.objects.get().pk]))
    expect(page.get_by_text(overflow).first).to_be_visible()
    expect(page.get_by_role("link", name="Compartir")).to_have_count(0)
    axe(page)
    look(page, "proposal-infeasible")
