"""From an empty installation to a sealed contract, with every ordinary slip made and undone on the way."""

import pytest
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from negotiation.actions.accounts.people import create_first_administrator
from negotiation.actions.signing.sealing import seal_contract
from negotiation.models import Hospital, Negotiation, Offer
from negotiation.models.signing.contracts import Contract
from tests.browser.accounts import consent, press, send, take_up
from tests.browser.imports import until_read, upload
from tests.browser.keyboard import Keyboard
from tests.cast import PASSWORD
from tests.documents import reading

NOW = timezone.localdate().year
# In 2026, these are 2027 and 2072.
NEXT, FAR_OFF = NOW + 1, NOW + 46
ADMINISTRATION, STAND_IN = "Servicio de Salud de Ejemplo", "Administración sanitaria"
DISCHARGES = f"Año {NOW}\nModalidad;Servicio;Tipo;Altas;Peso medio;EM\n" + "".join(
    f"{kind};MIR;M;100;1,2;6\n{kind};URO;Q;50;1,5;3\n"
    for kind in ("Hospitalización", "CMA", "Hospital de día")
)
MEANT, OUTDATED = "Sí, es correcto", "Esta propuesta está desactualizada."


@pytest.fixture
def first_user(transactional_db):
    return create_first_administrator(username="admin", name="Dirección General", password=PASSWORD)


def test_no_slip_reaches_the_sealed_contract(first_user, visit, inspect):
    region = visit(first_user)
    inspect(region, "first-steps")
    manager, director = staff_a_hospital(region, visit)
    open_a_far_off_year_and_cancel_it(region, inspect)
    import_under_the_wrong_year_and_move_it(manager, inspect)

    everyone = administration, management, direction = [
        Keyboard(page) for page in (region, manager, director)
    ]
    draft_and_share_under_a_provisional_title(management, inspect)
    endorse_and_offer(management, direction)
    lock_a_tiny_budget_and_lift_it(administration, inspect)
    counter_with_no_name_and_give_it(administration, inspect)
    for person in (direction, management):
        person.take_next_step("Responder a la oferta")
        person.follow("Aceptar", "Aceptar la oferta")
    for person in everyone:
        person.take_next_step("Leer y firmar")
        person.type(person.page.get_by_label("Su contraseña"), PASSWORD)
        person.follow("Firmar el contrato")

    seal_contract(Contract.objects.get().pk)
    manager.goto(reverse("contract", args=[Contract.objects.get().pk]))
    with manager.expect_download() as download:
        press(manager, "Descargar el contrato")
    check_the_contract(download.value.path().read_bytes())
    for person in everyone:
        person.follow("Contrato-Programa")
        expect(person.page.locator("#first-steps")).to_have_count(0)


def take_first_step(page, route, *arguments):
    page.goto("/")
    page.locator(f'#first-steps a[href="{reverse(route, args=arguments)}"]').click()


def staff_a_hospital(region, visit):
    take_first_step(region, "hospital_add")
    region.get_by_label("Nombre").fill("Hospital Comarcal")
    region.get_by_label("Código").fill("COM")
    press(region, "Guardar")
    invite(region, "gerencia@example.org", "Gerencia")
    manager = take_up(visit, region, "Gerencia del Comarcal")
    invite(manager, "direccion@example.org", "Dirección Médica")
    director = take_up(visit, manager, "Dirección Médica del Comarcal")
    consent(region, director)
    press(region, "Dar mi conformidad")
    return manager, director


def invite(page, address, role):
    take_first_step(page, "hospital_invite", Hospital.objects.get().pk)
    send(page, address, "Crear la invitación", role)


def open_a_far_off_year_and_cancel_it(page, inspect):
    take_first_step(page, "negotiation_open")
    open_for(page, FAR_OFF)
    expect(page.get_by_role("alert")).to_contain_text(f"El año {FAR_OFF} es poco habitual")
    assert not Negotiation.objects.exists()
    inspect(page, "unusual-year")
    page.get_by_label(MEANT).check()
    press(page, "Abrir la negociación")
    expect(page.get_by_role("heading", level=1)).to_contain_text(str(FAR_OFF))

    press(page, "Anular la negociación")
    page.get_by_label("Motivo").fill("Año equivocado")
    press(page, "Anular la negociación")
    press(page, "Abrir una negociación")
    open_for(page, NEXT)
    for route in ("home", "overview"):
        page.goto(reverse(route))
        expect(page.get_by_role("main")).to_contain_text(str(NEXT))
        expect(page.get_by_role("main")).not_to_contain_text(str(FAR_OFF))


def open_for(page, year):
    page.locator("[name=hospital]").select_option(label="Hospital Comarcal")
    for name, text in {"year": str(year), "medical_price": "1.830", "surgical_price": "2.460"}.items():
        page.locator(f"[name={name}]").fill(text)
    press(page, "Abrir la negociación")


def import_under_the_wrong_year_and_move_it(page, inspect):
    hospital = Hospital.objects.get()
    take_first_step(page, "import_start", hospital.pk)
    upload(page, "resumen.csv", DISCHARGES.encode())
    until_read(page)
    inspect(page, "import-question-of-rows")
    page.get_by_role("checkbox", name="Hospitalización").check()
    page.get_by_role("checkbox", name="CMA").check()
    press(page, "Responder y seguir")
    until_read(page)
    # A ward that is typed, but not added with its own button.
    page.locator("[name=new_ward-name]").fill("Primera")
    page.locator("[name=new_ward-beds]").fill("50")
    page.locator("[name=year]").fill(str(NEXT))
    press(page, "Confirmar y guardar")
    expect(page.locator(".error-summary")).to_contain_text(str(NOW))
    inspect(page, "import-other-year")
    page.goto(reverse("catalogues"))
    page.go_back()
    expect(page.locator(".tiles")).to_contain_text("300")
    page.locator("[name=year]").fill(str(NEXT))
    press(page, "Confirmar y guardar")
    page.locator(f"[name=save_as_{NEXT}]").check()
    press(page, "Confirmar y guardar")
    page.wait_for_url(f"**year={NEXT}")

    page.goto(reverse("hospital", args=[hospital.pk]))
    inspect(page, "hospital-with-a-year")
    press(page, "Pasar a otro año")
    page.locator("[name=to]").fill(str(NOW))
    inspect(page, "year-move")
    press(page, "Pasar a otro año")
    page.wait_for_url(f"**year={NOW}#activity")
    assert set(hospital.past_activity.values_list("year", flat=True)) == {NOW}
    assert hospital.wards.get().name == "Primera"


def draft_and_share_under_a_provisional_title(management, inspect):
    page = management.page
    management.take_next_step("Nueva propuesta")
    management.follow("Partir de los datos")
    expect(page.locator(".tiles")).to_contain_text(f"Altas en {NOW}")
    management.follow("Crear la propuesta")
    edit(management, "#grid tr[data-code=URO-Q] [data-field=target]", "105")
    management.follow("Compartir")
    management.type(page.get_by_label("Título"), "Nueva propuesta")
    management.follow("Compartir")
    expect(page.get_by_role("alert")).to_contain_text("parece provisional")
    inspect(page, "provisional-title")
    management.type(page.get_by_label("Título"), "Más urología")
    management.follow("Compartir")


def edit(person, box, text):
    expect(person.page.locator("#workbench:not([inert])")).to_be_visible()
    with person.page.expect_response("**/workbench/save/"):
        person.type(person.page.locator(box), f"{text}\n")
    expect(person.page.locator("#status")).to_have_attribute("data-state", "saved")


def endorse_and_offer(management, direction):
    direction.take_next_step("Revisar la propuesta")
    direction.follow("Respaldar")
    management.follow("Respaldar", "Ofertar", "Enviar la oferta")
    # The hospital is warned of the Administration's missing name, but is not held up by it.
    expect(management.page.get_by_role("alert")).to_contain_text("nombre")
    management.tick(MEANT)
    management.follow("Enviar la oferta")
    assert Offer.objects.get().proposal.title == "Más urología"


def lock_a_tiny_budget_and_lift_it(administration, inspect):
    page = administration.page
    administration.take_next_step("Responder a la oferta")
    administration.follow(f"Hospital Comarcal · {NEXT}", "Añadir una condición")
    expect(page.get_by_text("Eso incluye la oferta 1")).to_be_visible()
    administration.type(page.get_by_label("Nivel"), "18,5")
    administration.follow("Fijar la condición")
    expect(page.get_by_role("alert")).to_contain_text("18,50 €")
    inspect(page, "unusual-lock")
    administration.tick(MEANT)
    administration.follow("Fijar la condición")
    expect(page.get_by_text(OUTDATED)).to_be_visible()

    administration.follow("Condiciones y precios", "Levantar", "Levantar la condición")
    administration.take_next_step("Responder a la oferta")
    expect(page.get_by_role("link", name="Aceptar")).to_be_visible()
    expect(page.get_by_text(OUTDATED)).to_have_count(0)


def counter_with_no_name_and_give_it(administration, inspect):
    page = administration.page
    administration.follow("Hacer una contrapropuesta")
    edit(administration, "#budget", "800.000")
    administration.follow("Compartir", "Compartir", "Ofertar", "Enviar la oferta")
    expect(page.get_by_role("alert")).to_contain_text("Indique antes el nombre de la Administración.")
    inspect(page, "unnamed-administration")
    administration.follow("Corregirlo")
    administration.type(page.get_by_label("Nombre"), ADMINISTRATION)
    administration.follow("Guardar", "Enviar la oferta")
    expect(page.get_by_text("Su oferta está sobre la mesa.")).to_be_visible()


def check_the_contract(pdf):
    text, agreed = reading.text(pdf), Contract.objects.get().agreement.offer.proposal
    for meant in (
        ADMINISTRATION,
        "Hospital Comarcal",
        f"31 de diciembre de {NEXT}",
        "Respuesta a la oferta 1",
    ):
        assert meant in text
    for slip in (STAND_IN, f"de {FAR_OFF}", "Nueva propuesta", "18,50 €", "{"):
        assert slip not in text
    assert reading.funding_rows(pdf)[-1].amount == agreed.total
    assert agreed.scenario["goals"]["budget"] == "800000"
    assert (agreed.scenario["locks"], agreed.scenario["wards"][0]["name"]) == ([], "Primera")
