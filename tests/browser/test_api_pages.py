from playwright.sync_api import expect

from negotiation.models import Proposal


def test_the_root_is_browsed_by_its_links(visit, cast, axe, look):
    page = visit(cast.management, "/api/v1/")
    look(page, "api-root")

    page.get_by_role("link", name="/api/v1/negotiations/").click()
    page.get_by_role("link", name=f"/negotiations/{cast.negotiation.pk}/").click()

    expect(page.locator("pre")).to_contain_text('"medical_price": "1830.00"')
    axe(page)
    look(page, "api-object")


def test_the_viewer_loads_from_this_server_alone_and_makes_a_real_call(visit, cast, live_server, axe, look):
    draft = cast.draft()
    page = visit(cast.management, "/api/v1/docs/")
    operation = page.locator("#operations-proposals-proposals_share_create")

    page.locator("#operations-tag-proposals").click()
    operation.get_by_text("Share a draft").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_placeholder("id").fill(str(draft.pk))
    operation.locator("textarea").fill("{}")
    operation.get_by_role("button", name="Execute").click()

    expect(operation.locator(".live-responses-table")).to_contain_text('"status": "shared"')
    assert not Proposal.objects.get().is_draft
    loaded = page.evaluate("performance.getEntriesByType('resource').map(entry => entry.name)")
    assert [address for address in loaded if not address.startswith(live_server.url)] == []
    axe(page)
    look(page, "api-viewer")
