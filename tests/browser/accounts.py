"""Steps that the journeys through accounts share."""

import re

from tests.cast import PASSWORD


def press(page, name):
    page.get_by_role("main").locator("a, button").filter(has_text=re.compile(rf"^\s*{name}")).first.click()


def log_in(page, name, password=PASSWORD):
    page.get_by_label("Usuario o correo electrónico").fill(name)
    page.get_by_label("Contraseña").fill(password)
    page.keyboard.press("Enter")
