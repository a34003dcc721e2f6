"""Decimal arithmetic that never rounds unless told to, whatever the caller's context."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal, localcontext
from typing import Any

CENT = Decimal("0.01")
ZERO = Decimal(0)
_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)


def exactly() -> Any:
    return localcontext(_WIDE)


def written(figure: float) -> Decimal:
    """The figure as it was typed: 0.1, not the binary fraction nearest to it."""
    return Decimal(repr(figure))


def to_cents(amount: Decimal) -> Decimal:
    return amount.quantize(CENT, context=_WIDE)


def apportion(amount: Decimal, weights: Sequence[Decimal]) -> list[Decimal]:
    """Whole cents in proportion to weights that are not all zero: largest remainders first, then earliest."""
    with exactly():
        cents, total = amount * 100, sum(weights)
        parts = [divmod(cents * weight, total) for weight in weights]
        spare = int(cents - sum(whole for whole, _ in parts))
        lucky = set(sorted(range(len(parts)), key=lambda index: -parts[index][1])[:spare])
        return [(int(whole) + (index in lucky)) * CENT for index, (whole, _) in enumerate(parts)]
