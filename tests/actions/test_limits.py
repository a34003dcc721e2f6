from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.utils import timezone

from negotiation.actions import limits
from negotiation.models.operations import Counter

pytestmark = pytest.mark.both_databases


def allowed(key, limit=2):
    try:
        limits.hit(key, limit=limit, seconds=90)
    except limits.TooMany:
        return False
    return True


def test_the_attempt_past_the_limit_is_told_how_long_to_wait(db):
    assert [allowed("a"), allowed("a"), allowed("a"), allowed("b")] == [True, True, False, True]
    with pytest.raises(limits.TooMany) as refusal:
        limits.hit("a", limit=2, seconds=90)
    assert 60 < refusal.value.retry_after <= 90


def test_a_new_window_counts_from_zero(db):
    allowed("a"), allowed("a")
    Counter.objects.update(expires_at=timezone.now())
    assert [allowed("a"), allowed("a"), allowed("a")] == [True, True, False]


def test_forgetting_forgives_one_key_only(db):
    allowed("a", 1), allowed("b", 1)
    limits.forget("a")
    assert [allowed("a", 1), allowed("b", 1)] == [True, False]


def test_any_text_is_a_key(db):
    key = "\x00\ud800" + "x" * 10_000
    assert [allowed(key, 1), allowed(key, 1)] == [True, False]


def test_only_ended_windows_are_forgotten(db):
    allowed("old", 1)
    Counter.objects.update(expires_at=timezone.now())
    allowed("new", 1)
    limits.forget_expired()
    assert Counter.objects.count() == 1
    assert not allowed("new", 1)


def test_simultaneous_attempts_get_exactly_the_limit(transactional_db):
    def attempt(_):
        try:
            return allowed("shared", 5)
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(attempt, range(24))) == 5
