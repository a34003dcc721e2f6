"""Finding one's way, in Spanish: the first steps, the three years, the year's line, the terms, the guide."""

import datetime

from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from negotiation.actions.negotiating.drafts import save_draft
from negotiation.actions.negotiating.from_activity import draft_from_activity
from negotiation.models import Ward
from tests.actions.hospitals.imports.support import import_activity
from tests.returns import send_months, signed_year
from tests.sheets.support import DRG_SUMMARY


def test_the_product_says_what_comes_next(visit, cast, inspect, monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda *_: datetime.date(2026, 12, 15))
    page = visit(cast.management)
    expect(page.locator("#first-steps li.done")).to_have_count(1)
    inspect(page, "first-steps")

    ward = Ward.objects.create(hospital=cast.hospital, code="P1", name="Planta 1", beds=10)
    import_activity(cast, DRG_SUMMARY, wards={"MIR": ward})
    draft = draft_from_activity(actor=cast.management, negotiation=cast.negotiation, year=2026)
    draft.scenario["wards"][0]["beds"] = 9
    save_draft(actor=cast.management, draft=draft, version=draft.version, scenario=draft.scenario)
    last_year = signed_year(cast, 2025)
    send_months(cast, last_year, range(1, 13))
    signed_year(cast, 2026)
    page.reload()
    expect(page.locator("#first-steps")).to_have_count(0)
    inspect(page, "home-hospital")
    inspect(visit(cast.administration), "home-administration")

    page.get_by_role("link", name=f"Ir a {last_year.year}").click()
    expect(page.locator("[aria-current=step]")).to_contain_text("Cierre del ejercicio")
    expect(page.locator(".year-line .next")).to_contain_text("La Administración propone la liquidación.")
    note = page.locator(".term-note")
    page.locator(".term").first.press("Enter")
    expect(note).to_contain_text("Reglas de liquidación: ")
    page.keyboard.press("Escape")
    expect(note).to_be_empty()
    inspect(page, "year-line")

    with page.expect_popup() as opened:
        page.get_by_role("link", name="Guía").click()
    expect(opened.value.locator("h2:target")).to_contain_text("Liquidar")
    inspect(opened.value, "guide")

    phone = visit(cast.management, reverse("negotiation_conditions", args=[cast.negotiation.pk]), phone=True)
    phone.locator(".term").first.tap()
    expect(phone.locator(".term-note")).to_be_in_viewport(ratio=1)
    inspect(phone, "term")

    Ward.objects.update(beds=8, max_occupancy="0.85")
    import_activity(cast, DRG_SUMMARY.replace(";120;", ";130;"), wards={"MIR": ward})
    page.goto(reverse("workbench", args=[draft.pk]))
    inspect(page, "workbench-data-changed")
    page.get_by_role("link", name="Ver qué ha cambiado").click()
    inspect(page, "data-changes")
    page.get_by_role("button", name="Incorporar los cambios").click()
    expect(page.locator("#workbench")).to_be_visible()
    expect(page.get_by_role("link", name="Ver qué ha cambiado")).to_have_count(0)
