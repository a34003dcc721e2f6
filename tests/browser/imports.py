"""Steps that the journeys through an import share."""

from playwright.sync_api import expect

from tests.actions.hospitals.imports.support import work


def upload(page, name, content):
    page.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": content}
    )
    page.get_by_role("button", name="Subir y revisar").click()


def until_read(page):
    expect(page.locator("progress")).to_be_visible()
    work()
    expect(page.get_by_role("heading", name="Cómo se lee el archivo")).to_be_visible()
