"""The rest of the region, and two ways to divide its budget. These hospitals and all figures are invented."""

import math
from decimal import Decimal
from typing import Any, NamedTuple

from negotiation.actions.negotiating import negotiations
from negotiation.actions.region import region, splits
from negotiation.defaults import NEW_DRAFT
from negotiation.demo import follow_up, story
from negotiation.demo.hospitals import example
from negotiation.demo.staff import staff
from negotiation.models import Hospital, User


class Neighbour(NamedTuple):
    code: str
    name: str
    # Against the district hospital.
    size: float
    beds: float
    # Last year's contract and this year's offer, against 20 million times its size.
    funded: float
    asks: float | None
    # Last year's activity against its contract, and the months that it has sent.
    pace: float
    months: int


NEIGHBOURS = [
    Neighbour("HVAL", "Hospital del Valle", 3.1, 1.05, 0.96, 1.0, 1.04, 12),
    Neighbour("HCOS", "Hospital de la Costa", 2.2, 0.88, 0.92, None, 1.01, 12),
    Neighbour("HRIB", "Hospital de la Vega", 1.5, 1.1, 0.98, None, 0.95, 12),
    Neighbour("HSIE", "Hospital de la Sierra", 0.7, 1.2, 0.95, None, 0.99, 3),
    Neighbour("HISL", "Hospital de la Isla", 0.4, 1.3, 0.94, None, 1.0, 12),
]
ADJUSTED_POPULATION = {
    "HUNI": 395_000,
    "HVAL": 252_000,
    "HCOS": 188_000,
    "HRIB": 108_000,
    "HCOM": 77_000,
    "HSIE": 49_000,
    "HISL": 27_000,
}
LAST_YEARS_BUDGET = Decimal(170_000_000)
BUDGET = Decimal(274_000_000)


def add_neighbours(administration: User, year: int, password: str) -> None:
    """Each has last year's contract under way. Their people cannot log in."""
    for one in NEIGHBOURS:
        name = f"{one.name} (inventado)"
        hospital = region.add_hospital(actor=administration, code=one.code, name=name)
        people = staff(administration, hospital, f"-{one.code.lower()}", one.name, password)
        parties = story.Parties(administration, *people)
        opening = {"actor": administration, "hospital": hospital, **story.PRICES}
        last_year = negotiations.open_negotiation(year=year - 1, **opening)
        story.sign(parties, story.offer_plan(parties, last_year, _scenario(one, one.funded)), password)
        follow_up.send_returns(parties, last_year, one.pace, one.months)
        if one.asks:
            story.offer_plan(
                parties, negotiations.open_negotiation(year=year, **opening), _scenario(one, one.asks)
            )


def _scenario(one: Neighbour, funded: float) -> dict[str, Any]:
    scenario: dict[str, Any] = example("district") | NEW_DRAFT | {"name": one.name}
    for line in scenario["lines"]:
        target = round(line["target"] * one.size)
        line |= {"target": target, "min": math.floor(target * 0.85), "max": math.ceil(target * 1.1)}
    for ward in scenario["wards"]:
        ward["beds"] = round(ward["beds"] * one.size * one.beds)
    for service in scenario["services"]:
        del service["weight_target"]
    return scenario | {"goals": {"budget": str(round(20_000_000 * one.size * funded))}}


def divide_the_budget(administration: User, year: int) -> None:
    region.set_regional_budget(actor=administration, year=year - 1, amount=LAST_YEARS_BUDGET)
    region.set_regional_budget(actor=administration, year=year, amount=BUDGET)
    ids = {code: str(pk) for code, pk in Hospital.objects.values_list("code", "pk")}
    common = {"budget": BUDGET, "reserve": 2_000_000, "most_fall": "0.01", "most_rise": "0.06"}
    on_last_year = {ids["HUNI"]: {"figure": 100_000_000}, ids["HISL"]: {"importance": 2}}
    by_population = {ids[code]: {"figure": people} for code, people in ADJUSTED_POPULATION.items()}
    for choices in (
        {"name": "Sobre el año anterior", "hospitals": on_last_year},
        {"name": "Por población ajustada", "measure": "own", "rate": 248, "hospitals": by_population},
    ):
        splits.create_split(actor=administration, year=year, choices=common | story.PRICES | choices)
