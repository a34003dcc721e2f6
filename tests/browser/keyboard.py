"""A person with no mouse."""

from playwright.sync_api import expect

MOST_TABS = 150
# The key that leads towards an element, or nothing once it has the focus.
WAY_TO = """(target) => {
    if (target === document.activeElement) return null;
    const position = document.activeElement.compareDocumentPosition(target);
    return position & Node.DOCUMENT_POSITION_PRECEDING ? "Shift+Tab" : "Tab";
}"""


class Keyboard:
    def __init__(self, page):
        self.page, self.keys = page, page.keyboard

    def reach(self, target):
        self.page.wait_for_load_state()
        element = target.first.element_handle()
        for _ in range(MOST_TABS):
            if not (key := element.evaluate(WAY_TO)):
                return expect(target.first).to_be_in_viewport()
            self.keys.press(key)
        raise AssertionError(f"Tab does not reach {target}")

    def follow(self, *names):
        """Links or buttons, each of which leads to the page that has the next."""
        for name in names:
            self.reach(
                self.page.get_by_role("button", name=name).or_(self.page.get_by_role("link", name=name))
            )
            with self.page.expect_navigation():
                self.keys.press("Enter")

    def take_next_step(self, button):
        self.follow("Contrato-Programa", f"{button} : Hospital")

    def type(self, box, text):
        """Tab selects what a box holds, so this replaces it."""
        self.reach(box)
        self.keys.type(text)

    def tick(self, label):
        self.reach(self.page.get_by_label(label))
        self.keys.press("Space")
