"""A hospital's door, and single sign-on."""

import re

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from negotiation.models import Hospital, User
from tests.browser.accounts import consent, log_in, press, send, take_up
from tests.cast import PASSWORD
from tests.provider import FAULTS


def test_a_hospital_is_staffed_and_its_manager_is_suspended_and_replaced(visit, cast, inspect):
    hospital = Hospital.objects.create(code="NUE", name="Hospital Nuevo")
    people = reverse("hospital_people", args=[hospital.pk])
    region = visit(cast.administration, people)
    press(region, "Invitar a una persona")
    inspect(region, "invite-first")
    send(region, "gerencia@example.org", "Crear la invitación")
    manager = take_up(visit, region, "Gerencia saliente")
    manager.goto(people)
    press(manager, "Invitar a una persona")
    send(manager, "direccion@example.org", "Crear la invitación", "Dirección Médica")
    director = take_up(visit, manager, "Dirección Médica del Nuevo")
    expect(director.get_by_role("main")).to_contain_text("está pendiente de conformidad")
    inspect(director, "awaiting-consent")
    consent(region, director)
    inspect(region, "consent")
    press(region, "Dar mi conformidad")

    region.get_by_role("link", name="Suspender : Gerencia saliente").click()
    inspect(region, "suspend")
    press(region, "Suspender")
    manager.goto("/")
    expect(manager.get_by_role("main")).to_contain_text("suspendió su acceso a Hospital Nuevo")
    region.get_by_role("link", name="Sustituir : Gerencia saliente").click()
    inspect(region, "replace")
    send(region, "entrante@example.org", "Proponer")
    expect(region.locator(".secret.link")).to_have_count(0)
    director.goto("/")
    inspect(director, "home-with-nomination")
    press(director, "Revisar")
    press(director, "Obtener el enlace")
    successor = take_up(visit, director, "Gerencia entrante")
    consent(director, successor)
    press(director, "Dar mi conformidad")
    region.reload()
    inspect(region, "people-awaiting")
    consent(region, successor)
    press(region, "Dar mi conformidad")

    assert {str(seat.user): seat.role for seat in hospital.memberships.all()} == {
        "Gerencia entrante": "management",
        "Dirección Médica del Nuevo": "medical_direction",
    }
    manager.reload()
    log_in(manager, "gerencia@example.org")
    expect(manager.get_by_role("main")).to_contain_text("del Nuevo dio de baja a Gerencia saliente")
    inspect(manager, "told-of-removal")


@pytest.fixture
def window(visit, provider):
    page = visit(None, "/accounts/login/")
    # The provider's page names a style sheet on another host.
    page.route(re.compile("^https://"), lambda route: route.fulfill(content_type="text/css", body=""))
    page.route("**/favicon.ico", lambda route: route.fulfill(body=""))
    return page


def at_the_provider(page, button, subject="direction"):
    press(page, button)
    page.get_by_placeholder("sub").fill(subject)
    page.get_by_role("button", name="Authorize").click()


def test_someone_logs_in_and_signs_through_the_provider(cast, window, provider, inspect):
    page, agreement = window, cast.agreement()
    inspect(page, "login-directory")
    log_in(page, "direction")
    page.get_by_role("link", name="Mi cuenta").click()
    press(page, "Usar mi cuenta corporativa")
    page.get_by_label("Su contraseña actual").fill(PASSWORD)
    at_the_provider(page, "Continuar")
    expect(page.get_by_text("no tiene contraseña aquí")).to_be_visible()
    inspect(page, "account-directory")
    assert not User.objects.get(username="direction").has_usable_password()
    page.get_by_role("button", name="Salir").click()

    for fault in ("issuer", "audience", "nonce", "expired"):
        provider.fault = FAULTS[fault]
        at_the_provider(page, "Entrar con mi cuenta corporativa")
        expect(page.get_by_text("La respuesta del directorio corporativo no es válida.")).to_be_visible()
    # An old authentication does for logging in, and not for signing.
    provider.fault = FAULTS["stale"]
    at_the_provider(page, "Entrar con mi cuenta corporativa")
    expect(page.get_by_role("link", name="Mi cuenta")).to_be_visible()
    page.goto(reverse("sign", args=[agreement.pk]))
    at_the_provider(page, "Confirmar con mi cuenta corporativa")
    expect(page.get_by_text("no le ha vuelto a pedir que se identifique")).to_be_visible()
    inspect(page, "sign-directory")

    provider.fault = None
    at_the_provider(page, "Confirmar con mi cuenta corporativa")
    expect(page.get_by_text("Identidad confirmada")).to_be_visible()
    page.get_by_role("button", name=re.compile("^Firmar")).click()
    expect(page.get_by_text("Su firma ha quedado registrada.")).to_be_visible()
    assert agreement.signatures.get().user == cast.direction
    page.goto(reverse("one_time_password"))
    at_the_provider(page, "Confirmar con mi cuenta corporativa")
    inspect(page, "one-time-password")
