import datetime
import uuid
from decimal import Decimal

import pytest

from negotiation import access
from negotiation.actions.negotiating import locks, negotiations
from tests.cast import refused


def ranked(cast):
    return list(cast.negotiation.round.locks.values_list("goal", "priority"))


@pytest.mark.both_databases
def test_locks_are_ranked_reordered_and_lifted_without_gaps(cast):
    made = [cast.lock(), cast.lock("mean_stay", 4), cast.lock("mean_weight", "1.2", "at_least")]
    locks.reorder_locks(
        actor=cast.administration, negotiation=cast.negotiation, order=[lock.pk for lock in made[::-1]]
    )
    assert ranked(cast) == [("mean_weight", 1), ("mean_stay", 2), ("budget", 3)]
    for _ in range(2):
        locks.lift_lock(actor=cast.administration, lock=made[2])
    assert ranked(cast) == [("mean_stay", 1), ("budget", 2)]
    with refused("stale"):
        locks.reorder_locks(
            actor=cast.administration, negotiation=cast.negotiation, order=[lock.pk for lock in made]
        )


@pytest.mark.parametrize("level", ["0", "-1", "NaN", "Infinity", "1e30", "100.001"])
def test_a_budget_that_is_no_amount_is_refused(cast, level):
    with refused("level"):
        cast.lock(level=level)


def test_a_line_known_only_to_a_private_proposal_cannot_be_locked(cast):
    cast.shared()
    with refused("of"):
        cast.lock("activity", 90, of="CADERA")


def test_only_the_administration_sets_conditions(cast):
    with refused("forbidden"):
        locks.lift_lock(actor=cast.management, lock=cast.lock())
    with refused("forbidden"):
        negotiations.set_deadline(actor=cast.auditor, negotiation=cast.negotiation, deadline=None)


@pytest.mark.parametrize(
    ("change", "values", "outdates"),
    [
        (
            negotiations.set_prices,
            {"medical_price": Decimal("1830.00"), "surgical_price": Decimal(2460)},
            False,
        ),
        (negotiations.set_prices, {"medical_price": Decimal(1831), "surgical_price": Decimal(2460)}, True),
        (negotiations.set_clauses, {"clauses": [{"title": "Objeto", "text": "Otro texto."}]}, True),
        (negotiations.set_deadline, {"deadline": datetime.date(2027, 1, 31)}, False),
        (locks.set_lock, {"goal": "budget", "level": Decimal(19_000_000), "sense": "at_most"}, False),
        (locks.set_lock, {"goal": "budget", "level": Decimal(19_000_001), "sense": "at_most"}, True),
    ],
)
def test_only_a_real_change_of_conditions_outdates(cast, change, values, outdates):
    cast.lock()
    shared = cast.shared()
    change(actor=cast.administration, negotiation=cast.negotiation, **values)
    assert access.get_proposal(cast.management, shared.pk).is_outdated == outdates


@pytest.mark.both_databases
def test_a_hospital_has_one_negotiation_a_year(cast):
    key = uuid.uuid4()
    assert cast.open(cast.hospital, 2028, key=key) == cast.open(cast.hospital, 2028, key=key)
    with refused("year"):
        cast.open(cast.hospital, 2028)
    with refused("medical_price"):
        cast.open(cast.hospital, 2029, medical_price=None)
