"""What a page does while the server has no place for its analyses."""

from django.urls import reverse
from playwright.sync_api import expect

from negotiation.actions import heavy_work


def test_analyses_that_were_turned_away_arrive_by_themselves(visit, cast, monkeypatch, console_errors, look):
    monkeypatch.setattr(heavy_work, "SECONDS_TO_WAIT", 0)
    monkeypatch.setattr(heavy_work, "RETRY_AFTER", 1)
    proposal = cast.shared()

    with heavy_work.place_for(cast.management):
        page = visit(cast.management, reverse("contract_preview", args=[proposal.pk]), language="en")
        curve = page.locator("[data-part=curve]")
        expect(page.get_by_role("heading", level=1)).to_have_text("The server is busy")
        look(page, "server-busy")
        with page.expect_response(lambda answer: "results/curve" in answer.url) as refusal:
            page.goto(page.url.removesuffix("contract.pdf"))
        assert refusal.value.status == 429
        expect(curve).to_have_attribute("aria-busy", "true")

    expect(curve.locator("svg").first).to_be_visible()
    expect(page.locator("[data-part=answers]")).to_have_attribute("aria-busy", "false")
    assert all("429" in error for error in console_errors)
    console_errors.clear()
