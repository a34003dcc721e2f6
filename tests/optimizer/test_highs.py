"""SciPy's private binding of HiGHS answers as its public `linprog` does."""

import numpy as np
import pytest
from scipy.optimize import linprog

from optimizer.plan import highs


def program(seed):
    """Feasible at zero. Its entries are shuffled, and some are zero."""
    draw = np.random.default_rng(seed)
    matrix = draw.integers(-3, 4, (6, 9)).astype(float)
    row, column = np.divmod(draw.permutation(matrix.size), 9)
    entries = (row, column, matrix[row, column])
    cost, limit, high = draw.integers(-2, 3, 9), draw.uniform(0, 5, 6), draw.uniform(1, 9, 9)
    return highs.Program(cost.astype(float), entries, limit, np.zeros(9), high), matrix


@pytest.mark.parametrize(
    ("solver", "presolve", "method"),
    [("choose", "off", "highs"), ("simplex", "on", "highs-ds"), ("ipm", "on", "highs-ipm")],
)
def test_the_point_and_the_duals_are_those_of_linprog(solver, presolve, method):
    for seed in range(10):
        problem, matrix = program(seed)
        bounds, options = np.c_[problem.low, problem.high], {"presolve": presolve == "on"}

        point, duals = highs.optimum(problem, solver, presolve)

        theirs = linprog(problem.cost, matrix, problem.limit, bounds=bounds, method=method, options=options)
        assert (point.tolist(), duals.tolist()) == (theirs.x.tolist(), theirs.ineqlin.marginals.tolist())


@pytest.mark.parametrize(
    ("spoilt", "status"),
    [({"limit": np.full(6, -1e6)}, "Infeasible"), ({"low": np.full(9, np.inf)}, "Not Set")],
)
def test_a_program_without_an_optimum_is_an_error(spoilt, status):
    with pytest.raises(highs.NoOptimum, match=status):
        highs.optimum(program(0)[0]._replace(**spoilt), "choose", "off")


def test_an_optimum_outside_its_bounds_is_an_error(monkeypatch):
    problem, honest = program(0)[0], highs._model
    monkeypatch.setattr(highs, "_model", lambda given: honest(given._replace(low=given.low - 1)))

    with pytest.raises(highs.NoOptimum, match="breaks its own program"):
        highs.optimum(problem, "choose", "off")
