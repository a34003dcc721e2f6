"""The fair method's first rule: no line is planned above what was asked, unless a lock needs it."""

import numpy as np

from optimizer.plan.engine import run
from optimizer.plan.highs import NoOptimum, Program
from optimizer.plan.locks import Locked
from optimizer.plan.model import Model
from optimizer.plan.rows import Matrix, clip


def within_what_was_asked(model: Model, locked: Locked) -> Locked:
    """Suppose that no lock needs more. Raises NoOptimum if the bounds alone say that one does."""
    region, point = locked.region, locked.point
    if (region.low > model.asked).any():
        raise NoOptimum("A lock holds a line above what was asked.")
    is_known = point is not None and (point <= model.asked).all()
    capped = region._replace(high=np.minimum(region.high, model.asked))
    return locked._replace(region=capped, point=point if is_known else None)


def least_above_asked(model: Model, locked: Locked) -> Locked:
    """The region with x ≤ asked · (1 + U), for the least U that the locks allow."""
    (low, high, rows), known, asked = locked.region, locked.point, model.asked
    matrix = Matrix(rows, len(asked)) if known is None else Matrix(rows, len(asked)).admitting(known)
    rising = np.flatnonzero(high > asked)
    caps, largest = matrix.height + np.arange(len(rising)), asked.max(initial=1.0)
    # The variables are each line's move from what was asked, then U in cases of the largest line.
    entries = (
        np.concatenate((matrix.row, caps, caps)),
        np.concatenate((matrix.column, rising, np.full(len(rising), len(asked)))),
        np.concatenate((matrix.value, np.ones(len(rising)), -asked[rising] / largest)),
    )
    cost, limit = (
        np.append(np.zeros(len(asked)), 1.0),
        np.append(-matrix.excess(asked), np.zeros(len(rising))),
    )
    program = Program(cost, entries, limit, np.append(low - asked, 0.0), np.append(high - asked, np.inf))
    moves, _ = run(program, feasible=known is not None)
    x = clip(asked + moves[:-1], low, high)
    capped = clip(asked * (1 + moves[-1] / largest), x, high)
    return locked._replace(region=locked.region._replace(high=capped), point=x)
