"""Axes with round ticks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    ticks: tuple[float, ...]

    @classmethod
    def covering(cls, values: Iterable[float], *, steps: int = 4, least_step: float = 0) -> "Scale":
        """`least_step` keeps ticks from reading alike, and noise from looking like a trend."""
        known = list(values) or [0.0]
        low, high = min(known), max(known)
        if math.isclose(low, high):
            margin = max(abs(low) / 20, least_step) or 1
            low, high = (low - margin if low else low), high + margin
        step = _round_step(max((high - low) / steps, least_step))
        first = math.floor(low / step + 1e-6)
        last = max(math.ceil(high / step - 1e-6), first + 1)
        return cls(first * step, last * step, tuple(index * step for index in range(first, last + 1)))

    def percent(self, value: float) -> float:
        return 100 * (value - self.low) / (self.high - self.low)


def _round_step(rough: float) -> float:
    power = 10.0 ** math.floor(math.log10(rough))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * (1 - 1e-9))
