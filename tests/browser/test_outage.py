from django.db import OperationalError
from django.db.backends.utils import CursorWrapper
from django.urls import reverse
from playwright.sync_api import expect

from negotiation.models import Offer

REASON = "Supera el presupuesto.\nY no baja la estancia media."


def test_a_form_sent_while_the_database_is_away_is_sent_again(
    visit, cast, axe, look, console_errors, monkeypatch
):
    def refuse(*arguments):
        raise OperationalError("connection refused")

    page = visit(cast.administration, reverse("offer_reject", args=[cast.offer().pk]))
    page.get_by_label("Motivo").fill(REASON)
    with monkeypatch.context() as patch:
        patch.setattr(CursorWrapper, "execute", refuse)
        # A second try that fails too loses nothing either.
        for _ in range(2):
            with page.expect_navigation():
                page.locator("main button.primary").click()
            expect(page.get_by_label("Lo que ha escrito")).to_have_value(REASON)
    axe(page)
    look(page, "outage")
    with page.expect_navigation():
        page.get_by_role("button", name="Volver a enviarlo").click()
    assert Offer.objects.get().reason.splitlines() == REASON.splitlines()
    assert ["503" in error for error in console_errors] == [True, True]
    console_errors.clear()
