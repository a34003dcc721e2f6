"""Dividing money so that every hospital that no bound holds moves alike from its claim."""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from optimizer.money import ZERO, apportion, exactly, to_cents

Bound = Literal["floor", "ceiling"] | None

# Far above the error of our divisions, and far below a cent.
_HAIR = Decimal("1e-100")


class Claimant(NamedTuple):
    """Its bounds are whole cents. A floor outranks a ceiling."""

    claim: Decimal
    importance: Decimal
    floor: Decimal
    ceiling: Decimal | None


class Share(NamedTuple):
    amount: Decimal
    bound: Bound


class _Ramp(NamedTuple):
    """A hospital's amount as t moves away from zero on one side."""

    claim: Decimal
    slope: Decimal
    floor: Decimal
    ceiling: Decimal

    def at(self, t: Decimal) -> Decimal:
        return max(self.floor, min(self.ceiling, self.claim + self.slope * t))

    def bends(self) -> list[Decimal]:
        return [(bound - self.claim) / self.slope for bound in (self.floor, self.ceiling) if self.slope]

    def bound_at(self, t: Decimal) -> Bound:
        wanted = self.claim + self.slope * t
        if self.floor > self.ceiling or wanted <= self.floor + _HAIR:
            return "floor"
        return "ceiling" if wanted >= self.ceiling - _HAIR else None


def shortfall(money: Decimal, claimants: Sequence[Claimant]) -> Decimal:
    """By how much the floors exceed the money, if they do."""
    with exactly():
        return to_cents(max(sum((claimant.floor for claimant in claimants), ZERO) - money, ZERO))


def divide(money: Decimal, claimants: Sequence[Claimant]) -> list[Share]:
    """For money that covers the floors. All of it is handed out, unless the ceilings leave some over."""
    with exactly():
        ramps = _ramps(claimants, money, is_short=False)
        if _total(ramps, ZERO) > money:
            ramps = _ramps(claimants, money, is_short=True)
        t = _meeting_point(ramps, money)
        exact = [ramp.at(t) for ramp in ramps]
        amounts = apportion(to_cents(_total(ramps, t)), exact) if any(exact) else map(to_cents, exact)
        return [Share(amount, ramp.bound_at(t)) for amount, ramp in zip(amounts, ramps, strict=True)]


def _ramps(claimants: Sequence[Claimant], money: Decimal, *, is_short: bool) -> list[_Ramp]:
    return [
        _Ramp(
            claim,
            claim / importance if is_short else claim * importance,
            floor,
            money + 1 if top is None else top,
        )
        for claim, importance, floor, top in claimants
    ]


def _total(ramps: list[_Ramp], t: Decimal) -> Decimal:
    return sum((ramp.at(t) for ramp in ramps), ZERO)


def _meeting_point(ramps: list[_Ramp], money: Decimal) -> Decimal:
    """The total rises with t, and is straight between two bends."""
    bends = sorted({ZERO, *(bend for ramp in ramps for bend in ramp.bends())})
    after = bisect_left(bends, money - _HAIR, key=lambda t: _total(ramps, t))
    if after == len(bends):
        return bends[-1] + 1
    if after == 0:
        return bends[0]
    start, end = bends[after - 1 : after + 1]
    least, most = _total(ramps, start), _total(ramps, end)
    return start + (end - start) * (money - least) / (most - least)
