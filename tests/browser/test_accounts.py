import base64

from django.urls import reverse
from django_otp.oath import totp
from playwright.sync_api import expect

from negotiation.actions.messages import links, threads
from negotiation.actions.negotiating import offers
from tests.browser.accounts import log_in, press
from tests.cast import PASSWORD


def test_from_a_copied_invitation_to_a_second_factor(visit, cast, inspect, settings):
    page = visit(cast.management, "/people/")
    press(page, "Invitar a una persona")
    page.get_by_label("Correo electrónico").fill("intervencion@example.org")
    page.get_by_label("Observador").check()
    page.get_by_label("Cargo").fill("Intervención Delegada")
    inspect(page, "invite")
    press(page, "Crear la invitación")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    press(page, "Copiar el enlace")
    expect(page.locator("#copied")).to_have_text("Copiado al portapapeles.")
    link = page.evaluate("navigator.clipboard.readText()")
    inspect(page, "people")

    settings.REQUIRE_SECOND_FACTOR = True
    guest = visit(None, link)
    inspect(guest, "invitation")
    guest.get_by_label("Nombre y apellidos").fill("Intervención del Hospital Comarcal")
    guest.get_by_label("Contraseña", exact=True).fill(PASSWORD)
    guest.get_by_label("Repita la contraseña").fill(PASSWORD)
    press(guest, "Crear mi cuenta")
    key = base64.b32decode(guest.locator("#key").inner_text().replace(" ", ""))
    inspect(guest, "enrol")
    guest.get_by_label("Código de su aplicación").fill(f"{totp(key):06d}")
    press(guest, "Activar el segundo factor")
    recovery_code = guest.locator("#codes li").first.inner_text()
    inspect(guest, "recovery-codes")
    press(guest, "Ya los he guardado")
    guest.get_by_role("button", name="Salir").click()

    log_in(guest, "intervencion@example.org")
    guest.get_by_label("Código de su aplicación").fill(recovery_code)
    inspect(guest, "code")
    press(guest, "Iniciar sesión")
    guest.get_by_role("link", name="Mi cuenta").click()
    expect(guest.get_by_text("Le quedan 9 códigos de recuperación.")).to_be_visible()
    inspect(guest, "account")


def test_a_locked_out_person_sets_a_new_password(visit, cast, inspect, console_errors, settings):
    settings.MAIL_ENABLED = True
    page = visit(None, "/accounts/")
    inspect(page, "login")
    for _ in range(5):
        with page.expect_navigation():
            log_in(page, "direction", "no es esta")
    expect(page.get_by_role("alert")).to_contain_text("Demasiados intentos fallidos")
    inspect(page, "locked-out")
    assert "429" in console_errors.pop()
    press(page, "He olvidado mi contraseña")
    inspect(page, "reset")
    page.goto(links.reset_link(cast.direction))
    inspect(page, "reset-confirm")
    for field in page.get_by_label("nueva contraseña").all():
        field.fill("otra frase bastante larga")
    press(page, "Cambiar la contraseña")
    log_in(page, "direction", "otra frase bastante larga")
    expect(page.get_by_role("link", name="Mi cuenta")).to_be_visible()


def test_dead_ends_say_what_to_do(visit, inspect, console_errors):
    page = visit(None, "/accounts/invitation/?key=old")
    inspect(page, "invitation-dead")
    page.goto("/accounts/reset/new/?key=old")
    inspect(page, "reset-dead")
    press(page, "Pedir otro enlace")
    expect(page.get_by_text("Esta instalación no envía correo.")).to_be_visible()
    inspect(page, "reset-without-mail")
    assert ["404" in error for error in console_errors] == [True, True]
    console_errors.clear()


def test_tokens_and_members(visit, cast, inspect):
    page = visit(cast.management, "/accounts/tokens/")
    press(page, "Crear un token")
    page.get_by_label("Nombre del token").fill("Cuadro de mando")
    page.get_by_label("Su contraseña actual").fill(PASSWORD)
    inspect(page, "token-new")
    press(page, "Crear un token")
    expect(page.locator("#secret")).to_contain_text("cp_")
    inspect(page, "token-issued")
    press(page, "Ya lo he guardado")
    inspect(page, "tokens")
    member = cast.observer.memberships.get()
    for name in ("member", "member_remove"):
        page.goto(reverse(name, args=[member.pk]))
        inspect(page, name)
    press(page, "Dar de baja")
    expect(page.get_by_text("Observer ya no tiene acceso.")).to_be_visible()
    inspect(page, "people-hospital")


def test_the_inbox(visit, cast, inspect):
    offers.reject(actor=cast.administration, offer=cast.offer(), reason="Supera el presupuesto disponible.")
    threads.start_thread(
        actor=cast.management, proposal=cast.shared(title="Plan ajustado"), text="@direction"
    )
    page = visit(cast.direction, "/inbox/")
    press(page, "Management comentó")
    page.goto("/inbox/")
    inspect(page, "inbox")
    press(page, "Marcar todo como leído")
    press(page, "Sin leer")
    expect(page.get_by_text("Lo ha leído todo.")).to_be_visible()
