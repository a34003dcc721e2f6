from django.urls import reverse
from playwright.sync_api import expect

from negotiation.demo import particulars
from negotiation.models import Administration, Agreement


def test_the_administration_mends_its_name_on_the_way_to_accepting(visit, cast, inspect, tmp_path):
    Administration.objects.all().delete()
    particulars.describe(cast.management, cast.hospital, "Q0000002F")
    particulars.number(cast.administration, cast.negotiation)
    page = visit(cast.administration, reverse("offer_accept", args=[cast.offer().pk]))
    inspect(page, "particulars-check")
    page.get_by_role("link", name="Corregirlo").click()
    page.get_by_label("Nombre").fill("Servicio Regional de Salud")
    page.get_by_label("NIF").fill("Q0000001H")
    page.get_by_label("Domicilio").fill("Plaza del Ejemplo, 1, 00000 Villaejemplo")
    (tmp_path / "logo.png").write_bytes(particulars.logo())
    page.get_by_label("Logotipo").set_input_files(tmp_path / "logo.png")
    inspect(page, "particulars-form")
    page.get_by_role("button", name="Guardar").click()
    page.get_by_role("button", name="Aceptar la oferta").click()
    expect(page.get_by_text("Ha aceptado")).to_be_visible()

    page = visit(cast.management, reverse("sign", args=[Agreement.objects.get().pk]))
    expect(page.get_by_text("Ha cambiado el logotipo de la Administración.")).to_be_visible()
    expect(page.get_by_role("img", name="Logotipo de la Administración")).to_be_visible()
    inspect(page, "particulars-sign")


def test_an_offers_message_outlasts_a_detour_to_mend_something_but_not_the_log_in(visit, cast):
    Administration.objects.all().delete()
    address = reverse("proposal_offer", args=[cast.shared(cast.administration).pk])
    page = visit(cast.administration, address)
    message, mend = page.get_by_label("Mensaje"), page.get_by_role("link", name="Corregirlo").first
    message.fill("Un mensaje largo\ny meditado")
    mend.click()
    page.get_by_label("Nombre").fill("Servicio Regional de Salud")
    page.get_by_role("button", name="Guardar").click()
    expect(message).to_have_value("Un mensaje largo\ny meditado")
    # The results' styles are on this page too, and must leave the inputs' lists alone.
    expect(page.locator(".preview .facts").first).to_have_css("display", "grid")

    page.locator(".particulars a").first.click()
    page.wait_for_url(lambda url: "next=" in url)
    assert "meditado" in page.evaluate("JSON.stringify(sessionStorage)")
    page.get_by_role("button", name="Salir").click()
    page.wait_for_url("**/login/**")
    assert "meditado" not in page.evaluate("JSON.stringify(sessionStorage)")
