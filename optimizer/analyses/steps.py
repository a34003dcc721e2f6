"""Searches for the fewest steps that are enough, when each look costs a solve."""

import math
from collections.abc import Callable

_GROWTH = 8


def first_zero(miss: Callable[[int], float], most: int) -> int | None:
    """The first step at which `miss` is zero.

    The optimum of a linear program is piecewise linear in a limit, so secants drawn from the left soon land
    on the answer. A miss stays flat while earlier priorities take all the gain: that stretch is crossed by
    leaps, and a leap too far is halved.
    """
    below, above, before = 0, most + 1, miss(0)
    step = aim = max(1, most // 10_000)
    while above - below > 1:
        if (now := miss(step)) == 0:
            above = step
        elif above > most and now > before * (1 + 1e-6):
            return None
        else:
            falling = before - now > 1e-9 * before
            ahead = now * (step - below) / (before - now) if falling else step * (_GROWTH - 1)
            below, before, aim = step, now, step + max(1, math.ceil(ahead - 1e-6))
        step = min(aim, above - 1) if above > most or aim <= above else (below + above) // 2
    return above if above <= most else None


def least_enough(enough: Callable[[int], bool], estimate: int, most: int, tries: int) -> int | None:
    """A step near `estimate` that is enough while the one before it is not."""
    below, step, stride = 0, estimate, 1
    for _ in range(tries):
        if enough(step):
            # After a leap, the answer may be anywhere in it.
            return _descend(enough, below, step, step - below if below else 1)
        if step == most:
            break
        below, step, stride = step, min(most, step + stride), stride * _GROWTH
    return None


def _descend(enough: Callable[[int], bool], below: int, above: int, stride: int) -> int:
    """Looks first `stride` under `above`, then further and further, but never past halfway."""
    while above - below > 1:
        step = max(above - stride, (below + above) // 2)
        if enough(step):
            above, stride = step, stride * _GROWTH
        else:
            below = step
    return above
