"""One limit on long work in requests for all of a server's processes, so that pages keep their threads.

A place is a locked byte of a file that the processes inherit: the system frees it if its holder dies.
"""

import fcntl
import functools
import os
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

from django.utils.translation import gettext as _

from negotiation.access.roles import Visitor
from negotiation.actions.limits import TooMany
from negotiation.errors import DomainError

# Should all the places and those waiting meet in one process, two of its eight threads are left for pages.
PLACES = min(4, max(2, (os.cpu_count() or 1) // 2))
MOST_WAITING = 2
SECONDS_TO_WAIT = 5
SECONDS_BETWEEN_TRIES = 0.1
RETRY_AFTER = 5

_waiting_room = threading.BoundedSemaphore(MOST_WAITING)
# The system's locks tell processes apart, but not threads.
_held_here: set[int] = set()
_guard = threading.Lock()


class Busy(TooMany):
    def __init__(self) -> None:
        message = _(
            "The server is busy with other long documents or calculations, perhaps one of yours. "
            "Try again in a few seconds."
        )
        DomainError.__init__(self, "busy", message)
        self.retry_after = RETRY_AFTER


@functools.cache
def lock_file() -> IO[bytes]:
    """The server calls this before it forks."""
    return tempfile.TemporaryFile()


@contextmanager
def place_for(user: Visitor) -> Iterator[None]:
    """Hold a place, or raise Busy. Nobody holds two, and all who have not logged in count as one person."""
    with ExitStack() as held:
        if not (_enter(held, user) or (user.is_authenticated and _wait_to_enter(held, user))):
            raise Busy()
        yield


def _wait_to_enter(held: ExitStack, user: Visitor) -> bool:
    if not _waiting_room.acquire(blocking=False):
        return False
    try:
        for _try in range(round(SECONDS_TO_WAIT / SECONDS_BETWEEN_TRIES)):
            time.sleep(SECONDS_BETWEEN_TRIES)
            if _enter(held, user):
                return True
        return False
    finally:
        _waiting_room.release()


def _enter(held: ExitStack, user: Visitor) -> bool:
    """The file's first bytes are the places, and one for each person follows."""
    with ExitStack() as taken:
        if _take(taken, PLACES + (user.pk or 0)) and any(_take(taken, place) for place in range(PLACES)):
            held.push(taken.pop_all())
            return True
    return False


def _take(taken: ExitStack, byte: int) -> bool:
    with _guard:
        if byte in _held_here:
            return False
        try:
            fcntl.lockf(lock_file(), fcntl.LOCK_EX | fcntl.LOCK_NB, 1, byte)
        except (BlockingIOError, PermissionError):
            return False
        _held_here.add(byte)
    taken.callback(_give_up, byte)
    return True


def _give_up(byte: int) -> None:
    with _guard:
        fcntl.lockf(lock_file(), fcntl.LOCK_UN, 1, byte)
        _held_here.remove(byte)
