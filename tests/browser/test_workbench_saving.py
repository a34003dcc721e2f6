"""Nothing typed is lost, and nothing saved is overwritten, whatever the network or a colleague does."""

from decimal import Decimal

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from negotiation.actions.negotiating import drafts, locks
from negotiation.models import Role
from tests.browser.bench import SAVE, Bench
from tests.cast import PASSWORD, example, person


@pytest.fixture
def bench(visit, cast):
    return Bench(visit, cast.draft())


@pytest.fixture
def colleague(cast):
    return person("colleague", Role.MANAGEMENT, cast.hospital)


def hold(page, url):
    """Requests to `url` wait in the list until the test lets them go."""
    held = []
    page.route(url, lambda route: held.append(route))
    return held


def wait_for(page, held, count):
    for _ in range(600):
        if len(held) >= count:
            return held[count - 1]
        page.wait_for_timeout(50)
    raise AssertionError(f"Only {len(held)} requests were made")


def forget_failed_requests(console_errors):
    assert console_errors
    assert all("Failed to load resource" in error for error in console_errors)
    console_errors.clear()


def log_in(page, user):
    page.locator("[name=username]").fill(user.username)
    page.locator("[name=password]").fill(PASSWORD)
    page.locator("[name=password]").press("Enter")


def test_a_slow_answer_never_replaces_a_newer_one(bench):
    held = hold(bench.page, SAVE)
    for budget in ("18.500.000", "18.700.000", "19,5 M"):
        bench.type(bench.budget, budget)
    slow = wait_for(bench.page, held, 1)
    assert len(held) == 1
    slow.continue_()
    newer = wait_for(bench.page, held, 2)
    bench.expect_state("saving")
    expect(bench.budget).to_have_value("19.500.000")
    newer.continue_()
    draft = bench.saved()
    assert (draft.scenario["goals"]["budget"], draft.version, len(held)) == ("19500000", 3, 2)


def test_an_analysis_that_arrives_after_a_newer_plan_is_dropped_and_holds_up_no_edit(bench):
    answers = bench.page.locator("[data-part=answers]")
    expect(answers).to_contain_text("más.")
    held = hold(bench.page, "**/results/answers/*")
    bench.type(bench.budget, "18.500.000")
    late = wait_for(bench.page, held, 1)
    about_the_old_plan = late.fetch()
    bench.type(bench.budget, "21.000.000")
    assert bench.saved().version == 3
    late.fulfill(response=about_the_old_plan)
    fresh = wait_for(bench.page, held, 2)
    expect(answers).to_have_attribute("aria-busy", "true")
    fresh.continue_()
    expect(answers).to_contain_text("menos.")


def test_a_lost_connection_loses_nothing(bench, console_errors, axe):
    bench.page.context.set_offline(True)
    bench.type(bench.cell("PARTO"), "700")
    bench.expect_state("offline")
    bench.type(bench.cell("CADERA"), "95")
    expect(bench.page.locator("#stale-note")).to_be_visible()
    axe(bench.page)
    bench.page.context.set_offline(False)
    targets = bench.saved_lines("target")
    assert (targets["PARTO"], targets["CADERA"]) == (700, 95)
    assert bench.page.evaluate("localStorage.length") == 0
    forget_failed_requests(console_errors)


@pytest.mark.parametrize("reloaded", [False, True])
def test_a_save_whose_answer_was_lost_is_no_conflict(bench, console_errors, reloaded):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    bench.page.route(SAVE, lose_the_answer)
    bench.type(bench.cell("PARTO"), "700")
    bench.expect_state("offline")
    assert bench.stored().version == 2
    bench.type(bench.cell("PARTO"), "665")
    bench.type(bench.cell("CADERA"), "95")
    if reloaded:
        bench.reload()
    bench.page.unroute_all(behavior="wait")
    targets = bench.saved_lines("target")
    assert (targets["PARTO"], targets["CADERA"]) == (665, 95)
    forget_failed_requests(console_errors)


def test_an_ended_session_keeps_what_was_typed_for_that_person_alone(bench, cast, colleague, console_errors):
    page = bench.page
    Session.objects.all().delete()
    bench.type(page.get_by_label("Título del borrador"), "Margen secreto")
    bench.expect_state("ended")
    bench.troubles.get_by_role("link").click()
    assert "Margen" not in page.evaluate("JSON.stringify([localStorage, sessionStorage])")

    log_in(page, colleague)
    bench.wait_until_ready()
    expect(page.get_by_label("Título del borrador")).to_have_value("Plan")
    assert bench.saved().version == 1

    Session.objects.all().delete()
    page.reload()
    log_in(page, cast.management)
    expect(bench.toast).to_contain_text("recuperado")
    assert bench.saved().title == "Margen secreto"
    forget_failed_requests(console_errors)


def test_two_people_on_one_draft_choose_before_anything_is_overwritten(bench, visit, colleague, axe, look):
    other = Bench(visit, bench.stored(), colleague)
    other.row("MIR-M").locator(".edit-line").click()
    other.button("Quitar la línea").click()
    other.type(other.cell("CADERA"), "91")
    other.type(other.cell("PARTO"), "650")
    theirs = other.saved()

    bench.type(bench.cell("PARTO"), "700")
    bench.expect_state("conflict")
    bench.type(bench.cell("CATARATAS"), "1.000")
    expect(bench.troubles).to_contain_text("Colleague")
    expect(bench.page.locator("#clashes li")).to_have_text(
        ["Parto, objetivo: se guardó 650 y usted tiene 700"]
    )
    axe(bench.page)
    look(bench.page, "workbench-conflict")
    bench.reload()
    bench.expect_state("conflict")
    assert bench.stored().version == theirs.version

    bench.button("Añadir mis cambios a esa versión").click()
    targets = bench.saved_lines("target")
    assert [targets.get(code) for code in ("MIR-M", "CADERA", "PARTO", "CATARATAS")] == [None, 91, 700, 1000]

    other.type(other.cell("CADERA"), "99")
    other.button("Descartar mis cambios y ver esa versión").click()
    expect(other.cell("PARTO")).to_have_value("700")
    assert other.saved_lines("target") == targets


def test_a_lock_set_meanwhile_reaches_the_page_with_the_next_edit(bench, cast):
    locks.set_lock(
        actor=cast.administration, negotiation=cast.negotiation, goal="budget", level=Decimal(19_000_000)
    )
    bench.type(bench.cell("PARTO"), "700")
    expect(bench.page.get_by_text("ya sigue los precios y las condiciones obligatorias")).to_be_visible()
    expect(bench.budget).to_have_value("19.000.000")
    assert bench.saved_lines("target")["PARTO"] == 700


def test_sharing_takes_what_is_on_screen_even_if_half_typed(bench):
    bench.cell("PARTO").fill("700")
    bench.page.get_by_role("link", name="Compartir").click()
    bench.page.locator("main .button.primary:not(#share)").click()
    expect(bench.page.locator("#results")).to_be_visible()
    shared = bench.stored()
    assert (shared.is_draft, shared.scenario["lines"][-1]["target"]) == (False, 700)


def test_a_draft_shared_meanwhile_says_so_and_keeps_the_typing_on_screen(bench, colleague):
    drafts.share(actor=colleague, draft=bench.stored())
    bench.type(bench.cell("PARTO"), "700")
    bench.expect_state("refused")
    expect(bench.troubles).to_contain_text("contrapropuesta")
    expect(bench.cell("PARTO")).to_have_value("700")
    assert bench.stored().scenario["lines"][-1]["target"] == example()["lines"][-1]["target"]
