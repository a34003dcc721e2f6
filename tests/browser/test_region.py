"""Comparing, the overview and the hospital's data, on the demo's region."""

from django.urls import reverse
from playwright.sync_api import expect

from negotiation.actions.negotiating import negotiations
from negotiation.models import Negotiation, Proposal


def test_comparing_and_the_middle_ground(demo_users, visit, axe, look):
    talks = Negotiation.objects.filter(hospital__code="HCOM").first()
    clauses = [
        talks.round.clauses[0] | {"text": talks.round.clauses[0]["text"] + " Con una frase más."},
        *talks.round.clauses[1:],
    ]
    page = visit(demo_users["gerencia"], reverse("compare", args=[talks.pk]))
    axe(page)
    look(page, "compare-choose")
    page.get_by_label("Propuesta del hospital").check()
    page.get_by_label("Contraoferta con techo").check()
    page.get_by_role("button", name="Comparar").click()
    expect(page.get_by_role("group", name="Qué se ha cambiado")).to_contain_text("−747.580,00")
    axe(page)
    look(page, "compare")

    negotiations.set_clauses(actor=demo_users["administracion"], negotiation=talks, clauses=clauses)
    page.get_by_role("button", name="Crear el borrador de término medio").click()
    page.wait_for_url(lambda url: "compare" not in url)
    middle = Proposal.objects.get(title="Propuesta intermedia entre las ofertas 1 y 2")
    assert page.url.endswith(reverse("workbench", args=[middle.pk]))

    page.goto(reverse("compare", args=[talks.pk]))
    for label in (
        "Contrato de",
        "Propuesta del hospital",
        "Escenario reservado",
        "Propuesta intermedia entre las ofertas 1 y 2",
    ):
        page.get_by_label(label).check()
    page.get_by_role("button", name="Comparar").click()
    expect(page.locator("ins")).to_contain_text("Con una frase más.")
    axe(page)
    look(page, "compare-four")


def test_the_overview_and_a_hospitals_data(demo_users, visit, axe, look):
    page = visit(demo_users["administracion"], reverse("overview"))
    names = page.locator("tbody th")
    page.get_by_role("columnheader").get_by_role("link", name="Hospital").click()
    expect(names).to_contain_text(["Universitario", "Valle", "Comarcal"])
    axe(page)
    look(page, "overview")
    page.get_by_role("textbox", name="Hospital").fill("comarcal")
    page.get_by_role("button", name="Filtrar").click()
    expect(names).to_have_count(1)
    with page.expect_download() as download:
        page.get_by_role("link", name="Exportar a Excel").click()
    assert download.value.suggested_filename.endswith(".xlsx")
    page.goto(reverse("hospitals"))
    axe(page)
    look(page, "hospitals")

    page = visit(demo_users["direccion"], reverse("hospitals"))
    axe(page)
    look(page, "hospital")
    page.locator("#activity").get_by_role("link", name="Cataratas").click()
    page.get_by_label("Altas o casos").fill("mil")
    page.get_by_role("button", name="Guardar").click()
    expect(page.get_by_role("alert").first).to_contain_text("Altas o casos")
    axe(page)
    look(page, "hospital-line")
