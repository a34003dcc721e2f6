"""Dividing the demo's budget, and the region's year."""

from django.urls import reverse
from playwright.sync_api import expect

from negotiation.models import Lock, Negotiation
from negotiation.models.region import Split

PASTE = """(box, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def test_a_budget_is_divided_and_applied(demo_users, visit, axe, look):
    page = visit(demo_users["administracion"], reverse("splits"))
    axe(page)
    look(page, "splits")
    for box in page.get_by_role("checkbox").all():
        box.check()
    page.get_by_role("button", name="Comparar").click()
    axe(page)
    look(page, "splits-compare")

    page.get_by_role("link", name="Por población ajustada").click()
    summary, status = page.locator("[data-slot=summary]"), page.locator("#status")
    procedures = page.locator("[data-slot=procedures]")
    expect(procedures).to_contain_text("Cataratas")
    axe(page)
    look(page, "split")

    budget = page.locator("[name=budget]")
    budget.fill("250 M")
    expect(summary.locator(".notice.bad")).to_contain_text("Suba el presupuesto")
    look(page, "split-short")
    budget.fill("mucho")
    expect(budget).to_have_attribute("aria-invalid", "true")
    for _ in range(2):
        page.locator("#undo").click()
    expect(budget).to_have_value("274.000.000")
    expect(summary).to_contain_text("272.000.000")

    island = page.get_by_role("row").filter(has_text="HISL")
    first = page.locator("#hospitals input").first
    first.evaluate(
        PASTE, "Hospital\tPoblación\nhospital de la isla (inventado)\t30.000\nHVAL\t250.000\nOtro\t5\n"
    )
    expect(page.locator("#toast")).to_contain_text("Otro")
    expect(island.get_by_role("textbox").first).to_have_value("30.000")
    first.evaluate(PASTE, "78.000\n190.000\n")
    first.press("Enter")
    expect(page.locator("#hospitals input:focus")).to_have_value("190.000")
    island.get_by_role("textbox").last.fill("7.600.000")
    expect(island).to_contain_text("7.600.000,00")
    expect(procedures).to_contain_text("Cataratas")
    expect(status).to_have_attribute("data-state", "saved")

    page.locator("[name=reserve]").fill("1.900.000")
    page.get_by_role("link", name="Aplicar").click()
    page.wait_for_url("**/apply/")
    axe(page)
    look(page, "split-apply")
    page.get_by_role("button", name="Aplicar").dblclick()
    page.wait_for_url("**/overview/?year=*")

    split = Split.objects.get(applied_at__isnull=False)
    ceilings = Lock.objects.filter(round__negotiation__year=split.year, goal="budget")
    assert Negotiation.objects.filter(year=split.year).count() == len(ceilings) == 7
    assert sum(lock.level for lock in ceilings) == 272_100_000


def test_the_regions_year(demo_users, visit, axe, look):
    page = visit(demo_users["administracion"], reverse("overview"))
    for tab, name in (("Entregas a cuenta", "region-payments"), ("Seguimiento", "region-follow-up")):
        page.get_by_role("link", name=tab).click()
        expect(page.get_by_role("link", name="Hospital del Valle")).to_be_visible()
        axe(page)
        look(page, name)
    page.locator(".page-header .button").first.click()
    expect(page.locator(".tiles")).to_contain_text("liquidaciones")
    look(page, "region-settled")
