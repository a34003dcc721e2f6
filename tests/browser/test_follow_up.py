"""A hospital's month, from its file to what the Administration sees."""

import re

from playwright.sync_api import expect

from negotiation.demo import follow_up as invented
from negotiation.demo.story import Parties
from tests.actions.follow_up.test_files import discharges
from tests.actions.hospitals.imports.support import work
from tests.returns import signed_year

SEPTEMBER = discharges(
    (170, 9, "Medicina Interna", 139, "M", "1,2"),
    (105, 9, "CIR", 225, "Q", "1,6"),
    (80, 9, "OFT", 39, "Q", "0,7"),
    (12, 9, "Neumología", 140, "M", "0,9"),
    (25, 9, "TRA", "", "", ""),
    *((count, 9, service, 301, "Q", "1,1") for service, count in {"TRA": 45, "URO": 36, "ORL": 24}.items()),
    *((count, 9, service, 140, "M", "0,7") for service, count in {"OBG": 115, "PED": 40}.items()),
)
PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def test_from_a_file_to_a_sent_return_and_a_correction(cast, visit, look, axe):
    year = signed_year(cast, scenario="district-whole-activity")
    invented.send_returns(Parties(*cast.signers(year)), year, months=8)
    page, clicks = visit(cast.management, "/inbox/", language="en"), []

    def click(role, name):
        clicks.append(name)
        page.get_by_role(role, name=name).first.click()

    def check(name):
        look(page, name)
        axe(page)

    expect(page.get_by_text("The return for September to December is due.")).to_be_visible()
    click("link", "Prepare the return")
    check("returns")
    with page.expect_file_chooser() as chooser:
        clicks.append("file")
        page.get_by_label("File", exact=True).click()
    chooser.value.set_files({"name": "altas.csv", "mimeType": "text/csv", "buffer": SEPTEMBER.encode()})
    click("button", "Upload and preview")
    page.wait_for_url("**/imports/**")
    work()
    expect(page.get_by_role("heading", name="What the file holds")).to_be_visible()
    check("returns-preview")
    click("button", "Continue")
    check("returns-draft")
    click("button", "Send to the Administration")
    expect(page.get_by_text("The return for September has been sent.")).to_be_visible()
    assert len(clicks) == 5
    check("follow-up")

    click("link", "Monthly returns")
    click("link", re.compile("Correct.*March"))
    first = page.get_by_label("Medicina Interna · MIR-M, Cases")
    before = first.input_value()
    first.evaluate(PASTE, "1\t2\t3\t4\n")
    expect(first).to_have_value(before)
    first.evaluate(PASTE, "Line\tCases\nmir-q\t8\nMIR-M\t77\n")
    expect(first).to_have_value("77")
    expect(page.get_by_label("Medicina Interna · MIR-Q, Cases")).to_have_value("8")
    first.evaluate(PASTE, "MIR-M\t5\nUNKNOWN\t6\n")
    expect(first).to_have_value("77")
    first.evaluate(PASTE, "900\t1,341.5\t5850\r\n3\t7.8\t33\r\n")
    first.press("Enter")
    expect(page.get_by_label("Medicina Interna · MIR-Q, Cases")).to_be_focused()
    check("returns-grid")
    page.get_by_role("button", name="Save as a draft").scroll_into_view_if_needed()
    expect(page.get_by_role("columnheader", name="Weight units")).to_be_in_viewport()
    click("button", "Save as a draft")
    page.get_by_label("Note for the Administration").fill("Late coding")
    click("button", "Send to the Administration")
    expect(page.get_by_role("alert")).to_contain_text("Some figures look unusual")
    check("returns-second-look")
    page.get_by_label("I have looked again").check()
    click("button", "Send to the Administration")

    page = visit(cast.administration, "/inbox/", language="en")
    expect(page.get_by_text("Management sent the return for September.")).to_be_visible()
    click("link", "Management corrected the return for March.")
    expect(page.get_by_role("row", name="September")).to_contain_text("640")
    click("link", "March")
    expect(page.locator(".changes")).to_contain_text(f"{before} → 900")
    check("return")
    click("link", "Ask the hospital")
    page.get_by_label("Your comment").fill("Why so many?")
    click("button", "Post the comment")
    expect(page.locator(".thread.both")).to_contain_text("Why so many?")
    check("return-comments")
    page.goto(f"/negotiations/{year.pk}/payments/")
    check("payments")
