from decimal import Decimal

from tests.amending import amend, line_of
from tests.cast import PASSWORD
from tests.returns import signed_year


def test_todays_calls_draft_offer_and_sign_an_amendment_that_an_old_client_never_takes_for_the_contract(
    cast, api
):
    administration, management, direction = map(api, cast.signers(cast.negotiation))
    path = f"negotiations/{cast.negotiation.pk}/"
    management.get(f"{path}in-force/", expect=404)
    management.get(f"{path}consolidated-text/", expect=404)
    cast.signed()
    signed, before = management.get(path), management.get(f"{path}in-force/")
    lists = [management.get(name)["results"] for name in ("agreements/", "contracts/")]

    body = {"reason": "Lista de espera", "effective_month": 7}
    assert management.faults("post", f"{path}amendments/", body | {"effective_month": 0}) == [
        ("effective_month", "min_value")
    ]
    opened = management.post(f"{path}amendments/", body, expect=201)
    assert administration.post(f"{path}amendments/", body, expect=409)["code"] == "amendment_open"
    assert (
        administration.get(path)["amendment"] == opened == administration.get(f"amendments/{opened['id']}/")
    )
    draft = administration.post(f"{path}draft-from-contract/", {}, expect=201)
    assert (draft["amendment"], draft["total"]) == (1, before["total"])
    line_of(draft["scenario"], "CATARATAS")["target"] += 200
    proposal = f"proposals/{draft['id']}/"
    draft = administration.patch(proposal, {"version": draft["version"], "scenario": draft["scenario"]})
    assert [(line["code"], line["after"] - line["before"]) for line in draft["changes"]["lines"]] == [
        ("CATARATAS", 200)
    ]
    administration.post(f"{proposal}share/", {})
    offer = administration.post(f"{proposal}offer/", {}, expect=201)
    for caller in (management, direction):
        offer = caller.post(f"offers/{offer['id']}/accept/", {})
    agreement = management.get(f"agreements/{offer['agreement']}/")
    for caller in (administration, management, direction):
        assert [caller.get(path)[key] for key in ("state", "agreement")] == ["signed", signed["agreement"]]
        assert caller.column("negotiations/?state=signed", "id") == [signed["id"]]
        assert caller.get(f"{path}in-force/") == before
        caller.post(
            f"agreements/{agreement['id']}/sign/",
            {"terms_hash": agreement["terms_hash"], "password": PASSWORD},
        )

    after = direction.get(f"{path}in-force/")
    assert (after["amendment"], Decimal(after["total"]) - Decimal(before["total"])) == (1, 219_400)
    assert after["cases"] == before["cases"] | {"CATARATAS": before["cases"]["CATARATAS"] + 200}
    assert sum(map(Decimal, after["payments"])) == Decimal(after["total"])
    assert [management.get(name)["results"] for name in ("agreements/", "contracts/")] == lists
    assert management.column("contracts/?kind=all", "id")[::-1] == after["documents"]
    assert management.column("agreements/?kind=amendment", "id") == [agreement["id"]]
    assert management.get(path)["amendment"] is None


def test_the_other_side_turns_one_down(cast, api):
    year = signed_year(cast)
    amend(cast, year, CATARATAS=1)
    opened = api(cast.administration).post(
        f"negotiations/{year.pk}/amendments/", {"reason": "Recorte", "effective_month": 1}, expect=201
    )
    ended = api(cast.direction).post(f"amendments/{opened['id']}/abandon/", {"reason": "No"})
    assert (ended["number"], ended["state"], ended["closing_reason"]) == (2, "abandoned", "No")
    assert api(cast.observer).column("amendments/", "state") == ["abandoned", "signed"]
    assert api(cast.other_management).column("amendments/", "state") == []
