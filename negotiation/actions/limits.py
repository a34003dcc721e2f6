"""Rate limits, counted in the database so that every machine shares them."""

import hashlib
import math
from datetime import datetime, timedelta

from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import ngettext

from negotiation.errors import DomainError
from negotiation.models.operations import Counter


class TooMany(DomainError):
    """`retry_after` is in seconds."""

    def __init__(self, retry_after: int) -> None:
        minutes = math.ceil(retry_after / 60)
        message = ngettext(
            "Too many attempts. Try again in %(minutes)d minute.",
            "Too many attempts. Try again in %(minutes)d minutes.",
            minutes,
        )
        super().__init__("too_many", message % {"minutes": minutes})
        self.retry_after = retry_after


def hit(key: str, *, limit: int, seconds: int) -> None:
    """Count an attempt, or raise TooMany if `limit` were made in the window that the first one opened.

    Call it outside the transaction that it guards: a rollback would undo the count.
    """
    now = timezone.now()
    if _take_turn(key, limit, now):
        return
    counter = Counter.objects.filter(key=_digest(key))
    window = {"count": 1, "expires_at": now + timedelta(seconds=seconds)}
    with transaction.atomic():
        row, is_new = Counter.objects.get_or_create(key=_digest(key), defaults=window)
        if is_new or counter.filter(expires_at__lte=now).update(**window):
            return
        if _take_turn(key, limit, now):
            return
    raise TooMany(max(1, math.ceil((row.expires_at - now).total_seconds())))


def _take_turn(key: str, limit: int, now: datetime) -> bool:
    """One statement, so that two attempts cannot both take the last. In SQL, as every API call makes it."""
    with connection.cursor() as cursor:
        cursor.execute(
            "UPDATE negotiation_counter SET count = count + 1 "
            "WHERE key = %s AND expires_at > %s AND count < %s",
            [_digest(key), connection.ops.adapt_datetimefield_value(now), limit],
        )
        return bool(cursor.rowcount)


def forget(key: str) -> None:
    Counter.objects.filter(key=_digest(key)).delete()


def forget_expired() -> None:
    Counter.objects.filter(expires_at__lte=timezone.now()).delete()


def _digest(key: str) -> str:
    """Keys hold what people typed, which may be long, unstorable or a password in the wrong box."""
    return hashlib.sha256(key.encode(errors="surrogatepass")).hexdigest()
