"""`solve`, and the result as plain data."""

from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy

from optimizer.analyses.binding import why
from optimizer.analyses.curve import trade_off_curve
from optimizer.analyses.overflow import overflow_remedies
from optimizer.analyses.remedies import what_it_would_take
from optimizer.analyses.weight_ranges import weight_ranges
from optimizer.checking import FORMAT
from optimizer.plan.model import Model
from optimizer.plan.rows import Vector
from optimizer.plan.scenario import Scenario
from optimizer.plan.sheet import Entry, results_sheet, tidy
from optimizer.plan.solution import Solution, solve_model
from optimizer.plan.stages import conflicts

# Raise it with any change that can alter a plan: stored results name it.
VERSION = "1.1"


@dataclass(frozen=True, eq=False)
class Result:
    _model: Model
    _solution: Solution | None
    _analyses: Entry = field(default_factory=dict)

    @property
    def status(self) -> str:
        return "solved" if self._solution else "infeasible"

    def to_dict(self) -> dict[str, Any]:
        versions = {"optimizer": VERSION, "scipy": scipy.__version__, "numpy": np.__version__}
        body = _solved(self._solution) if self._solution else _infeasible(self._model)
        return {
            "status": self.status,
            "format": FORMAT,
            "versions": versions,
            **body,
            **deepcopy(self._analyses),
        }


def solve(scenario: Scenario, *, explain: bool = False) -> Result:
    """The checked plan, or the limits that rule one out. `explain` adds the slower analyses."""
    model = Model(scenario)
    solution = None if conflicts(model) else solve_model(model)
    if not explain:
        return Result(model, solution)
    analyses = {
        "why": why(scenario),
        "what_it_would_take": what_it_would_take(scenario),
        "curve": trade_off_curve(scenario),
        "weight_ranges": weight_ranges(scenario),
    }
    return Result(model, solution, analyses)


def _infeasible(model: Model) -> Entry:
    scenario = model.scenario
    overflowing = {(capacity.kind, capacity.code): capacity for capacity in conflicts(model)}
    named = [
        *(("ward", ward.code, ward.name, "bed_days") for ward in scenario.wards),
        *(("resource", resource.code, resource.name, resource.unit) for resource in scenario.resources),
    ]
    entries = [
        {
            "kind": kind,
            "code": code,
            "name": name,
            "unit": unit,
            "needed": float(capacity.used(model.low)),
            "available": float(capacity.available),
        }
        for kind, code, name, unit in named
        if (capacity := overflowing.get((kind, code)))
    ]
    return {"conflicts": entries, "remedies": overflow_remedies(model)}


def _solved(solution: Solution) -> Entry:
    model, stages = solution.model, solution.stages
    scenario, stage1 = model.scenario, stages.stage1
    repeats = scenario.method == "paper" and scenario.passes > 1
    plan = _summary(model, solution.cases.astype(int))
    return {
        "method": scenario.method,
        "passes": {"done": stage1.passes, "converged": stage1.converged} if repeats else None,
        "locks": [
            {"priority": priority, "deviation": tidy(deviation), "met": all(map(solution.meets, locks))}
            for (priority, locks), deviation in zip(
                model.priorities.items(), stages.lock_deviations, strict=True
            )
        ],
        "stage1": {"objective": tidy(stage1.objective), **_summary(model, stage1.x)},
        "stage2": _summary(model, stages.stage2),
        "plan": plan | {"funding": float(solution.contract.total), "discharges": int(plan["discharges"])},
        "contract": solution.contract.to_dict(),
        "sheet": results_sheet(solution),
    }


def _summary(model: Model, x: Vector) -> Entry:
    cases = x.round(9).tolist()
    mean_weight, mean_stay = model.mean(model.weight, x), model.mean(model.stay, x)
    return {
        "funding": round(model.funding(x), 4),
        "discharges": round(model.discharges(x), 8),
        "weight": round(float(model.weight.dot(x)), 8),
        "stays": round(float(model.stay.dot(x)), 8),
        "mean_weight": mean_weight and round(mean_weight, 13),
        "mean_stay": mean_stay and round(mean_stay, 13),
        "max_deviation": tidy(model.max_deviation(x)),
        "cases": {line.code: cases[model.position[line.code]] for line in model.scenario.lines},
    }
