"""The workbench's page as its tests use it, in Spanish."""

from django.urls import reverse
from playwright.sync_api import expect

from negotiation import formatting
from negotiation.models import Proposal

SAVE = "**/workbench/save/"
PASTE = """(cell, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


class Bench:
    def __init__(self, visit, draft, user=None, **options):
        self.path = reverse("workbench", args=[draft.pk])
        self.pk = draft.pk
        self.page = visit(user or draft.author, self.path, **options)
        self.status = self.page.locator("#status")
        self.total = self.page.locator("[data-figure=total]")
        self.budget = self.page.locator("#budget")
        self.toast = self.page.locator("#toast")
        self.troubles = self.page.locator("#troubles")
        self.wait_until_ready()

    def wait_until_ready(self):
        expect(self.page.locator("#workbench:not([inert])")).to_be_visible()

    def reload(self):
        self.page.reload()
        self.wait_until_ready()

    def row(self, code):
        return self.page.locator(f'#grid tr[data-code="{code}"]')

    def cell(self, code, field="target"):
        return self.row(code).locator(f"[data-field={field}]")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def type(self, box, text):
        box.fill(text)
        box.press("Enter")

    def paste(self, cell, text):
        cell.focus()
        cell.evaluate(PASTE, text)

    def expect_state(self, state):
        expect(self.status).to_have_attribute("data-state", state)

    def stored(self):
        return Proposal.objects.get(pk=self.pk)

    def saved(self):
        """The stored draft, once the page says that it is saved and shows that draft's total."""
        self.expect_state("saved")
        draft = self.stored()
        if draft.is_solved:
            expect(self.total).to_have_text(spanish(formatting.money(draft.total)))
        return draft

    def saved_lines(self, *fields):
        lines = self.saved().scenario["lines"]
        values = {line["code"]: tuple(line.get(field) for field in fields) for line in lines}
        return {code: value if len(fields) > 1 else value[0] for code, value in values.items()}


def spanish(figure):
    return figure.translate(str.maketrans(",.", ".,"))
