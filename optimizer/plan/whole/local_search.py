"""A local search for whole plans, for when many rules are tight at once and enumeration drowns.

It moves one case at a time, against a fine on each broken row. When it is stuck, those fines rise;
when it has a valid plan, all fines fall, which draws it back towards stage 2.
"""

from collections.abc import Iterator

import numpy as np

from optimizer.plan.rows import Matrix, Vector

_MAX_TURNS = 6000
_TURNS_PER_LINE = 30
_MAX_WORK = 40_000_000
_BEYOND_COST = 2.0
# Added to any breach, so that the last hundredth of a case is worth mending.
_BREACH = 1.0
_RISE = 1.3
_LONGEST_BAR = 13
_FALL = 0.7
_DIRECTIONS = np.array([[-1.0], [1.0]])


def valid_plans(matrix: Matrix, x: Vector, low: Vector, high: Vector) -> Iterator[Vector]:
    """The plans within the rows and bounds that the walk meets, starting from `x` rounded."""
    cases, error = np.floor(x + 0.5), matrix.rounding_error(x)
    fines = np.full(matrix.height, 0.1)
    barred_until = np.zeros((2, len(x)))
    for turn in range(min(_MAX_TURNS, _TURNS_PER_LINE * len(x), _MAX_WORK // max(1, len(matrix.value)))):
        excess = matrix.excess(cases) - error
        costs = _distance(cases + _DIRECTIONS, x) - _distance(cases, x)
        costs[0, cases <= low], costs[1, cases >= high] = np.inf, np.inf
        costs[barred_until > turn] = np.inf
        scores = costs + _fine_changes(matrix, excess, fines)
        direction, line = divmod(int(scores.argmin()), len(x))
        if scores[direction, line] < -1e-9:
            cases[line] += _DIRECTIONS[direction, 0]
            # Or two rows would pass one line back and forth for ever.
            barred_until[1 - direction, line] = turn + 3 + turn % _LONGEST_BAR
        elif (excess > 0).any():
            fines[excess > 0] *= _RISE
            fines /= max(1.0, fines.max() / 1e6)
        else:
            yield cases.copy()
            fines *= _FALL


def _distance(cases: Vector, x: Vector) -> Vector:
    distance = np.abs(cases - x)
    return distance + _BEYOND_COST * np.floor(distance)


def _fine_changes(matrix: Matrix, excess: Vector, fines: Vector) -> Vector:
    """For one case less and one more on each line."""
    before = _breach(excess)[matrix.row]
    after = _breach(excess[matrix.row] + _DIRECTIONS * matrix.value)
    changes = (after - before) * fines[matrix.row]
    return np.array([np.bincount(matrix.column, change, matrix.width) for change in changes])


def _breach(excess: Vector) -> Vector:
    return (excess + _BREACH) * (excess > 0)
