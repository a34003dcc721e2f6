"""Decimal arithmetic that never rounds unless told to, whatever the caller's context."""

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
