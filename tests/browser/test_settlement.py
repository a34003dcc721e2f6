"""A whole year, as three people in three windows: rules, contract, amendment, returns and settlement."""

from decimal import Decimal

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from negotiation.actions.signing.sealing import seal_contract
from negotiation.models import Agreement
from tests.browser.test_journey import edit, press
from tests.cast import EXAMPLES, PASSWORD
from tests.documents import reading
from tests.returns import agreed_in
from tests.settling import YEAR, month_lines

FILL = """(figures) => {
  for (const input of document.querySelectorAll(".return-grid input")) {
    input.value = figures[input.getAttribute("aria-label")] ?? "";
  }
}"""


class Year:
    def __init__(self, cast, visit, check):
        self.cast, self.check = cast, check
        self.negotiation = cast.open(cast.hospital, YEAR, language="en")
        self.everyone = [visit(user, language="en") for user in cast.signers(self.negotiation)]
        self.administration, self.management, self.direction = self.everyone

    def go(self, page, route, *arguments):
        page.goto(reverse(route, args=[self.negotiation.pk, *arguments]))
        return page

    def follow(self, page, step):
        page.goto("/")
        press(page, f"{step} : Hospital Comarcal · {YEAR}")

    def set_rules(self):
        page = self.go(self.administration, "negotiation_conditions")
        press(page, "Open the rules")
        press(page, "Change the rules")
        expect(page.get_by_role("textbox", name="Tolerance")).to_be_hidden()
        page.get_by_label("Groups of your own").check()
        press(page, "Add a group")
        self.check(page, "rules-groups")
        page.get_by_label("One pool with a tolerance").check()
        for label, figure in [
            ("Tolerance", "1"),
            ("Paid of an excess", "35"),
            ("Deducted of a shortfall", "80"),
        ]:
            page.get_by_role("textbox", name=label).fill(figure)
        press(page, "See what this is worth")
        expect(page.get_by_text("80% is deducted beyond 1%")).to_be_visible()
        self.check(page, "rules-edit")
        press(page, "Save")
        press(page, "Change the objectives")
        for number, (name, threshold, target) in enumerate(
            [("wait for surgery", "80", "60"), ("Mean stay", "9", "7")], 1
        ):
            press(page, name)
            row = page.get_by_role("group", name=f"Objective {number}")
            row.get_by_label("Threshold").fill(threshold)
            row.get_by_label("Target").fill(target)
        page.get_by_label("Share of the total").fill("2")
        self.check(page, "objectives-edit")
        press(page, "Save")
        expect(page.get_by_text("2% of the total funding depends")).to_be_visible()

    def suggest(self):
        page = self.go(self.management, "rules")
        press(page, "suggest other rules")
        page.get_by_role("textbox", name="Deducted of a shortfall").fill("60")
        page.get_by_label("Your reason").fill("Staff is paid whatever the activity.")
        press(page, "Send to the Administration")
        expect(page.locator("ins")).to_contain_text("60%")
        page = self.go(self.administration, "rules")
        self.check(page, "rules")
        page.get_by_role("link", name="Settlement rules", exact=True).click()
        self.check(page, "suggestion")
        press(page, "Take the suggestion")
        expect(page.locator(".badge")).to_have_text("Taken")
        self.check(self.go(self.management, "clause_suggest", 5), "clause-suggest")

    def offer_and_accept(self):
        page = self.administration
        expect(page.locator("#workbench:not([inert])")).to_be_visible()
        page.locator("#share").click()
        expect(page.get_by_role("heading", name="Share this draft")).to_be_visible()
        press(page, "Share")
        page.get_by_role("link", name="Offer", exact=True).click()
        press(page, "Send the offer")
        expect(page.get_by_text("Your offer is on the table.")).to_be_visible()
        for page in (self.direction, self.management):
            self.follow(page, "Answer the offer")
            press(page, "Accept")
            expect(page.get_by_role("heading", name="What the rules are worth")).to_be_visible()
            with page.expect_navigation():
                press(page, "Accept the offer")

    def sign(self, name):
        for page in self.everyone:
            self.follow(page, "Read and sign")
            if page is self.direction:
                self.check(page, name)
            page.get_by_label("Your password").fill(PASSWORD)
            with page.expect_navigation():
                page.get_by_role("button", name="Sign the").click()

    def send(self, months, extra=0):
        page, agreed = self.management, agreed_in(self.cast, self.negotiation)
        for month in months:
            figures = {}
            for line in month_lines(agreed, month):
                typed = {
                    "Cases": line["cases"] + extra,
                    "Weight units": f"{line['weight']:.2f}",
                    "Days of stay": round(line["stays"]),
                }
                figures |= {f"{agreed.lines[line['code']].name}, {key}": str(typed[key]) for key in typed}
            self.go(page, "return_edit", month).evaluate(FILL, figures)
            with page.expect_navigation():
                press(page, "Save as a draft")
        press(page, "Send to the Administration")
        expect(page.get_by_text("has been sent")).to_be_visible()

    def propose(self, adjustment):
        page = self.go(self.administration, "settlement")
        press(page, "Prepare the settlement")
        page.get_by_label("Reason").first.fill("Late returns" if adjustment else "")
        page.get_by_role("textbox", name="Amount").first.fill(adjustment)
        press(page, "Work out the balance")
        self.check(page, "settlement-propose")
        press(page, "Propose the settlement")
        expect(page.get_by_text("The settlement is proposed.")).to_be_visible()


@pytest.fixture
def year(cast, visit, look, axe):
    checked = set()

    def check(page, name):
        page.wait_for_load_state()
        if name not in checked:
            checked.add(name)
            look(page, name)
            axe(page)

    return Year(cast, visit, check)


def test_a_whole_year(year):
    administration, management, direction = year.everyone
    year.set_rules()
    year.go(administration, "proposal_new").get_by_label("Scenario file").set_input_files(
        EXAMPLES / "district.json"
    )
    press(administration, "Start from this file")
    draft = administration.url
    year.suggest()
    administration.goto(draft)
    edit(administration, "#budget", "19,100,000")
    year.offer_and_accept()
    year.sign("sign-with-rules")

    press(year.go(administration, "negotiation"), "Open an amendment")
    administration.get_by_label("Reason").fill("Waiting list for cataracts")
    press(administration, "Open it and start a draft")
    edit(administration, "#grid tr[data-code=CATARATAS] [data-field=target]", "+20")
    year.offer_and_accept()
    year.sign("sign-with-rules")

    year.send(range(1, 7))
    press(management, "Quality")
    management.get_by_label("Result for the year so far").fill("65")
    year.check(management, "quality-report")
    press(management, "Send the results")
    press(management, "Follow-up")
    expect(management.locator("#balance")).to_contain_text("at the low end of its range")
    year.check(management, "follow-up-money")
    year.send(range(7, 13))
    year.send([3], extra=1)

    year.follow(administration, "See the settlement")
    press(administration, "Quality results")
    year.check(administration, "quality-confirm")
    press(administration, "Confirm the results")
    year.propose("-5,000")
    year.follow(management, "Read and sign")
    management.get_by_text("Decline this agreement").first.click()
    management.get_by_label("Why you decline").fill("They were on time.")
    with management.expect_navigation():
        management.get_by_role("button", name="Decline this agreement").click()
    year.propose("")
    year.sign("sign-settlement")

    declined, signed = Agreement.objects.filter(kind="settlement")
    balance = Decimal(signed.terms["result"]["balance"])
    assert (declined.void_reason, Decimal(declined.terms["result"]["balance"])) == (
        "They were on time.",
        balance - 5000,
    )
    assert (signed.amendment, [each["version"] for each in signed.terms["returns"]]) == (
        1,
        [1, 1, 2, *[1] * 9],
    )
    seal_contract(signed.contract.pk)
    year.check(year.go(direction, "settlement"), "settlement")
    expect(direction.get_by_role("heading", name=f"{abs(balance):,}")).to_be_visible()
    with direction.expect_download() as download:
        press(direction, "Download the document")
    text = reading.text(download.value.path().read_bytes())
    assert f"{abs(balance):,} €" in text
    assert "60% is deducted beyond 1%" in text
    expect(year.go(management, "returns").get_by_text("This year is settled")).to_be_visible()
