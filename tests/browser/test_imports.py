"""From the files that a planner has to a solved proposal."""

from django.urls import reverse
from playwright.sync_api import expect

from negotiation.models import Proposal
from tests.browser.imports import until_read, upload
from tests.sheets.support import published


def test_temple_and_the_cms_catalogue_become_a_solved_proposal(cast, visit, axe, look):
    def check(name):
        axe(page)
        look(page, name)

    table, activity = "us_cms_table5_fy2013.xlsx", "us_temple_msdrg_fy2018.csv"
    page = visit(cast.management, reverse("catalogues"))
    upload(page, table, published(table))
    check("import-reading")
    until_read(page)
    check("catalogue-preview")
    page.get_by_label("Agrupador").fill("MS-DRG")
    page.get_by_label("Versión").fill("30")
    page.get_by_role("button", name="Confirmar y guardar").click()
    expect(page.get_by_role("cell", name="751")).to_be_visible()
    check("catalogues")
    page.get_by_role("link", name="MS-DRG 30").click()
    page.get_by_label("Código o descripción").fill("hip")
    page.keyboard.press("Enter")
    page.wait_for_url("**q=hip")
    check("catalogue")

    page.goto(reverse("import_start", args=[cast.hospital.pk]))
    check("import-start")
    page.get_by_label("Catálogo de GRD").select_option(index=1)
    upload(page, activity, published(activity))
    until_read(page)
    expect(page.locator(".tiles")).to_contain_text("25.711")
    expect(page.locator("main .notice.warn").first).to_contain_text("381")
    page.get_by_role("link", name="Ver todas las filas").click()
    check("import-left-out")
    page.get_by_role("link", name="Volver a la vista previa").click()
    page.get_by_label("GRD del proceso 1").fill("470")
    page.get_by_label("Precio del proceso 1").fill("9.460")
    page.get_by_label("Nombre de la unidad").fill("Hospitalización")
    page.get_by_label("Camas", exact=True).fill("500")
    page.get_by_label("Asignarle todos").check()
    page.get_by_role("button", name="Añadir esta unidad").click()
    page.wait_for_url("**#services")
    page.get_by_text("Cambiar las columnas").click()
    check("import-preview")
    page.get_by_role("button", name="Confirmar y guardar").click()

    page.get_by_text("Añadir casos de la lista de espera").click()
    check("from-activity")
    page.get_by_role("button", name="Crear la propuesta").click()
    page.wait_for_url(lambda url: "from-activity" not in url)
    draft = Proposal.objects.get()
    assert page.url.endswith(reverse("workbench", args=[draft.pk]))
    assert sum(draft.result["plan"]["cases"].values()) == 25711
    assert [line["drgs"] for line in draft.scenario["lines"] if line["kind"] == "singular"] == [["470"]]
    assert {service["ward"] for service in draft.scenario["services"]} == {"HOSPITALIZACION"}


def test_a_question_then_a_cancellation(cast, visit, axe, look):
    page = visit(cast.direction, reverse("import_start", args=[cast.hospital.pk]))
    upload(page, "resumen.csv", b"Servicio;Tipo;Altas;Peso total;Estancias\nMIR;M;2.140;3000;13910\n")
    until_read(page)
    axe(page)
    look(page, "import-question")
    page.get_by_role("radio", name="Con coma").check()
    page.get_by_role("button", name="Responder y seguir").click()
    until_read(page)
    expect(page.locator(".tiles")).to_contain_text("2.140")
    page.get_by_role("button", name="Cancelar la importación").click()
    expect(page.get_by_text("La importación se ha cancelado")).to_be_visible()
    assert not cast.hospital.past_activity.exists()
