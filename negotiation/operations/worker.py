"""The process that works the queue. It outlives the database's restarts."""

import contextlib
import logging
import os
import signal
import threading
import time
import uuid
from collections.abc import Iterator

from django.db import Error as DatabaseError
from django.db import close_old_connections, connection

from negotiation.operations import periodic, queue
from negotiation.site import outages
from negotiation.site.logs import describe

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.5
BEAT_SECONDS = 5
HOUSEKEEPING_SECONDS = 5
SECONDS_TO_AWAIT_DATABASE = 60


class Worker:
    def __init__(self, parent: int | None = None) -> None:
        self.id = uuid.uuid4().hex
        self.parent = parent
        self.asked_to_stop = False
        self.next_housekeeping = 0.0

    def run(self) -> None:
        """Until a signal or the parent's death, either of which lets the task in hand finish."""
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, self._ask_to_stop)
        outages.limit_waits(SECONDS_TO_AWAIT_DATABASE)
        connection.close()
        with self._beating():
            while not self.asked_to_stop and self.parent in (None, os.getppid()):
                with _riding_out_outages():
                    self._keep_house()
                    if not queue.run_next(self.id):
                        time.sleep(POLL_SECONDS)

    def _ask_to_stop(self, *args: object) -> None:
        self.asked_to_stop = True

    def _keep_house(self) -> None:
        if time.monotonic() >= self.next_housekeeping:
            self.next_housekeeping = time.monotonic() + HOUSEKEEPING_SECONDS
            queue.take_up_abandoned(self.id)
            periodic.run_due()

    @contextlib.contextmanager
    def _beating(self) -> Iterator[None]:
        """In a thread, so that a long task is not mistaken for a dead worker."""
        ended = threading.Event()

        def keep_beating() -> None:
            while not ended.wait(BEAT_SECONDS):
                with _riding_out_outages():
                    queue.beat(self.id)
            connection.close()

        queue.beat(self.id)
        thread = threading.Thread(target=keep_beating)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()
            with _riding_out_outages():
                queue.leave(self.id)


@contextlib.contextmanager
def _riding_out_outages() -> Iterator[None]:
    try:
        close_old_connections()
        yield
    except DatabaseError as error:
        logger.error("The database does not answer: %s", describe(error))
        connection.close()
        time.sleep(2)
