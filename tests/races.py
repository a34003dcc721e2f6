"""Two acts at once, each on a connection of its own."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from negotiation.actions.locking import lock_negotiation
from negotiation.errors import DomainError


@pytest.fixture(params=[0, 1, None], ids=["first-leads", "second-leads", "together"])
def race(request, monkeypatch):
    """The leader lingers inside its transaction, so that the other arrives while its move is half made."""
    leader, holding, racer = request.param, threading.Event(), threading.local()

    def linger(negotiation_id):
        held = lock_negotiation(negotiation_id)
        if getattr(racer, "leads", False):
            holding.set()
            threading.Event().wait(0.2)
        return held

    def run_all(*moves):
        start = threading.Barrier(len(moves))

        def run(index):
            racer.leads = index == leader
            start.wait()
            if leader is not None and not racer.leads:
                holding.wait(2)
            try:
                moves[index]()
            except DomainError as error:
                return error.code
            finally:
                holding.set()
                connection.close()
            return "done"

        with ThreadPoolExecutor(len(moves)) as pool:
            return list(pool.map(run, range(len(moves))))

    for name, module in list(sys.modules.items()):
        if name.startswith("negotiation.") and getattr(module, "lock_negotiation", None) is lock_negotiation:
            monkeypatch.setattr(module, "lock_negotiation", linger)
    return run_all
