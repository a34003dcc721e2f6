"""Payments on account: twelve equal amounts, of which an amendment changes only those still to come."""

import datetime
from collections.abc import Iterable
from decimal import Decimal

MONTHS = 12


def first_month_to_change(year: int, effective_month: int, signed_on: datetime.date) -> int:
    """An amendment's effective month, or the one after its signature if that is later. 13 is none."""
    after_signature = (signed_on.year - year) * MONTHS + signed_on.month + 1
    return min(max(effective_month, after_signature), MONTHS + 1)


def payments_on_account(totals: Iterable[tuple[Decimal, int]]) -> list[Decimal]:
    """From the contract's total and each amendment's, with the first month that each may change."""
    cents: list[int] = []
    for total, first_month in totals:
        cents = cents[: first_month - 1]
        if to_come := MONTHS - len(cents):
            each, rest = divmod(max(int(total * 100) - sum(cents), 0), to_come)
            cents += [each] * (to_come - 1) + [each + rest]
    return [Decimal(amount).scaleb(-2) for amount in cents]
