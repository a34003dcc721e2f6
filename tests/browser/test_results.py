"""The results as a proposal's page shows them."""

from decimal import Decimal

from django.urls import reverse
from playwright.sync_api import expect

from negotiation.actions.negotiating import locks
from negotiation.models import Proposal
from tests.cast import example


def open_results(visit, user, proposal):
    page = visit(user, reverse("proposal", args=[proposal.pk]))
    expect(page.locator(".curve-discharges svg[role=img]")).to_be_visible()
    return page


def test_an_answer_starts_a_counter_proposal(visit, cast, axe, look):
    shared = cast.shared(scenario=example("district-ward-full"))
    page = open_results(visit, cast.direction, shared)
    axe(page)
    look(page, "results")
    page.get_by_role("button", name="Aplicar en una contrapropuesta: Cumplir todos").click()
    expect(page.locator("#workbench")).to_be_visible()
    draft = Proposal.objects.get(parent=shared)
    assert draft.author == cast.direction
    assert draft.scenario["goals"]["budget"] != shared.scenario["goals"]["budget"]


def test_an_observer_simulates_and_comments_but_drafts_nothing(visit, cast, axe, look):
    terms = {"actor": cast.administration, "negotiation": cast.negotiation}
    locks.set_lock(**terms, goal="budget", level=Decimal(17_000_000), sense="at_most")
    page = open_results(visit, cast.observer, cast.shared())
    expect(page.locator("#results")).to_contain_text(
        "incumple una condición obligatoria de la Administración"
    )
    axe(page)
    look(page, "results-missed")
    page.locator(".curve-discharges [data-pick]").last.click()
    expect(page.locator("#what-if-note")).to_contain_text("de 17.000.000,00 € a")
    expect(page.locator("[data-slot=summary]")).not_to_contain_text("incumple")
    page.get_by_role("button", name="Salir de la simulación").click()
    assert Proposal.objects.count() == 1

    page.get_by_role("link", name="Comentar: Cataratas").click()
    expect(page.locator("option:checked[value='line:CATARATAS']")).to_be_attached()
