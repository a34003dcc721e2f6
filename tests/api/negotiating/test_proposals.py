import uuid
from decimal import Decimal

import pytest

from negotiation.actions.negotiating import drafts, locks
from negotiation.models import Proposal
from tests.cast import example


def test_a_draft_is_edited_on_its_version_and_discarded(cast, api):
    management, path = api(cast.management), f"proposals/{cast.draft().pk}/"

    edited = management.patch(path, {"version": 1, "scenario": example(budget=18_500_000)})

    assert (edited["version"], edited["moves"]) == (2, ["discard", "duplicate", "edit", "share"])
    assert Decimal(edited["total"]) == Proposal.objects.get().total < 18_600_000
    assert management.patch(path, {"version": 1, "title": "Mine"}, expect=409)["code"] == "stale"
    assert management.post(f"{path}share/", {"version": 1}, expect=409)["code"] == "stale"
    management.delete(path)
    management.get(path, expect=404)


def test_faults_in_a_scenario_are_named_by_their_path_in_the_request(cast, api):
    path, faulty, dearer = f"proposals/{cast.draft().pk}/", example() | {"extra": 1}, example()
    faulty["lines"][0]["min"] = 9999
    dearer["prices"]["surgical"] = "9999"

    def faults(scenario):
        return api(cast.management).faults("patch", path, {"version": 1, "scenario": scenario})

    assert faults(faulty) == [("scenario.extra", "unknown_key"), ("scenario.lines[0].min", "min_above_max")]
    assert faults(dearer) == [("scenario.prices.surgical", "set_by_administration")]
    assert faults([]) == [("scenario", "not_a_scenario")]


def test_a_hospital_endorses_previews_and_offers(cast, api):
    management, direction, path = api(cast.management), api(cast.direction), f"proposals/{cast.draft().pk}/"
    management.post(f"{path}share/")
    management.post(f"{path}endorse/")
    direction.post(f"{path}endorse/")

    assert direction.post(f"{path}unendorse/")["missing_endorsements"] == ["medical_direction"]
    assert management.post(f"{path}offer/", expect=409)["code"] == "not_endorsed"

    direction.post(f"{path}endorse/")
    preview = management.get(f"{path}preview/")
    offer = management.post(f"{path}offer/", {"message": "Ours"}, expect=201)

    assert (offer["number"], offer["message"], offer["state"]) == (1, "Ours", "open")
    assert preview.items() <= api(cast.administration).get(path).items()


def test_the_other_side_learns_nothing_of_how_an_offer_came_about(cast, api):
    first = cast.offer(cast.administration)
    internal = drafts.share(
        actor=cast.direction, draft=drafts.counter(actor=cast.direction, proposal=first.proposal)
    )
    answer = drafts.counter(actor=cast.direction, proposal=internal)
    answer = drafts.save_draft(actor=cast.direction, draft=answer, version=1, title="Final")
    offer = cast.put_on_table(drafts.share(actor=cast.direction, draft=answer))
    administration, path = api(cast.administration), f"proposals/{answer.pk}/"

    ours, theirs = api(cast.observer).get(path), administration.get(path)

    assert (ours["parent"], ours["author"]["username"], ours["version"]) == (str(internal.pk), "direction", 2)
    assert {key: value for key, value in theirs.items() if value != ours[key] and key != "moves"} == {
        "parent": str(first.proposal_id),
        "date": administration.get(f"offers/{offer.pk}/")["created_at"],
        "author": None,
        "role": None,
        "version": None,
        "endorsements": [],
    }
    assert administration.get("proposals/?side=hospital")["count"] == 1
    assert administration.get(f"history/?proposal={internal.pk}")["count"] == 0
    administration.get(f"comparison/?proposal={answer.pk}&proposal={internal.pk}", expect=404)
    administration.post(f"{path}middle-ground/", {"second": internal.pk}, expect=404)


def test_filters_treat_a_secret_id_as_one_that_does_not_exist(cast, api):
    cast.offer(negotiation=cast.other_negotiation)
    management = api(cast.management)

    for rows in ("proposals", "offers", "threads", "history", "agreements", "contracts"):
        secret = management.get(f"{rows}/?negotiation={cast.other_negotiation.pk}")
        assert secret == management.get(f"{rows}/?negotiation={uuid.uuid4()}")
        assert secret["results"] == []


def test_drafts_are_made_from_other_proposals(cast, api):
    low, high = (cast.shared(scenario=example(budget=budget)) for budget in (18_400_000, 19_000_000))
    direction = api(cast.direction)

    counter = direction.post(f"proposals/{low.pk}/counter/", {"scenario": example(budget=1)}, expect=201)
    copy = direction.post(f"proposals/{low.pk}/duplicate/", {"title": "Again"}, expect=201)
    between = direction.post(
        f"proposals/{low.pk}/middle-ground/", {"second": high.pk, "fraction": 0.25}, expect=201
    )
    locks.set_lock(
        actor=cast.administration, negotiation=cast.negotiation, goal="budget", level=Decimal(18_800_000)
    )
    redone = direction.post(f"proposals/{low.pk}/redo/")

    budgets = [draft["scenario"]["goals"]["budget"] for draft in (counter, copy, between, redone)]
    assert budgets == ["1", "18400000", "18550000", "18800000"]
    assert (counter["parent"], copy["parent"], copy["title"]) == (str(low.pk), None, "Again")
    assert direction.column("proposals/?state=draft", "outdated") == [False, True, True, True]


def test_a_call_sent_again_with_its_key_creates_nothing(cast, api):
    path = f"proposals/{cast.shared().pk}/"

    def send(actor, move, key):
        return api(actor).post(f"{path}{move}/", headers={"Idempotency-Key": key}, expect=201)["id"]

    first = send(cast.management, "counter", "1")

    assert send(cast.management, "counter", "1") == first
    send(cast.management, "counter", "2")
    send(cast.management, "duplicate", "1")
    send(cast.direction, "counter", "1")
    assert Proposal.objects.filter(state="draft").count() == 4
    assert api(cast.management).faults("post", f"{path}counter/", headers={"Idempotency-Key": "k" * 256}) == [
        ("Idempotency-Key", "too_long")
    ]


def test_a_comparison_lists_what_differs(cast, api):
    first, second = cast.draft(), cast.draft(scenario=example(budget="18500000.50"))

    comparison = api(cast.management).get(f"comparison/?proposal={first.pk}&proposal={second.pk}")

    assert [(row["field"], row["values"]) for row in comparison["inputs"]] == [
        ("budget", ["19152420", "18500000.50"])
    ]
    assert comparison["figures"]["total"] == [str(first.total), str(second.total)]


@pytest.mark.parametrize(("name", "status"), [("district", "solved"), ("district-infeasible", "infeasible")])
def test_solving_stores_nothing(cast, api, name, status):
    solution = api(cast.observer).post("solve/", {"scenario": example(name)})

    assert solution["result"]["status"] == status
    assert "curve" not in solution["result"]
    assert not Proposal.objects.exists()


def test_solving_can_explain(cast, api):
    result = api(cast.observer).post("solve/", {"scenario": example(), "explain": True})["result"]

    assert result["why"]["limits"][0]["kind"] == "budget"
    assert sum(point["current"] for point in result["curve"]["points"]) == 1
