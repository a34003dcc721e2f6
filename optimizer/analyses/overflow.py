"""What would make an infeasible scenario feasible. All in closed form: no solver is called."""

import math
from bisect import bisect_left
from fractions import Fraction
from typing import Any

import numpy as np

from optimizer.analyses.changes import Change, remedy
from optimizer.checking import MAX_AMOUNT
from optimizer.money import written
from optimizer.plan.full_wards import OCCUPANCY_STEPS
from optimizer.plan.model import Capacity, Model
from optimizer.plan.rows import Vector
from optimizer.plan.stages import conflicts
from optimizer.plan.validation import MAX_BEDS

SHARE_STEPS = 10_000
_SINGLE_LINES = 3


def overflow_remedies(model: Model) -> list[dict[str, Any]]:
    """Each mends every overflow at once."""
    overflowing = conflicts(model)
    remedies = [
        _more_capacity(model, overflowing),
        _more_occupancy(model, overflowing),
        _lower_minimums(model, overflowing),
        *_lower_one_minimum(model, overflowing),
    ]
    return [found for found in remedies if found]


def _more_capacity(model: Model, overflowing: list[Capacity]) -> dict[str, Any] | None:
    wards, changes = {ward.code: ward for ward in model.scenario.wards}, []
    for capacity in overflowing:
        needed = Fraction(capacity.used(model.low))
        if capacity.kind == "resource":
            changes.append(Change("available", capacity.code, float(capacity.available), math.ceil(needed)))
            continue
        ward = wards[capacity.code]
        per_bed = Fraction(written(ward.days)) * Fraction(written(ward.max_occupancy))
        if needed > per_bed * MAX_BEDS:
            return None
        changes.append(Change("beds", ward.code, ward.beds, math.ceil(needed / per_bed)))
    return remedy("capacity", changes) if all(change.after <= MAX_AMOUNT for change in changes) else None


def _more_occupancy(model: Model, overflowing: list[Capacity]) -> dict[str, Any] | None:
    wards, changes = {ward.code: ward for ward in model.scenario.wards}, []
    for capacity in overflowing:
        if capacity.kind == "resource":
            return None
        ward, needed = wards[capacity.code], Fraction(capacity.used(model.low))
        bed_days = Fraction(written(ward.beds)) * Fraction(written(ward.days))
        if needed > bed_days:
            return None
        occupancy = math.ceil(needed / bed_days * OCCUPANCY_STEPS) / OCCUPANCY_STEPS
        changes.append(Change("max_occupancy", ward.code, ward.max_occupancy, occupancy))
    return remedy("occupancy", changes)


def _lower_minimums(model: Model, overflowing: list[Capacity]) -> dict[str, Any] | None:
    """All the lines in the overflowing wards and resources give up the same share."""
    involved = np.zeros(len(model.lines), dtype=bool)
    for capacity in overflowing:
        involved[capacity.row.columns[capacity.row.values > 0]] = True

    def lowered(steps: int) -> Vector:
        return model.low - involved * (model.low * steps // SHARE_STEPS)

    steps = bisect_left(range(SHARE_STEPS), True, key=lambda steps: _fits(overflowing, lowered(steps)))
    changes = _minimum_changes(model, lowered(steps))
    return remedy("minimums", changes, share=steps / SHARE_STEPS) if len(changes) > 1 else None


def _lower_one_minimum(model: Model, overflowing: list[Capacity]) -> list[dict[str, Any] | None]:
    """The lines that could do it alone and would lose the smallest share."""
    cuts = np.zeros(len(model.lines))
    for capacity in overflowing:
        use = np.zeros(len(cuts))
        use[capacity.row.columns] = capacity.row.values
        excess = max(capacity.row.excess(model.low), 1e-12)
        cuts = np.maximum(cuts, np.where(use > 1e-12, excess / np.maximum(use, 1e-12), np.inf))
    shares = cuts / np.maximum(model.low, 1e-12)
    able = [index for index in shares.argsort(kind="stable")[:_SINGLE_LINES] if shares[index] <= 1 + 1e-9]
    return [_lower_minimum_of(model, overflowing, index) for index in able]


def _lower_minimum_of(model: Model, overflowing: list[Capacity], index: int) -> dict[str, Any] | None:
    def lowered(cut: int) -> Vector:
        return model.low - cut * (model.columns == index)

    cuts = range(model.lines[index].min + 1)
    cut = bisect_left(cuts, True, key=lambda cut: _fits(overflowing, lowered(cut)))
    return remedy("minimums", _minimum_changes(model, lowered(cut))) if cut in cuts else None


def _fits(capacities: list[Capacity], low: Vector) -> bool:
    return not any(capacity.overflows(low) for capacity in capacities)


def _minimum_changes(model: Model, low: Vector) -> list[Change]:
    lines = ((model.lines[index], int(low[index])) for index in np.flatnonzero(low != model.low))
    return [Change("min", line.code, line.min, minimum) for line, minimum in lines]
