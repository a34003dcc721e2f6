import os
import re
import subprocess
import sys
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import pytest

from negotiation.models import Agreement, Negotiation
from tests.cast import EXAMPLES, PASSWORD
from tests.rules import RULES
from tests.settling import propose, ready_year, send_year, year_with_rules

MANUAL = Path(__file__).parents[3] / "docs" / "settlement.md"


def cents(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


@pytest.mark.django_db(transaction=True)
def test_the_manuals_script_runs_a_whole_year(live_server, cast, api):
    [script] = re.findall(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    tokens = " ".join(api(user).secret for user in cast.signers(cast.negotiation))
    command = [sys.executable, "-c", script, live_server.url, "2020", EXAMPLES / "district.json"]
    environment = os.environ | {"TOKENS": tokens, "PASSWORD": PASSWORD, "no_proxy": "*"}

    run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)

    assert (run.returncode, run.stderr) == (0, "")
    year, management = Negotiation.objects.get(year=2020), api(cast.management)
    documents = [(each.kind, hasattr(each, "contract")) for each in year.agreements.all()]
    assert documents == [("contract", True), ("amendment", True), ("settlement", False), ("settlement", True)]
    assert year.returns.count() == 13
    contract, amendment, _declined, signed = year.agreements.all()
    # The amendment came after the last payment, so all of it is left to the settlement.
    paid, total = contract.offer.proposal.total, amendment.offer.proposal.total
    shortfall = total - Decimal(signed.terms["result"]["done"])
    assert 0.01 < shortfall / total < 0.03
    balance = total - cents(shortfall * Decimal("0.8")) - cents(cents(total / 100) / 4) - paid
    assert run.stdout == f"Balance: {balance}\n"

    path = f"negotiations/{year.pk}/"
    assert management.get(path)["state"] == "signed"
    assert management.get(f"agreements/{signed.pk}/")["offer"] == str(amendment.offer_id)
    assert management.column(f"agreements/?negotiation={year.pk}", "id") == [str(contract.pk)]
    for call, body in [
        ("returns/", {"month": 1, "lines": [{"code": "CADERA", "cases": 1}]}),
        ("amendments/", {"reason": "Late", "effective_month": 12}),
    ]:
        assert management.post(path + call, body, expect=409)["code"] == "settled"


def test_an_amendment_voids_a_proposal_and_holds_the_next_one_up(cast, api):
    year = ready_year(cast)
    first, path = propose(cast, year), f"negotiations/{year.pk}/"

    api(cast.management).post(f"{path}amendments/", {"reason": "More", "effective_month": 12}, expect=201)

    assert Agreement.objects.get(pk=first.pk).void_reason == "An amendment was opened."
    assert api(cast.administration).post(f"{path}settlements/", {}, expect=409)["code"] == "amendment_open"


def test_the_preview_and_the_results_before_the_year_ends(cast, api):
    year = year_with_rules(cast)
    send_year(cast, year, [1, 2, 3])
    path, management = f"negotiations/{year.pk}/", api(cast.management)

    wait, *_others = management.post(f"{path}report-results/", {"results": [{"code": "wait", "value": 61}]})[
        "results"
    ]
    preview = api(cast.auditor).get(f"{path}settlement-preview/")

    assert (wait["reported"], wait["result"], wait["confirmed"]) == ("61.0000", "61.0000", False)
    assert (preview["stage"], preview["quality"]["objectives"][0]["score"]) == ("forecast", "0.7000")
    assert Decimal(preview["low"]) < Decimal(preview["balance"]) < Decimal(preview["high"])
    management.get(f"negotiations/{cast.negotiation.pk}/settlement-preview/", expect=404)
    draft = management.post(f"negotiations/{cast.negotiation.pk}/draft-from-returns/", {}, expect=201)
    assert draft["title"] == "From what was done in 2024"


def test_rules_are_suggested_taken_valued_and_copied(cast, api):
    path, administration, direction = (
        f"negotiations/{cast.negotiation.pk}/",
        api(cast.administration),
        api(cast.direction),
    )
    empty = direction.get(path)["settlement_rules"]
    assert empty == {"groups": [], "ceiling": None, "quality": {"share": "0", "objectives": []}}
    twice = {"groups": RULES["groups"][:1] * 2}
    assert administration.faults("put", f"{path}settlement-rules/", twice)[0] == (
        "groups[1].sections[0]",
        "in_two_groups",
    )
    administration.put(f"{path}settlement-rules/", {"quality": RULES["quality"]})
    body = {"subject": "rules", "reason": "Fairer", "changes": {"groups": RULES["groups"], "ceiling": "1.03"}}
    taken, left, withdrawn = (direction.post(f"{path}suggestions/", body, expect=201)["id"] for _ in range(3))

    administration.post(f"suggestions/{taken}/take/", {})
    administration.post(f"suggestions/{left}/leave/", {"answer": "Done already"})
    direction.post(f"suggestions/{withdrawn}/withdraw/")
    copy = {"targets": [str(cast.other_negotiation.pk)]}
    administration.post(f"{path}copy-rules/", copy, expect=204)

    assert direction.column("suggestions/", "state") == ["withdrawn", "left", "taken"]
    assert api(cast.other_management).column("suggestions/", "state") == []
    proposal = cast.shared()
    assert direction.get(f"proposals/{proposal.pk}/")["settlement_rules"] == RULES
    outcomes = direction.get(f"proposals/{proposal.pk}/rules-worth/")["outcomes"]
    assert Decimal(outcomes[-1]["balance"]) == -cents(proposal.total / 50)
    assert (
        administration.get(f"negotiations/{cast.other_negotiation.pk}/")["settlement_rules"]["ceiling"]
        == "1.03"
    )
