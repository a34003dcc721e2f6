import uuid
from decimal import Decimal

import pytest

from negotiation import access
from negotiation.actions.negotiating import drafts, locks, negotiations
from negotiation.errors import Conflict, Invalid
from negotiation.models import Event, Proposal
from tests.cast import example, refused


def save(actor, draft, scenario=None, **fields):
    return drafts.save_draft(actor=actor, draft=draft, version=draft.version, scenario=scenario, **fields)


def test_a_draft_is_solved_and_priced(cast):
    draft = cast.draft()
    assert draft.total == Decimal(draft.result["contract"]["total"])
    assert 19_140_000 < draft.total <= 19_152_420


def test_an_invalid_scenario_names_each_faulty_field_and_stores_nothing(cast):
    scenario = example()
    scenario["lines"][2]["target"] = -1
    scenario["wards"][0]["beds"] = "many"
    with pytest.raises(Invalid) as raised:
        cast.draft(scenario=scenario)
    assert {problem.path for problem in raised.value.problems} == {"lines[2].target", "wards[0].beds"}
    assert not Proposal.objects.exists()


@pytest.mark.parametrize("title", ["", "  ", "x" * 201, "a\x00b", "a\ud800b"])
def test_a_title_that_cannot_be_stored_is_refused(cast, title):
    with refused("title"):
        cast.draft(title=title)


def test_an_infeasible_draft_is_kept_but_cannot_be_shared(cast):
    draft = cast.draft(scenario=example("district-infeasible"))
    assert draft.total is None
    with pytest.raises(Conflict, match=r"Planta 1.*12,717.*10,950"):
        drafts.share(actor=cast.management, draft=draft)


def test_the_administrations_prices_replace_the_files(cast):
    prices = {
        "medical_price": Decimal(1900),
        "surgical_price": Decimal(2460),
        "line_prices": {"PARTO": Decimal("1800.50")},
    }
    negotiations.set_prices(actor=cast.administration, negotiation=cast.negotiation, **prices)
    rows = cast.draft().result["contract"]["rows"]
    assert [Decimal(row["price"]) for row in rows] == [9460, 1097, Decimal("1800.50"), 1900, 2460]
    told = drafts.overridden(actor=cast.management, negotiation=cast.negotiation, scenario=example())
    assert [problem.path for problem in told] == ["prices.medical", "lines[16].price"]


def test_own_locks_rank_below_the_administrations(cast):
    cast.lock("mean_stay", 4)
    cast.lock("budget", 18_300_000)
    draft = cast.draft(scenario=example("district-activity-first"))
    ranked = [(lock["goal"], lock["priority"]) for lock in draft.scenario["locks"]]
    assert ranked == [("mean_stay", 1), ("budget", 2), ("activity", 3)]
    assert draft.own_locks == [{"goal": "activity", "of": "MIR-M", "priority": 3, "sense": "exactly"}]
    assert draft.total <= 18_300_000


def test_an_edit_can_neither_move_nor_drop_an_inherited_lock(cast):
    cast.lock()
    draft = cast.draft()
    with refused("goals.budget"):
        save(cast.management, draft, example(budget=20_000_000))
    assert (
        save(cast.management, draft, draft.scenario | {"locks": []}).scenario["locks"]
        == draft.scenario["locks"]
    )


def test_a_locked_line_cannot_be_left_out(cast):
    cast.offer()
    cast.lock("activity", 88, "exactly", of="CADERA")
    scenario = example()
    scenario["lines"] = [line for line in scenario["lines"] if line["code"] != "CADERA"]
    with refused("lines"):
        cast.draft(scenario=scenario)
    assert cast.draft().result["plan"]["cases"]["CADERA"] == 88


def test_redoing_drops_a_lifted_lock_and_takes_a_new_one(cast):
    budget = cast.lock()
    shared = cast.shared()
    locks.lift_lock(actor=cast.administration, lock=budget)
    cast.lock("mean_stay", 4)
    redone = drafts.redo(actor=cast.direction, proposal=shared)
    assert [lock["goal"] for lock in redone.scenario["locks"]] == ["mean_stay"]
    assert (redone.parent, redone.is_draft, redone.is_outdated) == (shared, True, False)


def test_an_outdated_draft_is_redone_in_place_before_it_is_shared(cast):
    draft = cast.draft()
    cast.lock()
    with refused("outdated"):
        drafts.share(actor=cast.management, draft=draft)
    redone = drafts.redo(actor=cast.management, proposal=draft)
    assert redone.pk == draft.pk
    assert drafts.share(actor=cast.management, draft=redone).total <= 19_000_000


def test_an_edit_on_an_older_version_is_refused_and_a_resent_one_is_not(cast):
    draft = cast.draft()
    assert save(cast.management, draft, example(budget=19_500_000)).version == 2
    assert save(cast.management, draft, example(budget=19_500_000)).version == 2
    with refused("stale"):
        save(cast.management, draft, example(budget=19_600_000))
    with refused("stale"):
        drafts.share(actor=cast.management, draft=draft, version=1)


def test_a_shared_proposal_is_neither_edited_nor_discarded(cast):
    shared = cast.shared()
    with refused("not_a_draft"):
        save(cast.management, shared, title="Other")
    with refused("not_a_draft"):
        drafts.discard(actor=cast.management, draft=shared)


def test_a_discarded_draft_is_gone_but_its_history_stays_with_its_role(cast):
    drafts.discard(actor=cast.management, draft=cast.draft())
    assert not Proposal.objects.exists()
    assert access.events(cast.management).first().kind == "draft_discarded"
    assert access.events(cast.direction).first().kind == "negotiation_opened"


def test_a_double_click_makes_one_draft_and_shares_it_once(cast):
    fields = {"negotiation": cast.negotiation, "title": "Plan", "scenario": example(), "key": uuid.uuid4()}
    first, second = (drafts.create_draft(actor=cast.management, **fields) for _ in range(2))
    for draft in (first, second):
        drafts.share(actor=cast.management, draft=draft)
    assert Proposal.objects.count() == Event.objects.filter(kind="shared").count() == 1
    assert drafts.create_draft(actor=cast.administration, **fields).pk != first.pk


def test_a_suggested_title_never_quotes_an_internal_one(cast):
    assert "Reserve" not in drafts.counter(actor=cast.direction, proposal=cast.shared(title="Reserve")).title


def test_the_middle_ground_lies_between_and_obeys_the_locks(cast):
    ends = {
        "first": cast.shared(scenario=example(budget=19_000_000)),
        "second": cast.draft(scenario=example(budget=20_000_000)),
    }
    assert (
        drafts.middle_ground(actor=cast.management, fraction=0.25, **ends).scenario["goals"]["budget"]
        == "19250000"
    )
    cast.lock(level=19_100_000)
    assert drafts.middle_ground(actor=cast.management, **ends).total <= 19_100_000


def test_next_year_starts_from_this_years_contract(cast):
    cast.lock()
    contracted = cast.signed().offer.proposal
    following = negotiations.open_negotiation(actor=cast.administration, hospital=cast.hospital, year=2028)
    draft = drafts.draft_from_contract(actor=cast.direction, negotiation=following)
    assert following.round.medical_price == 1830
    assert {line["code"]: line["target"] for line in draft.scenario["lines"]} == contracted.result["plan"][
        "cases"
    ]
    assert (Decimal(draft.scenario["goals"]["budget"]), draft.scenario["locks"]) == (contracted.total, [])
    weighted = {goal: weight for goal, weight in draft.scenario["weights"].items() if weight}
    assert (draft.scenario["method"], weighted) == ("fair", {"budget": 0.6, "activity": 0.4})


def test_observers_and_outsiders_cannot_draft(cast):
    for actor, code in [
        (cast.observer, "forbidden"),
        (cast.other_management, "not_found"),
        (cast.superuser, "not_found"),
    ]:
        with refused(code):
            cast.draft(actor)
