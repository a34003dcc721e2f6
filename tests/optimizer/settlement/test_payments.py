import datetime
import random
from decimal import Decimal

import pytest

from optimizer.settlement.payments import first_month_to_change, payments_on_account


def test_twelve_equal_amounts_are_rounded_down_and_the_last_takes_the_rest():
    assert payments_on_account([(Decimal("100.07"), 1)]) == [Decimal("8.33")] * 11 + [Decimal("8.44")]


def test_an_amendment_spreads_what_remains_over_the_months_to_come():
    assert payments_on_account([(Decimal(1200), 1), (Decimal(1300), 10)])[8:] == [
        100,
        Decimal("133.33"),
        Decimal("133.33"),
        Decimal("133.34"),
    ]
    assert payments_on_account([(Decimal(1200), 1), (Decimal(800), 10)]) == [100] * 9 + [0] * 3


@pytest.mark.parametrize(
    ("effective", "signed", "first"),
    [
        (3, (2025, 11, 30), 3),
        (3, (2026, 2, 28), 3),
        (3, (2026, 3, 1), 4),
        (3, (2026, 12, 1), 13),
        (1, (2027, 2, 1), 13),
    ],
)
def test_only_payments_after_the_signature_can_change(effective, signed, first):
    assert first_month_to_change(2026, effective, datetime.date(*signed)) == first


def test_no_payment_is_negative_or_changes_once_due_and_only_the_impossible_is_left_over():
    draw = random.Random(0)
    for _case in range(2000):
        totals, signed_on = [(Decimal(draw.randrange(10**9)) / 100, 1)], datetime.date(2025, 12, 1)
        for _amendment in range(draw.randrange(5)):
            before, signed_on = (
                payments_on_account(totals),
                signed_on + datetime.timedelta(draw.randrange(150)),
            )
            total = Decimal(draw.randrange(10**9)) / 100
            totals.append((total, first := first_month_to_change(2026, draw.randint(1, 12), signed_on)))
            after = payments_on_account(totals)
            due = [month for month in range(12) if datetime.date(2026, month + 1, 1) <= signed_on]
            assert [after[month] for month in due] == [before[month] for month in due]
            assert len(after) == 12 and min(after) >= 0
            assert sum(after) == total or first == 13 or (sum(after) > total and not any(after[first - 1 :]))
