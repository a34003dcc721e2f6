"""A settled year. Its rules, objectives and results are invented, and are no region's."""

from decimal import Decimal
from typing import Any

from negotiation.access.follow_up.settlements import basis_of
from negotiation.actions.follow_up import quality, settlements
from negotiation.actions.negotiating import suggestions
from negotiation.actions.signing import signatures
from negotiation.demo import follow_up, story
from negotiation.models import Hospital, Negotiation, Suggestion
from negotiation.wording.rules import USUAL_OBJECTIVES

# Threshold, target and weight.
LEVELS = {
    "surgical_wait": (90, 70, 3),
    "day_surgery": (48, 56, 2),
    "readmissions": (8, 7, 2),
    "mean_stay": ("4.4", "4", 1),
}


def settle_a_year(parties: story.Parties, hospital: Hospital, year: int, password: str) -> None:
    """Later years start from its rules."""
    story.sign_a_contract(parties, hospital, year, password, _rules())
    negotiation = hospital.negotiations.get(year=year)
    follow_up.send_returns(parties, negotiation, pace=1.01)
    report_results(parties, negotiation, surgical_wait="76", day_surgery="57.2", readmissions="7.1")
    results = [
        {"code": each.code, "value": each.reported}
        for each in basis_of(parties.administration, negotiation).quality
    ]
    results[2] |= {"value": "7.3", "reason": "Se suman los reingresos en otros hospitales de la red."}
    quality.confirm_results(actor=parties.administration, negotiation=negotiation, results=results)
    refund = {
        "reason": "Refuerzo de Urgencias durante la gripe, autorizado en enero",
        "amount": Decimal(18_500),
    }
    settlement = settlements.propose_settlement(
        actor=parties.administration, negotiation=negotiation, adjustments=[refund]
    )
    for actor in parties:
        signatures.sign(
            actor=actor, agreement=settlement, terms_hash=settlement.terms_hash, password=password
        )


def report_results(parties: story.Parties, negotiation: Negotiation, **values: str) -> None:
    results = [{"code": code, "value": value} for code, value in values.items()]
    quality.report_results(actor=parties.management, negotiation=negotiation, results=results)


def suggest_softer_rules(parties: story.Parties, negotiation: Negotiation) -> None:
    suggestions.suggest(
        actor=parties.management,
        negotiation=negotiation,
        subject=Suggestion.Subject.RULES,
        changes={"groups": _rules(shortfall="0.4")["groups"]},
        reason="Cuando baja la actividad seguimos pagando la plantilla. Pedimos que se descuente el 40 %.",
    )


def _rules(shortfall: str = "0.6") -> dict[str, Any]:
    def beyond_tolerance(rate: str) -> list[dict[str, str]]:
        return [{"from": "0", "rate": "0"}, {"from": "0.01", "rate": rate}]

    inpatients = {
        "name": "Hospitalización genérica",
        "sections": ["medical", "surgical"],
        "excess": beyond_tolerance("0.35"),
        "shortfall": beyond_tolerance(shortfall),
    }
    procedures = {
        "sections": ["singular"],
        "pooled": False,
        "excess": [{"from": "0", "rate": "1"}, {"from": "0.05", "rate": "0"}],
    }
    objectives = [
        dict(zip(("name", "unit", "better"), map(str, USUAL_OBJECTIVES[code]), strict=True))
        | {"code": code, "threshold": threshold, "target": target, "weight": weight}
        for code, (threshold, target, weight) in LEVELS.items()
    ]
    return {
        "groups": [inpatients, procedures],
        "ceiling": "1.02",
        "quality": {"share": "0.015", "objectives": objectives},
    }
