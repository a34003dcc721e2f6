"""The integer program for plans that rounding up or down may not reach."""

import math
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from optimizer.rows import Matrix, Row, Vector
from optimizer.whole.rules import Judge, Rules

# Work is limited by nodes, never by the clock, so that load cannot change a plan.
_MAX_NODES = 500
# Slack taken off the rows, in cases, when the solver's tolerance let through a plan that is not exact.
_MARGINS = (0.0, 3e-6, 1e-4, 1e-2)


def nearest_plan(judge: Judge, rules: Rules, x: Vector) -> Vector | None:
    """Fewest cases beyond floor and ceiling, then least distance from `x`."""
    floor, ceiling = np.floor(x), np.ceil(x)
    low, high = judge.bounds(rules)
    count = len(x)
    if (low > floor).any() or (high < ceiling).any():
        return None
    # Per line: rounded up, further up, further down. Then the change in each weight row's hundredths.
    cost = np.concatenate((1 - 2 * (x - floor), np.full(2 * count, count + 1.0), np.zeros(2)))
    least = np.concatenate((np.zeros(3 * count), np.full(2, -np.inf)))
    most = np.concatenate((ceiling - floor, high - ceiling, floor - low, np.full(2, np.inf)))
    options: Any = {"node_limit": _MAX_NODES, "mip_rel_gap": 0.0}
    for margin in _MARGINS:
        constraints = _constraints(judge, rules, floor, margin)
        answer = milp(
            cost, integrality=1, bounds=Bounds(least, most), constraints=constraints, options=options
        )
        if answer.x is None:
            return None
        up, further_up, further_down = np.rint(answer.x[:-2]).reshape(3, count)
        cases = floor + up + further_up - further_down
        if judge.allows(cases, rules):
            return cases
    return None


def _constraints(judge: Judge, rules: Rules, floor: Vector, margin: float) -> LinearConstraint:
    count = len(floor)
    rows = [row._replace(limit=-row.excess(floor)) for row in judge.rows(rules)]
    linear = len(rows)
    matrix = Matrix([*rows, *_total_rows(judge, rules, floor, margin > 0)], count + 2)
    # A row that the floors just meet may need its zero.
    matrix.limit[:linear] -= np.where(np.abs(matrix.limit[:linear]) > 1e-9, margin, 0.0)
    entries = sparse.csc_array((matrix.value, (matrix.row, matrix.column)), shape=(matrix.height, count + 2))
    per_line = entries[:, :count]
    return LinearConstraint(
        sparse.hstack((per_line, per_line, -per_line, entries[:, count:])), ub=matrix.limit
    )


def _total_rows(judge: Judge, rules: Rules, floor: Vector, cautious: bool) -> list[Row]:
    """The contract's total, with each weight row's units rounded half up to hundredths."""
    model, tariff = judge.model, judge.tariff
    least, most = judge.total_range(rules)
    if least == -math.inf and most == math.inf:
        return []
    count, counts = len(floor), floor.astype(int).tolist()
    prices, total, rows = np.append(model.cost, (0.0, 0.0)), model.funding(floor), []
    for column, (kind, price) in enumerate(model.scenario.prices._asdict().items(), start=count):
        lines = np.array(sorted(index for index, _ in tariff.weights[kind]), dtype=int)
        hundredths = tariff.weight_of(kind, counts).scaleb(2)
        rounded_off = float(hundredths - math.floor(2 * hundredths + 1) // 2)
        unrounded = Row(np.append(lines, column), np.append(100 * model.weight[lines], -1.0), 0.0)
        rows.append(unrounded._replace(limit=0.5 - rounded_off - (0.05 if cautious else 0.004)))
        rows.append(unrounded.opposite()._replace(limit=0.5 + rounded_off))
        prices[lines], prices[column] = 0.0, float(price) / 100
        total -= rounded_off * prices[column]
    doubt = (-judge.cent_rounding if cautious else judge.cent_rounding) + 0.001
    columns = np.arange(count + 2)
    rows += [Row(columns, prices, most - total + doubt), Row(columns, -prices, total - least + doubt)]
    return [row for row in rows if row.limit < math.inf]
