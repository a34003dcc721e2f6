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


def locked_temple(*locks, beds=677, **goals):
    """686 lines under a locked ceiling on the budget, and then these locks, one priority after another."""
    document = example("temple-by-drg")
    document["goals"] |= goals
    document["wards"][0]["beds"] = beds
    document["locks"] += [one | {"priority": rank} for rank, one in enumerate(locks, 2)]
    return document


def largest_lines_locked(count):
    largest = sorted(example("temple-by-drg")["lines"], key=lambda one: -one["target"])[:count]
    return [lock("activity", of=one["code"]) for one in largest]


def squeezed_temple():
    """The ten largest lines are locked, under a budget that pays for only four."""
    return locked_temple(*largest_lines_locked(10), budget="96100000")
