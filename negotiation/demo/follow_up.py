"""A year under way. Its activity is invented: the contract's, with seasons, a drift and chance."""

import math
import random
from decimal import Decimal
from typing import Any

from negotiation.access.follow_up.years import get_in_force
from negotiation.actions.follow_up.returns import send_return
from negotiation.actions.messages import threads
from negotiation.demo.story import Parties
from negotiation.follow_up.agreed import Agreed, Line
from negotiation.follow_up.figures import MONTHS, months_over
from negotiation.models import Audience, Kind, Negotiation

# Each month against the mean: medicine peaks in winter, and theatres slow down in summer.
MEDICAL_SEASON = (1.14, 1.03, 1.06, 0.99, 1.0, 0.95, 0.93, 0.88, 0.92, 1.01, 1.02, 1.07)
OTHER_SEASON = (1.0, 1.03, 1.1, 1.0, 1.08, 1.03, 0.94, 0.76, 0.97, 1.08, 1.07, 0.94)
# Against the contract, by line or else by kind.
PACE = {"MIR-M": 1.05, "TRA-Q": 0.86, "CIR-Q": 0.93, "CADERA": 0.8, Kind.SURGICAL.value: 0.97}


def send_returns(parties: Parties, negotiation: Negotiation, pace: float = 1, months: int = 12) -> None:
    """Of the months that have ended. The latest of a year under way is not all coded yet."""
    agreed = Agreed(get_in_force(parties.management, negotiation).proposal)
    last = min(months_over(negotiation.year), months)
    for month in MONTHS[:last]:
        lines, uncoded = _month(agreed, negotiation, month, pace), []
        if month == last < len(MONTHS):
            largest = max(agreed.lines.values(), key=lambda line: line.planned.weight)
            row = next(row for row in lines if row["code"] == largest.code)
            late = row["cases"] // 6
            row |= _figures(largest, row["cases"] - late, 1)
            uncoded = [{"service": largest.service, "cases": late, "stays": round(late * largest.mean_stay)}]
        send_return(
            actor=parties.management, negotiation=negotiation, month=month, lines=lines, uncoded=uncoded
        )


def question_and_correct(parties: Parties, negotiation: Negotiation, month: int = 3) -> None:
    proposal = get_in_force(parties.management, negotiation).proposal
    agreed = Agreed(proposal)
    thread = threads.start_thread(
        actor=parties.administration,
        proposal=proposal,
        month=month,
        line="TRA-Q",
        audience=Audience.BOTH,
        text="La cirugía de Traumatología va por debajo de lo pactado. ¿Falta actividad por registrar?",
    )
    lines = _month(agreed, negotiation, month, 1)
    row = next(row for row in lines if row["code"] == "TRA-Q")
    row |= _figures(agreed.lines["TRA-Q"], row["cases"] + 4, 1)
    note = "Se añaden cuatro intervenciones de Traumatología registradas con retraso."
    send_return(actor=parties.management, negotiation=negotiation, month=month, lines=lines, note=note)
    text = "Faltaban cuatro altas, que ya están en el envío. El resto se debe a un quirófano en obras."
    threads.reply(actor=parties.direction, thread=thread, text=text)


def _month(agreed: Agreed, negotiation: Negotiation, month: int, pace: float) -> list[dict[str, Any]]:
    lines = []
    for line in agreed.lines.values():
        chance = random.Random(f"{negotiation.hospital.code} {negotiation.year} {month} {line.code}")
        season = (MEDICAL_SEASON if line.kind == Kind.MEDICAL else OTHER_SEASON)[month - 1]
        usual = line.cases / 12 * season * pace * PACE.get(line.code, PACE.get(line.kind, 1))
        cases = max(round(chance.gauss(usual, math.sqrt(usual) / 2)), 0)
        lines.append({"code": line.code, **_figures(line, cases, chance.gauss(1.005, 0.02))})
    return lines


def _figures(line: Line, cases: int, heavier: float) -> dict[str, Any]:
    mean = cases * Decimal(heavier)
    return {
        "cases": cases,
        "weight": round(mean * line.mean_weight, 2),
        "stays": round(mean * line.mean_stay),
    }
