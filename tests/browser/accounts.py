"""Steps that the journeys through accounts share."""

import re

from playwright.sync_api import expect

from tests.cast import PASSWORD


def press(page, name):
    page.get_by_role("main").locator("a, button").filter(has_text=re.compile(rf"^\s*{name}")).first.click()


def log_in(page, name, password=PASSWORD):
    page.get_by_label("Usuario o correo electrónico").fill(name)
    page.get_by_label("Contraseña").fill(password)
    page.keyboard.press("Enter")


def send(page, address, button, role=None):
    page.get_by_label("Correo electrónico").fill(address)
    if role:
        page.get_by_label(f"{role}:").check()
    page.get_by_role("button", name=button).click()


def take_up(visit, holder, name):
    guest = visit(None, holder.locator(".secret.link").inner_text())
    guest.get_by_label("Nombre y apellidos").fill(name)
    guest.get_by_label("Contraseña", exact=True).fill(PASSWORD)
    guest.get_by_label("Repita la contraseña").fill(PASSWORD)
    press(guest, "Crear mi cuenta")
    return guest


def consent(page, guest):
    page.goto("/inbox/")
    press(page, "Revisar")
    expect(page.locator(".facts")).to_contain_text(guest.locator(".notice strong").inner_text())
    page.get_by_label("He comprobado").check()
