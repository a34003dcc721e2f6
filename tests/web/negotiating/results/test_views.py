import json
import uuid
from decimal import Decimal

import pytest
from django.urls import reverse
from lxml import html

import optimizer
from negotiation.actions.negotiating import drafts, locks
from negotiation.models import Proposal
from tests.cast import example

PARTS = ["results_lines", "results_curve", "results_answers", "results_why", "results_what_if"]
PARTS += ["results_weights", "results_ceiling", "results_switch"]
MORE = json.dumps([{"field": "budget", "of": None, "to": "19352420"}])


def get(client, name, proposal, **query):
    return client.get(reverse(name, args=[proposal.pk]), query, headers={"accept-language": "en"})


def actions(client, proposal, **query):
    part = html.fromstring(get(client, "results_curve", proposal, **query).json()["html"])
    return set(part.xpath("//@data-action"))


def test_a_cached_analysis_is_still_only_for_those_who_see_the_proposal(client, cast):
    shared = cast.shared()
    for user, status in [(cast.observer, 200), (cast.administration, 404), (cast.other_management, 404)]:
        client.force_login(user)
        assert {get(client, name, shared, changes=MORE).status_code for name in PARTS} == {status}


def test_an_analysis_is_worked_out_once_per_scenario(client, cast, monkeypatch):
    budgets, real = [], optimizer.trade_off_curve

    def trade_off_curve(scenario):
        budgets.append(scenario.goals.budget)
        return real(scenario)

    monkeypatch.setattr(optimizer, "trade_off_curve", trade_off_curve)
    client.force_login(cast.management)
    for proposal in (cast.draft(), cast.shared(), cast.draft(scenario=example(budget=19_000_000))):
        get(client, "results_curve", proposal)
    assert budgets == [19_152_420, 19_000_000]


def test_buttons_offer_only_what_the_reader_may_do(client, cast):
    draft, shared = cast.draft(), cast.shared()
    client.force_login(cast.observer)
    assert actions(client, shared) == {"try"}
    client.force_login(cast.management)
    assert (actions(client, shared), actions(client, draft, editing="")) == ({"counter"}, {"apply"})
    locks.set_lock(
        actor=cast.administration, negotiation=cast.negotiation, goal="budget", level=Decimal(19_000_000)
    )
    assert actions(client, shared) == actions(client, draft, editing="") == {"try"}


def test_an_offer_does_not_tell_how_often_it_was_edited(client, cast):
    draft = drafts.save_draft(actor=cast.management, draft=cast.draft(), version=1, title="Edited")
    cast.put_on_table(drafts.share(actor=cast.management, draft=draft))
    client.force_login(cast.administration)
    assert {get(client, name, draft, changes=MORE).json()["version"] for name in PARTS} == {0}


def test_a_simulation_stores_nothing(client, cast):
    draft = cast.draft()
    client.force_login(cast.management)
    answer = get(client, "results_what_if", draft, changes=MORE).json()
    expected = optimizer.solve(optimizer.Scenario.from_dict(example(budget=19_352_420))).to_dict()
    assert {code: cases for code, cases, *_ in answer["lines"]} == expected["plan"]["cases"]
    assert Proposal.objects.get().result == draft.result


def test_each_remedy_of_an_infeasible_draft_can_be_simulated_and_gives_a_plan(client, cast):
    draft = cast.draft(scenario=example("district-infeasible"))
    client.force_login(cast.management)
    remedies = html.fromstring(get(client, "results_answers", draft).json()["html"]).xpath("//@data-changes")
    assert len(remedies) == len(draft.result["remedies"]) > 1
    assert all(get(client, "results_what_if", draft, changes=one).json()["solved"] for one in remedies)


def test_applying_an_answer_twice_makes_one_counter_proposal(client, cast):
    shared = cast.shared()
    address, form = reverse("results_counter", args=[shared.pk]), {"changes": MORE, "key": uuid.uuid4()}
    client.force_login(cast.observer)
    assert client.post(address, form).status_code == 403
    client.force_login(cast.direction)
    places = {client.post(address, form).url for _ in range(2)}
    draft = Proposal.objects.get(parent=shared)
    assert places == {reverse("workbench", args=[draft.pk])}
    assert draft.scenario["goals"]["budget"] == "19352420"


@pytest.mark.parametrize(
    "changes",
    [
        "",
        "7",
        '[{"field": "method", "of": null, "to": ["fair"]}]',
        '[{"field": "locks", "of": null, "to": [7]}]',
        '[{"field": "weights", "of": null}]',
        '"text"',
        '[{"field": [], "of": null, "to": 1}]',
        '[{"field": "beds", "of": "nowhere", "to": 1}]',
        '[{"field": "budget", "of": null, "to": NaN}]',
        '[{"field": "budget", "of": null, "to": "\\u0000"}]',
        '[{"field": "min", "of": "PARTO", "to": 1e300}]',
    ],
)
def test_a_change_that_does_not_fit_is_refused(client, cast, changes):
    shared = cast.shared()
    client.force_login(cast.management)
    assert get(client, "results_what_if", shared, changes=changes).json()["outcome"] == "faulty"
    assert client.post(reverse("results_counter", args=[shared.pk]), {"changes": changes}).status_code == 400
    assert Proposal.objects.count() == 1
