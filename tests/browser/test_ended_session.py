from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from negotiation.models import Offer
from tests.cast import PASSWORD


def test_a_form_left_open_survives_the_end_of_its_session(visit, cast, console_errors):
    page = visit(cast.administration, reverse("offer_reject", args=[cast.offer().pk]))
    reason, send = page.get_by_label("Motivo"), page.locator("main button.primary")
    reason.fill("Supera el presupuesto")
    page.clock.set_fixed_time(page.evaluate("Date.now()") / 1000 + 3600)
    Session.objects.all().delete()
    send.click()
    with page.context.expect_page() as opened:
        page.locator("#session-ended").get_by_role("link").click()
    other_tab = opened.value
    other_tab.locator("[name=username]").fill(cast.administration.username)
    other_tab.locator("[name=password]").fill(PASSWORD)
    with other_tab.expect_navigation():
        other_tab.locator("[name=password]").press("Enter")
    expect(reason).to_have_value("Supera el presupuesto")
    with page.expect_navigation():
        send.click()
    assert Offer.objects.get().reason == "Supera el presupuesto"
    assert ["401" in error for error in console_errors] == [True]
    console_errors.clear()
