"""One linear program, handed straight to the HiGHS that comes inside SciPy.

`scipy.optimize.linprog` spends five times as long checking its arguments and options as HiGHS does on a small
program. The binding is private to SciPy, so `pyproject.toml` allows one minor version, and a test holds its
answers to `linprog`'s.
"""

from importlib import import_module
from typing import NamedTuple

import numpy as np

from optimizer.errors import SolverError
from optimizer.plan.rows import Vector

# By name, since SciPy's type stubs leave it out.
_core = import_module("scipy.optimize._highspy._core")
_BY_COLUMN, _MINIMISE = int(_core.MatrixFormat.kColwise), int(_core.ObjSense.kMinimize)
# As in `linprog`: an "optimum" further than this outside its rows or bounds is a failure.
_OUTSIDE = 10 * 1e-9**0.5


class NoOptimum(SolverError):
    pass


class Program(NamedTuple):
    """Minimise cost · v, with the rows at most `limit` and low ≤ v ≤ high. `entries`: row, column, value."""

    cost: Vector
    entries: tuple[Vector, ...]
    limit: Vector
    low: Vector
    high: Vector


def optimum(program: Program, solver: str, presolve: str) -> tuple[Vector, Vector]:
    """The best point and its rows' duals. `solver` and `presolve` are HiGHS's options of those names."""
    # A new one each time: threads share nothing, and no earlier basis can decide a tie.
    highs = _core._Highs()
    for option, value in (("output_flag", False), ("solver", solver), ("presolve", presolve)):
        highs.setOptionValue(option, value)
    if highs.passModel(*_model(program)) != _core.HighsStatus.kError:
        highs.run()
    if (status := highs.getModelStatus()) != _core.HighsModelStatus.kOptimal:
        raise NoOptimum(f"The solver ended with status {highs.modelStatusToString(status)!r}.")
    solution = highs.getSolution()
    point = np.array(solution.col_value)
    outside = np.concatenate((program.low - point, point - program.high, solution.row_value - program.limit))
    if not (outside <= _OUTSIDE).all():
        raise NoOptimum("The solver's answer breaks its own program.")
    return point, np.array(solution.row_dual)


def _model(program: Program) -> tuple[object, ...]:
    """The arguments of `passModel`."""
    cost, (row, column, value), limit, low, high = program
    order = np.lexsort((row, column))
    order = order[value[order] != 0]
    starts = column[order].searchsorted(np.arange(len(cost) + 1))
    sizes, offset, whole = (len(cost), len(limit), len(order)), 0.0, np.zeros(len(cost), dtype=np.int32)
    rows = (np.full(len(limit), -np.inf), limit)
    matrix = (starts.astype(np.int32), row[order].astype(np.int32), value[order])
    return (*sizes, _BY_COLUMN, _MINIMISE, offset, cost, low, high, *rows, *matrix, whole)
