"""Scenarios for the optimizer's tests."""

import json
from pathlib import Path

import optimizer

EXAMPLES = Path(optimizer.__file__).parent / "examples"
INPATIENT = ("medical", "surgical", "singular")


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8"))


def fault(name, **changes):
    """A small invented scenario on which rounding, or the standard method, goes wrong easily."""
    return json.loads((Path(__file__).parent / "faults" / f"{name}.json").read_text()) | changes


def solved(document, **options):
    return optimizer.solve(optimizer.Scenario.from_dict(document), **options).to_dict()


def line(code, target, low, high, **more):
    """A medical line of weight 1 and no stay, unless told otherwise."""
    weighed = {"mean_weight": 1, "mean_stay": 0} if more.get("kind", "medical") in INPATIENT else {}
    volumes = {"target": target, "min": low, "max": high}
    return {"code": code, "service": "S", "kind": "medical", **volumes, **weighed, **more}


def small(*lines, budget, **more):
    """One service, and a price of 1,000 € for a unit of weight."""
    return {
        "format": 1,
        "prices": {"medical": "1000", "surgical": "1000"},
        "services": [{"code": "S"}],
        "lines": list(lines),
        "goals": {"budget": str(budget)},
        "weights": {"budget": 9, "activity": 1, "service_weight": 0, "mean_weight": 0, "mean_stay": 0},
        "locks": [],
        **more,
    }


def lock(goal, priority=1, **more):
    return {"goal": goal, "priority": priority, **more}


def in_a_ward(bed_days):
    return {"wards": [{"code": "W", "beds": bed_days, "days": 1}], "services": [{"code": "S", "ward": "W"}]}


def squeezed_temple():
    """686 lines. The ten largest are locked in turn, under a locked budget that pays for only four."""
    document = example("temple-by-drg")
    largest = sorted(document["lines"], key=lambda one: -one["target"])[:10]
    document["goals"]["budget"] = "96100000"
    document["locks"] += [lock("activity", rank, of=one["code"]) for rank, one in enumerate(largest, 2)]
    return document
