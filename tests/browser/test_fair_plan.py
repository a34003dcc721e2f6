"""A medical director steers a plan of the fair method."""

import re

from django.urls import reverse
from playwright.sync_api import expect

import optimizer
from negotiation.models import Service
from tests.browser.bench import Bench
from tests.cast import example
from tests.web.negotiating.results.test_fair_plans import fair


def test_a_director_lowers_a_target_protects_a_service_and_reads_why_each_line_moved(visit, cast, axe, look):
    bench = Bench(visit, cast.draft(cast.direction, fair()))
    page, before = bench.page, bench.stored().result["plan"]["cases"]
    expect(page.locator("[data-line=MIR-M] .reason")).to_be_in_viewport()

    bench.type(bench.cell("TRA-Q"), "-5%")
    lowered = bench.saved().result["plan"]["cases"]
    assert lowered["TRA-Q"] < before["TRA-Q"]
    assert lowered["MIR-M"] > before["MIR-M"]

    service = page.get_by_label("Protección de todo el servicio: Urología").first
    service.select_option(label="alta")
    assert {code for code, level in bench.saved_lines("importance").items() if level == 3} == {
        "URO-M",
        "URO-Q",
    }
    draft = bench.stored()
    assert draft.result["plan"]["cases"]["URO-Q"] > lowered["URO-Q"]
    for line in draft.result["sheet"]["lines"]:
        expect(page.locator(f'[data-line="{line["code"]}"] .reason')).to_have_count(
            int(line["plan"] != line["target"])
        )
    expect(page.locator("[data-line=MIR-M] .reason")).to_have_text(
        "El presupuesto no cubre todos los objetivos."
    )
    expect(page.locator("[data-line=URO-Q] .reason")).to_contain_text("al estar protegida")
    expect(bench.row("URO-Q").locator(".plan")).to_have_attribute("title", re.compile("al estar protegida"))
    expect(page.locator("[data-range=budget]")).to_contain_text("El plan no cambia entre")
    expect(page.locator("#results .badge.bad")).to_have_count(0)
    axe(page)
    look(page, "fair-protected")

    own = bench.row("URO-M").locator(".protection select")
    for text, stored in [("500", 3), ("2,5", 2.5)]:
        own.select_option("other")
        page.keyboard.type(text)
        page.keyboard.press("Enter")
        assert bench.saved_lines("importance")["URO-M"] == stored
    expect(bench.toast).to_contain_text("de 0,1 a 100")
    expect(own).to_be_focused()
    expect(service).to_have_value("mixed")
    bench.row("URO-M").locator(".edit-line").click()
    bench.type(page.get_by_role("dialog").get_by_label("Nombre"), "Urología médica")
    assert bench.saved_lines("name", "importance")["URO-M"] == ("Urología médica", 2.5)
    service.select_option(label="normal")
    assert set(bench.saved_lines("importance").values()) == {None}

    page.set_viewport_size({"width": 1366, "height": 768})
    assert page.locator(".grid-scroll").evaluate("(box) => box.scrollWidth <= box.clientWidth")
    page.locator(".grid-scroll").evaluate("(box) => scrollBy(0, box.getBoundingClientRect().top + 60)")
    page.wait_for_function("""() => {
        const heading = document.querySelector("#grid thead th");
        const { x, y } = heading.getBoundingClientRect();
        return document.elementFromPoint(x + 5, y + 5) === heading;
    }""")


def test_the_grid_fits_a_laptop_with_a_resource_last_years_cases_and_an_edit(visit, cast, look):
    service = Service.objects.create(hospital=cast.hospital, code="MIR", name="Medicina Interna")
    cast.hospital.past_activity.create(year=2026, code="MIR-M", service=service, kind="medical", cases=2100)
    bench = Bench(visit, cast.draft(scenario=example("district-whole-activity")))
    # Less two scroll bars, which a headless browser does not draw.
    bench.page.set_viewport_size({"width": 1366 - 2 * 15, "height": 768})
    bench.type(bench.cell("MIR-M"), "+500")
    bench.saved()
    assert bench.page.locator(".grid-scroll").evaluate("(box) => box.scrollWidth - box.clientWidth") == 0
    look(bench.page, "workbench-resource")


def test_an_older_draft_switches_takes_a_ceiling_and_a_limit_from_a_risk(visit, cast, axe, look):
    bench = Bench(visit, cast.draft(scenario=example() | {"weights": {"activity": 1}}))
    page = bench.page
    page.locator(".switch summary").click()
    switch = page.get_by_role("button", name="Pasar al método equitativo")
    expect(switch).to_be_visible()
    axe(page)
    look(page, "fair-switch")
    switch.click()
    scenario = bench.saved().scenario
    assert (scenario["method"], scenario["weights"]["budget"]) == ("fair", 0.6)
    expect(page.locator(".switch")).to_have_count(0)

    page.get_by_role("slider", name="Ponderación: Presupuesto").press("Home")
    assert bench.saved().total > 19_152_420
    page.get_by_role("button", name="Convertirlo en techo").click()
    assert bench.saved().total <= 19_152_420
    expect(page.locator("[data-part=ceiling]")).to_have_count(0)

    page.locator("#wards summary").click()
    bench.type(page.get_by_label("O el riesgo que acepta (%): P1"), "6")
    expect(bench.toast).to_contain_text("El límite de Planta 1")
    draft = bench.saved()
    assert draft.scenario["wards"][0]["max_occupancy"] == optimizer.occupancy_for_risk(40, 0.06)
    assert draft.result["sheet"]["wards"][0]["full_risk"] <= 0.06
    page.locator(".longer-stays summary").click()
    look(page, "fair-wards")


def test_the_offer_of_a_ceiling_comes_back_after_a_simulation(visit, cast):
    shared = cast.shared(scenario=fair() | {"weights": {"activity": 1}})
    page = visit(cast.observer, reverse("proposal", args=[shared.pk]))
    offer = page.locator("[data-part=ceiling] button")
    offer.click()
    expect(page.locator("[data-slot=summary]")).to_contain_text("por debajo del presupuesto")
    page.get_by_role("button", name="Salir de la simulación").click()
    expect(offer).to_be_visible()
