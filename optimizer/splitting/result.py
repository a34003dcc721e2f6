"""`split`, and its result as plain data."""

from decimal import Decimal
from typing import Any

from optimizer.checking import Values
from optimizer.money import exactly, to_cents
from optimizer.plan.scenario import Scenario
from optimizer.splitting.division import Claimant, divide, shortfall
from optimizer.splitting.hospital import solve_within
from optimizer.splitting.validation import clean


def split(document: object) -> dict[str, Any]:
    """Each hospital's amount and what it buys, or by how much the floors exceed the money.

    Raises InvalidScenario.
    """
    values = clean(document)
    claimants = [_claimant(hospital) for hospital in values["hospitals"]]
    with exactly():
        money = values["budget"] - values["reserve"]
        if missing := shortfall(money, claimants):
            return {"status": "infeasible", "missing": f"{missing:f}"}
        shares = divide(money, claimants)
        unallocated = money - sum(share.amount for share in shares)
    hospitals = [
        {
            "code": hospital["code"],
            "name": hospital["name"],
            "claim": f"{to_cents(claimant.claim):f}",
            "amount": f"{share.amount:f}",
            "bound": share.bound,
            "plan": hospital["scenario"] and _plan(hospital["scenario"], share.amount),
        }
        for hospital, claimant, share in zip(values["hospitals"], claimants, shares, strict=True)
    ]
    return {"status": "solved", "unallocated": f"{unallocated:f}", "hospitals": hospitals}


def _claimant(hospital: Values) -> Claimant:
    claim, floor, ceiling = hospital["claim"], hospital["floor"], hospital["ceiling"]
    if costs := hospital["costs"]:
        claim = costs.targets if claim is None else claim
        floor = max(floor, costs.least)
        ceiling = costs.most if ceiling is None else min(ceiling, costs.most)
    return Claimant(claim, hospital["importance"], floor, ceiling)


def _plan(scenario: Scenario, amount: Decimal) -> dict[str, Any]:
    result = solve_within(scenario, amount).to_dict()
    return {
        "total": result["contract"]["total"],
        "discharges": result["plan"]["discharges"],
        "max_deviation": result["plan"]["max_deviation"],
    }
