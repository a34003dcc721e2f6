"""A hospital's own tables, filled from an example scenario."""

from decimal import Decimal
from importlib import resources
from typing import Any

import optimizer
from negotiation.actions.hospitals.hospital_data import Item, add_item
from negotiation.models import Hospital, Kind, PastActivity, Procedure, Service, User, Ward

# The examples' targets are taken to lie this much above last year's activity.
GROWTH = Decimal("1.02")


def example(name: str) -> dict[str, Any]:
    data = (resources.files(optimizer) / "examples" / f"{name}.json").read_bytes()
    scenario = optimizer.Scenario.from_dict(optimizer.parse_json(data)).to_dict()
    for ward in scenario["wards"]:
        # The examples name a ward by its floor, and the pages call it a unit.
        ward["name"] = ward["name"].replace("Planta", "Unidad")
    return scenario


def keep_data(actor: User, hospital: Hospital, scenario: dict[str, Any], year: int) -> None:
    def add(model: type[Item], source: dict[str, Any], **values: Any) -> Item:
        values |= {"code": source["code"], "name": source["name"]}
        return add_item(actor=actor, hospital=hospital, model=model, values=values)

    wards = {
        ward["code"]: add(Ward, ward, beds=ward["beds"], max_occupancy=Decimal(str(ward["max_occupancy"])))
        for ward in scenario["wards"]
    }
    services = {
        service["code"]: add(Service, service, ward=wards.get(service["ward"]))
        for service in scenario["services"]
    }
    for line in scenario["lines"]:
        service, cases = services[line["service"]], round(line["target"] / GROWTH)
        if line["kind"] == Kind.SINGULAR:
            add(
                Procedure,
                line | {"name": line["name"] or line["code"]},
                service=service,
                drgs=line["drgs"],
                price=Decimal(line["price"]),
            )
        weight, stays = (cases * Decimal(str(line[mean])) for mean in ("mean_weight", "mean_stay"))
        add(
            PastActivity,
            line,
            year=year,
            service=service,
            kind=line["kind"],
            cases=cases,
            weight=weight,
            stays=stays,
        )
