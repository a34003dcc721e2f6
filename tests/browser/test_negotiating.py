"""Each kind of page of a negotiation, and what only a browser shows: the picker, swaps, a phone."""

import datetime
from decimal import Decimal

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from negotiation.actions.messages import threads
from negotiation.actions.negotiating import drafts, locks, negotiations, offers
from negotiation.models import Agreement, Comment
from tests.cast import example


def at(route, *rows):
    return reverse(route, args=[row.pk for row in rows])


@pytest.fixture
def inspect(axe, look):
    def check(page, route, *rows, query="", name=None):
        page.goto(at(route, *rows) + query, wait_until="networkidle")
        assert page.url.endswith(at(route, *rows) + query)
        axe(page)
        look(page, name or route)

    return check


@pytest.fixture
def midway(cast):
    """The hospital's second offer is on the table, and misses one of two locks."""
    talks, administration = cast.negotiation, cast.administration
    soon = timezone.localdate() + datetime.timedelta(days=9)
    negotiations.set_deadline(actor=administration, negotiation=talks, deadline=soon)
    cast.offer(scenario=example(budget=20_100_000), title="Actividad completa")
    ceiling = cast.offer(administration, example(budget=18_900_000), "Techo de gasto").proposal
    for goal, level in [("budget", 19_400_000), ("mean_stay", 2)]:
        locks.set_lock(actor=administration, negotiation=talks, goal=goal, level=Decimal(level))
    answer = drafts.counter(actor=cast.management, proposal=ceiling, title="Ajuste con cirugía protegida")
    drafts.share(actor=cast.management, draft=answer)
    offer = cast.put_on_table(answer, message="Asumimos el presupuesto, pero no esa estancia media.")
    doubt = threads.start_thread(
        actor=cast.direction,
        proposal=answer,
        text="¿Cabe, @management?",
        line=answer.scenario["lines"][0]["code"],
    )
    threads.edit_comment(
        actor=cast.direction, comment=doubt.comments.get(), text="¿Cabe en quirófano, @management?"
    )
    threads.reply(actor=cast.management, thread=doubt, text="Sí, con dos tardes más al mes.")
    threads.start_thread(
        actor=administration, proposal=answer, text="Faltan datos.", goal="mean_stay", audience="both"
    )
    threads.resolve(
        actor=cast.management,
        thread=threads.start_thread(actor=cast.observer, proposal=answer, text="Visto."),
    )
    return offer


def test_the_administrations_pages(visit, cast, midway, inspect):
    page, talks = visit(cast.administration), cast.negotiation
    first, second = talks.round.locks.all()
    for route in ("home", "negotiation_open"):
        inspect(page, route)
    for route in (
        "negotiation",
        "negotiation_conditions",
        "negotiation_deadline",
        "negotiation_prices",
        "lock_set",
    ):
        inspect(page, route, talks)
    inspect(page, "lock_order", talks, query=f"?order={second.pk},{first.pk}")
    inspect(page, "lock_lift", first)
    for route in ("proposal", "proposal_inputs", "proposal_clauses"):
        inspect(page, route, midway.proposal)
    for route in ("offer_accept", "offer_reject", "offer_waive"):
        inspect(page, route, midway)


def test_the_hospitals_pages(visit, cast, midway, inspect):
    draft, shared = cast.draft(title="Tanteo"), cast.shared(title="Plan alternativo")
    for endorser in (cast.management, cast.direction):
        offers.endorse(actor=endorser, proposal=shared)
    page = visit(cast.management)
    inspect(page, "negotiation", cast.negotiation, name="negotiation-hospital")
    for route in ("negotiation_history", "proposal_new"):
        inspect(page, route, cast.negotiation)
    for route in ("proposal_share", "proposal_discard"):
        inspect(page, route, draft)
    for route in ("proposal_offer", "proposal_unendorse"):
        inspect(page, route, shared)
    inspect(page, "offer_withdraw", midway)
    inspect(page, "proposal_comments", midway.proposal)


def test_the_first_and_the_last_day(visit, cast, inspect):
    inspect(visit(cast.superuser), "home", name="home-empty")
    page = visit(cast.management)
    inspect(page, "negotiation", cast.negotiation, name="negotiation-empty")
    cast.signed()
    inspect(page, "negotiation", cast.negotiation, name="negotiation-signed")


def test_reading_commenting_and_accepting_on_a_phone(visit, cast):
    offers.accept(actor=cast.management, offer=cast.offer(cast.administration))
    page = visit(cast.direction, phone=True)
    page.get_by_role("button", name="Menú").tap()
    page.get_by_role("link", name="Bandeja").tap()
    page.get_by_role("link", name="Responder a la oferta").tap()
    expect(page.locator("#total")).to_be_in_viewport()

    page.get_by_role("link", name="Comentarios").tap()
    page.get_by_label("Su comentario").fill("Por mí, adelante")
    page.get_by_role("button", name="Enviar el comentario").tap()
    expect(page.get_by_role("article")).to_contain_text("Por mí, adelante")
    page.get_by_role("link", name="Aceptar").tap()
    page.get_by_role("button", name="Aceptar la oferta").tap()

    expect(page.get_by_role("link", name="Ir a las firmas")).to_be_visible()
    assert Agreement.objects.exists()


def test_the_picker_follows_the_audience_and_works_by_keyboard(visit, cast, axe):
    page = visit(cast.management, at("proposal_comments", cast.offer().proposal))
    suggested = page.get_by_role("group", name="Personas a las que puede mencionar").get_by_role("button")
    box = page.get_by_label("Su comentario")

    box.press_sequentially("Hola @ad")
    expect(suggested).to_have_count(0)
    page.get_by_label("Ambas partes").check()
    expect(suggested).to_have_text(["Administration (@administration)"])
    axe(page)
    page.get_by_role("button", name="Mencionar a alguien").press("Enter")
    page.keyboard.press("Enter")
    expect(box).to_have_value("Hola @administration ")
    page.get_by_role("button", name="Enviar el comentario").press("Enter")

    expect(page.locator(".mention")).to_have_text("@Administration")
    expect(page.get_by_label("Solo el hospital")).to_be_checked()


def test_nothing_half_typed_is_lost(visit, cast, console_errors):
    thread = threads.start_thread(actor=cast.direction, proposal=cast.shared(), text="Una duda")
    page = visit(cast.management, at("thread", thread))
    reply, send = page.get_by_label("Su respuesta"), page.get_by_role("button", name="Responder")
    reply.fill("A medias @nadie")

    page.locator("#comment").get_by_label("Su comentario").fill("Otro tema")
    page.get_by_role("button", name="Enviar el comentario").click()
    expect(page.get_by_role("article")).to_have_count(2)
    send.first.click()
    expect(page.get_by_role("alert")).to_be_focused()
    expect(reply.first).to_have_value("A medias @nadie")

    Session.objects.all().delete()
    send.first.click()
    expect(page.get_by_text("Su sesión ha terminado.")).to_be_visible()
    expect(reply.first).to_have_value("A medias @nadie")
    assert Comment.objects.count() == 2
    assert all("401" in error for error in console_errors)
    console_errors.clear()


def test_an_internal_proposal_and_comment_are_secret(visit, cast, console_errors):
    reserved, offered = cast.shared(title="Escenario reservado"), cast.offer().proposal
    threads.start_thread(actor=cast.management, proposal=offered, text="Tenemos margen interno")

    for user, offer_status in [(cast.administration, 200), (cast.other_management, 404)]:
        page = visit(user)
        assert page.goto(at("proposal", reserved)).status == 404
        expect(page.get_by_role("heading", name="Página no encontrada")).to_be_visible()
        for path in (at("proposal_comments", offered), at("negotiation", cast.negotiation)):
            assert page.goto(path).status == offer_status
            assert "margen interno" not in page.content()
            assert "Escenario reservado" not in page.content()

    expect(
        visit(cast.observer, at("proposal_comments", offered)).get_by_text("margen interno")
    ).to_be_visible()
    assert all("404" in error and "/static/" not in error for error in console_errors)
    console_errors.clear()


def test_long_names_with_markup_stay_text_and_inside_the_page(visit, cast, look):
    name = "<img src=x id=planted>" + "W" * 120
    cast.hospital.name = cast.management.name = name
    cast.hospital.save()
    cast.management.save()
    scenario = example() | {"name": name}
    line = scenario["lines"][0]
    line["name"] = scenario["services"][0]["name"] = name
    first = cast.offer(cast.administration, scenario, name).proposal
    talks, level = cast.negotiation, Decimal(10**6)
    locks.set_lock(
        actor=cast.administration, negotiation=talks, goal="activity", of=line["code"], level=level
    )
    answer = drafts.counter(actor=cast.management, proposal=first, title=name)
    offer = cast.put_on_table(drafts.share(actor=cast.management, draft=answer), message=name)
    threads.start_thread(
        actor=cast.management, proposal=answer, text=name, audience="both", line=line["code"]
    )
    page = visit(cast.administration)

    for path in [
        at("home"),
        *(at(route, talks) for route in ("negotiation", "negotiation_history", "negotiation_conditions")),
        *(at(route, answer) for route in ("proposal", "proposal_inputs", "proposal_comments")),
        at("offer_waive", offer),
    ]:
        page.goto(path, wait_until="networkidle")
        assert name in page.locator("main").inner_text(), path
        assert page.locator("#planted").count() == 0, path
        look(page, "long-names")
