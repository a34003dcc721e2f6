from decimal import Decimal

import pytest
from playwright.sync_api import expect

from negotiation.actions.negotiating import locks, negotiations
from negotiation.models import Service
from negotiation.models.hospitals.hospitals import PastActivity
from tests.browser.bench import Bench
from tests.cast import example


@pytest.fixture
def bench(visit, cast):
    return Bench(visit, cast.draft())


def test_the_page_reads_well_and_shows_last_year(visit, cast, axe, look):
    service = Service.objects.create(hospital=cast.hospital, code="MIR", name="Medicina Interna")
    PastActivity.objects.create(
        hospital=cast.hospital, year=2026, code="MIR-M", service=service, kind="medical", cases=2077
    )
    bench = Bench(visit, cast.draft(scenario=example("district-whole-activity"), title="Plan de trabajo"))
    expect(bench.row("MIR-M").locator(".last-year")).to_have_text("2.077")
    expect(bench.page.locator("[data-part=curve] svg[role=img]").first).to_be_attached()
    look(bench.page, "workbench")
    for width, height in [(1024, 768), (1280, 720)]:
        bench.page.set_viewport_size({"width": width, "height": height})
        expect(bench.total).to_be_in_viewport()
        assert bench.page.locator(".inputs").evaluate("(side) => side.scrollWidth <= side.clientWidth")
    bench.page.evaluate("document.querySelectorAll('details').forEach((one) => one.open = true)")
    expect(bench.page.locator("[data-part=why] table")).to_be_visible()
    expect(bench.page.locator("[data-slot=lines] table")).to_be_visible()
    axe(bench.page)
    look(bench.page, "workbench-unfolded")


def test_200000_more_takes_one_click_and_shows_what_moved(bench):
    before = bench.stored()
    bench.button("+200.000 €").click()
    after = bench.saved()
    assert after.scenario["goals"]["budget"] == "19352420"
    more = after.result["plan"]["discharges"] - before.result["plan"]["discharges"]
    assert more > 0
    expect(bench.page.locator("[data-figure=discharges] + .change")).to_have_text(f"▲ +{more:.0f}")
    cases = [draft.result["plan"]["cases"]["MIR-M"] for draft in (before, after)]
    expect(bench.row("MIR-M").locator(".moved")).to_have_text(f"+{cases[1] - cases[0]}")


def test_a_slider_and_the_presets_solve_again(bench):
    slider = bench.page.get_by_role("slider", name="Ponderación: Presupuesto")
    slider.press("Home")
    draft = bench.saved()
    assert draft.scenario["weights"]["budget"] == 0
    assert draft.total > 20_000_000
    expect(slider).to_be_focused()
    expect(bench.page.locator("[data-share=activity]")).to_have_text("42 %")

    bench.button("Visión de Gerencia").click()
    assert bench.saved().total <= 19_152_420
    expect(slider).to_have_value("60")
    expect(bench.button("Visión de Gerencia")).to_have_attribute("aria-pressed", "true")


def test_padlocks_take_a_priority_and_a_sense(bench):
    bench.button("Condición obligatoria: Cataratas").click()
    bench.button("Condición obligatoria: Presupuesto").click()
    bench.page.get_by_label("Sentido: Presupuesto").select_option("at_most")
    draft = bench.saved()
    assert draft.scenario["locks"] == [
        {"goal": "activity", "of": "CATARATAS", "priority": 1, "sense": "exactly"},
        {"goal": "budget", "priority": 2, "sense": "at_most"},
    ]
    assert draft.result["plan"]["cases"]["CATARATAS"] == 980
    expect(bench.page.locator("#results")).to_contain_text("Calculado por orden de prioridad")

    bench.page.get_by_label("Prioridad: Actividad: Cataratas").select_option("3")
    assert [lock["priority"] for lock in bench.saved().scenario["locks"]] == [3, 2]
    bench.button("Condición obligatoria: Presupuesto").click()
    assert [(lock["goal"], lock["priority"]) for lock in bench.saved().scenario["locks"]] == [("activity", 1)]
    expect(bench.button("Condición obligatoria: Cataratas")).to_have_text("1")


def test_the_administrations_terms_are_theirs_and_another_budget_is_only_simulated(visit, cast, axe, look):
    terms = {"actor": cast.administration, "negotiation": cast.negotiation}
    locks.set_lock(**terms, goal="budget", level=Decimal(19_000_000), sense="at_most")
    negotiations.set_prices(
        **terms,
        medical_price=Decimal(1830),
        surgical_price=Decimal(2460),
        line_prices={"PARTO": Decimal(1800)},
    )
    bench = Bench(visit, cast.draft())
    expect(bench.budget).not_to_be_editable()
    expect(bench.cell("PARTO", "price")).not_to_be_editable()
    expect(bench.cell("CADERA", "price")).to_be_editable()
    bench.button("Condición obligatoria: Presupuesto").click()
    expect(bench.toast).to_contain_text("es de la Administración")
    bench.button("Condición obligatoria: Estancia media").click()
    before = bench.saved()
    assert [(lock["goal"], lock["priority"]) for lock in before.scenario["locks"]] == [
        ("budget", 1),
        ("mean_stay", 2),
    ]

    bench.button("+200.000 €").click()
    expect(bench.page.locator("#what-if-note")).to_contain_text("de 19.000.000,00 € a 19.200.000,00 €")
    assert 19_190_000 < Decimal(bench.total.get_attribute("data-value")) <= 19_200_000
    axe(bench.page)
    look(bench.page, "workbench-simulation")
    bench.button("Salir de la simulación").click()
    assert bench.saved().version == before.version


def test_the_keyboard_moves_as_in_a_sheet_and_an_answer_keeps_focus_and_scroll(bench):
    page, keys = bench.page, bench.page.keyboard
    page.locator("#results").evaluate("(pane) => pane.scrollTo(0, 400)")
    bench.cell("TRA-M").click()
    scrolled = page.evaluate("scrollY")
    keys.type("200")
    keys.press("Enter")
    keys.type("+5%")
    keys.press("ArrowRight")
    keys.type("999")
    keys.press("Escape")
    lines = bench.saved_lines("target", "min")
    assert (lines["TRA-M"], lines["TRA-Q"]) == ((200, 171), (672, 576))
    expect(bench.cell("TRA-Q", "min")).to_be_focused()
    assert page.evaluate("scrollY") == scrolled
    assert page.locator("#results").evaluate("(pane) => pane.scrollTop") == pytest.approx(400, abs=60)

    keys.press("Control+z")
    keys.press("Control+z")
    assert bench.saved_lines("target")["TRA-M"] == 190
    keys.press("Control+y")
    assert bench.saved_lines("target")["TRA-M"] == 200


def test_a_block_from_excel_is_pasted_by_place_or_by_code_and_undone_at_once(bench):
    bench.paste(bench.cell("MIR-M"), "2.200\t2.000\t2.400\t1,55\r\n25\t\t30\t2,7\r\n")
    lines = bench.saved_lines("target", "min", "max", "mean_weight")
    assert (lines["MIR-M"], lines["MIR-Q"]) == ((2200, 2000, 2400, 1.55), (25, 18, 30, 2.7))
    bench.button("Deshacer").click()
    assert bench.saved_lines("target", "max")["MIR-Q"] == (20, 22)

    bench.paste(
        bench.cell("CIR-M"), "Código\tLínea\tAltas\nPARTO\tParto\t700\nXX\tOtra\t1\nURO-M\tUro\t160\n"
    )
    expect(bench.toast).to_contain_text("1 (XX)")
    targets = bench.saved_lines("target")
    assert (targets["PARTO"], targets["URO-M"], targets["CIR-M"]) == (700, 160, 520)

    bench.paste(bench.cell("URO-Q"), "1\n2\n3\n")
    expect(bench.toast).to_contain_text("No se ha pegado nada")
    assert bench.saved_lines("target") == targets


def test_what_is_copied_for_excel_pastes_back_unchanged(visit, cast):
    bench = Bench(visit, cast.draft(scenario=example("district-whole-activity")))
    bench.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    original = bench.stored().scenario
    bench.button("Copiar para Excel").click()
    expect(bench.toast).to_contain_text("22")
    bench.type(bench.cell("TRA-C1", "price"), "99,5")
    assert bench.saved_lines("price")["TRA-C1"] == "99.50"
    bench.cell("CIR-M").press("Control+v")
    assert bench.saved().scenario == original


def test_surgery_plus_three_percent(bench):
    before = bench.saved_lines("target", "min", "max")
    bench.type(bench.page.get_by_label("Cuánto"), "cirugia +3 %")
    after = bench.saved_lines("target", "min", "max")
    assert {code for code in after if after[code] != before[code]} == {c for c in before if c.endswith("-Q")}
    assert after["CIR-Q"] == (824, 742, 906)

    bench.page.get_by_role("searchbox").fill("cirugía general")
    bench.page.get_by_label("Cambio en bloque").select_option("margin")
    bench.type(bench.page.get_by_label("Cuánto"), "5")
    bounds = bench.saved_lines("min", "max")
    assert (bounds["CIR-M"], bounds["TRA-M"]) == ((494, 546), (171, 209))


def test_a_faulty_cell_is_marked_and_the_result_is_stale_until_it_is_mended(bench, axe, look):
    bench.type(bench.cell("CIR-Q", "min"), "9.000")
    expect(bench.cell("CIR-Q", "min")).to_have_attribute("aria-invalid", "true")
    expect(bench.troubles).to_contain_text("CIR-Q")
    expect(bench.page.locator("#stale-note")).to_be_visible()
    axe(bench.page)
    look(bench.page, "workbench-faulty")
    bench.type(bench.cell("PARTO"), "7oo")
    bench.page.get_by_role("link", name="Compartir").click()
    expect(bench.toast).to_contain_text("Antes hay que guardar")
    assert bench.stored().version == 1

    bench.reload()
    expect(bench.cell("CIR-Q", "min")).to_have_value("9.000")
    bench.troubles.get_by_role("button", name="«7oo» no es un número").click()
    expect(bench.cell("PARTO")).to_be_focused()
    bench.type(bench.cell("PARTO"), "700")
    bench.type(bench.cell("CIR-Q", "min"), "750")
    lines = bench.saved_lines("target", "min")
    assert (lines["PARTO"][0], lines["CIR-Q"][1]) == (700, 750)
    expect(bench.page.locator("[aria-invalid=true], #stale-note:visible")).to_have_count(0)


def test_lines_resources_amounts_method_and_title_are_all_editable(bench, axe, look):
    page, dialog = bench.page, bench.page.get_by_role("dialog")
    bench.type(page.get_by_label("Título del borrador"), "Con consultas")
    bench.button("Añadir una línea").click()
    dialog.get_by_label("Tipo").select_option("outpatient")
    for label, text in {"Código": "PARTO", "Objetivo": "1.000", "Precio": "56,25"}.items():
        dialog.get_by_label(label).fill(text)
    bench.button("Guardar la línea").click()
    expect(dialog.get_by_label("Código")).to_be_focused()
    axe(page)
    look(page, "workbench-line")
    bench.type(dialog.get_by_label("Código"), "C.1")

    bench.button("Condición obligatoria: Parto").click()
    bench.row("PARTO").locator(".edit-line").click()
    bench.button("Quitar la línea").click()
    page.evaluate("document.querySelectorAll('.inputs details').forEach((one) => one.open = true)")
    bench.type(page.get_by_label("Código del nuevo recurso"), "Q.H")
    bench.type(page.get_by_label("Disponible: Q.H"), "4.300")
    bench.type(page.get_by_label("Q.H por caso: CIR-Q"), "1,5")
    bench.type(page.get_by_label("Nombre de la nueva partida"), "Docencia")
    bench.type(page.get_by_label("Importe (€): 1"), "180 mil")
    bench.type(page.get_by_label("Ocupación máxima (%): P2"), "85 %")
    bench.type(page.get_by_label("Objetivo de peso: URO"), "")
    page.get_by_label("Unidad de hospitalización: ORL").select_option("P3")
    page.get_by_label("Método").select_option("paper")

    draft = bench.saved()
    scenario, lines = draft.scenario, bench.saved_lines("min", "max", "price", "uses")
    assert (draft.title, scenario["method"], scenario["locks"]) == ("Con consultas", "paper", [])
    assert "PARTO" not in lines
    assert (lines["C.1"], lines["CIR-Q"][3]) == ((900, 1100, "56.25", None), {"Q.H": 1.5})
    assert scenario["resources"][0]["available"] == 4300
    assert scenario["fixed_amounts"] == [{"name": "Docencia", "amount": "180000"}]
    assert scenario["wards"][1]["max_occupancy"] == 0.85
    assert (scenario["services"][3]["ward"], scenario["services"][7].get("weight_target")) == ("P3", None)


def test_an_infeasible_draft_says_what_overflows_and_an_answer_mends_it(visit, cast, axe, look):
    bench = Bench(visit, cast.draft(scenario=example("district-infeasible")))
    results = bench.page.locator("#results")
    expect(results).to_contain_text("12.717")
    expect(results).to_contain_text("10.950")
    bench.page.get_by_role("link", name="Compartir").click()
    expect(bench.toast).to_contain_text("no se puede compartir")
    answer = results.get_by_role("button", name="Aplicar: Camas de Planta 1")
    expect(answer).to_be_visible()
    axe(bench.page)
    look(bench.page, "workbench-infeasible")
    answer.click()
    assert bench.saved().is_solved


def test_picking_a_point_of_the_curve_sets_the_budget(bench):
    point = bench.page.locator(".curve-discharges [data-pick]").nth(1)
    budget = point.locator("title").text_content()
    point.click()
    assert f"{Decimal(bench.saved().scenario['goals']['budget']):,.0f}".replace(",", ".") == budget[:-2]


def test_686_lines_are_reached_by_keyboard_filter_and_paste(visit, cast, look):
    bench = Bench(visit, cast.draft(scenario=example("temple-by-drg")))
    rows = bench.page.locator("#grid tr[data-code]")
    assert rows.count() < 200
    expect(bench.page.locator("[data-part=lines] tbody")).to_have_count(686)
    look(bench.page, "workbench-686")
    first = rows.first.locator("[data-field=mean_stay]")
    bench.paste(first, "4,5\n" * 686)
    assert set(bench.saved_lines("mean_stay").values()) == {4.5}
    first.press("Control+ArrowDown")
    expect(rows).to_have_count(686)
    expect(rows.last.locator("[data-field=mean_stay]")).to_be_focused()
    bench.page.get_by_role("searchbox").fill("drg001")
    expect(rows).to_have_count(1)


def test_names_stay_text(visit, cast):
    markup = '<img src="x" id="injected">'
    scenario = example("district-whole-activity")
    for key in ("lines", "services", "wards", "resources", "fixed_amounts"):
        scenario[key][0]["name"] = markup
    bench = Bench(visit, cast.draft(scenario=scenario, title=markup))
    bench.row("MIR-M").locator(".padlock").click()
    bench.saved()
    bench.type(bench.cell("MIR-M", "min"), markup)
    expect(bench.troubles).to_contain_text(markup)
    expect(bench.page.locator("#results")).to_contain_text(markup)
    expect(bench.page.locator("#injected")).to_have_count(0)
