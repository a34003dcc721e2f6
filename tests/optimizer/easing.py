"""Checks each stated reason by taking it away and solving again.

To try many seeds: python -m tests.optimizer.easing 500
"""

import sys
from collections import Counter
from copy import deepcopy
from functools import cache

from optimizer import Scenario
from optimizer.plan.model import Model
from optimizer.plan.solution import checked_stages
from tests.optimizer.generated import as_a_new_draft, awkward_scenario, fair_scenario
from tests.optimizer.scenarios import solved

MOVED = 1e-6


def eased(document, causes):
    """The document without these causes: (kind, ward or resource) or (goal, line or service)."""
    document = deepcopy(document)
    for kind, member in causes:
        document["locks"] = [
            lock for lock in document["locks"] if (lock["goal"], lock.get("of")) != (kind, member)
        ]
        if kind == "ward":
            _entry(document, "wards", member)["beds"] = 10**9
        elif kind == "resource":
            _entry(document, "resources", member)["available"] = 10**12
        elif kind in ("min", "max"):
            line = _entry(document, "lines", member)
            line[kind] = line["target"]
        elif kind == "service_weight":
            _entry(document, "services", member)["weight_target"] = 0
        elif kind == "budget":
            document["goals"]["budget"], document["weights"]["budget"] = "1000000000000", 0
        elif kind != "activity":
            document["goals"][kind] = 0
    document["weights"]["activity"] = document["weights"]["activity"] or 1e-6
    return document


def _entry(document, table, code):
    return next(entry for entry in document[table] if entry["code"] == code)


def _every_cause(document):
    return {
        *((kind, entry["code"]) for kind in ("ward", "resource") for entry in document.get(f"{kind}s", [])),
        *(("service_weight", service["code"]) for service in document["services"]),
        *((lock["goal"], lock.get("of")) for lock in document["locks"]),
        *((goal, None) for goal in document["goals"]),
    }


def verdicts(document):
    """For each line off its target, one of these.

    - "eases": without its reason, the line comes nearer.
    - "suffices": something else would hold it there too, but the reason alone keeps it off its target.
    - "tangled": neither, and no other single cause would do better.
    - "rounding": stage 2 did not have it on that side.
    - "unchecked": the paper's method holds the means whatever the scenario says.
    - "WRONG".
    """
    document = {"locks": [], **document}

    @cache
    def volumes(causes):
        model = Model(Scenario.from_dict(eased(document, causes)))
        return dict(zip(model.position, checked_stages(model).stage2, strict=True))

    def verdict(line):
        code, reason, side = line["code"], line["reason"], 1 if line["plan"] > line["target"] else -1
        asked = min(max(line["target"], line["min"]), line["max"] if line["target"] else line["min"])
        if reason["kind"] == "rounding":
            return "rounding" if side * (line["stage2"] - asked) <= MOVED else "WRONG"
        if reason["kind"] == "goal" and document.get("method") == "paper":
            return "unchecked"
        cause = (
            (reason["bound"], code) if reason["bound"] else (reason["goal"] or reason["kind"], reason["of"])
        )
        if side * (line["stage2"] - volumes(frozenset([cause]))[code]) > MOVED:
            return "eases"
        alone = volumes(frozenset(_every_cause(document) - {cause}))[code]
        if side * (alone - (line["target"] if reason["bound"] else asked)) > MOVED:
            return "suffices"
        others = (volumes(frozenset([other]))[code] for other in _every_cause(document))
        return "WRONG" if any(side * (line["stage2"] - volume) > MOVED for volume in others) else "tangled"

    lines = solved(document)["sheet"]["lines"]
    assert all((line["reason"] is None) == (line["plan"] == line["target"]) for line in lines)
    return {line["code"]: verdict(line) for line in lines if line["reason"]}


if __name__ == "__main__":
    makers = {
        "new drafts": lambda seed: as_a_new_draft(fair_scenario(seed)),
        "fair": fair_scenario,
        "standard": lambda seed: awkward_scenario(seed) | {"method": "standard"},
        "paper": lambda seed: awkward_scenario(seed) | {"method": "paper"},
    }
    for name, make in makers.items():
        counts = Counter(
            verdict for seed in range(int(sys.argv[1])) for verdict in verdicts(make(seed)).values()
        )
        print(name, dict(counts), flush=True)
