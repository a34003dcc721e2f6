"""gunicorn, with the queue's worker beside it."""

import contextlib
import gc
import logging
import os
import signal
import socket
import subprocess
import sys
import time
from typing import Any

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.db import Error as DatabaseError
from django.db import connections
from django.urls import reverse
from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter
from gunicorn.glogging import Logger

from negotiation.actions import heavy_work
from negotiation.operations import queue
from negotiation.operations.refusal import Refusal
from negotiation.site import environment, outages

THREADS = 8
# Even on two cores: with fewer, a thread that holds SQLite's write lock waits longer for the interpreter.
DEFAULT_PROCESSES = 4
SECONDS_TO_FINISH = 30
SECONDS_TO_AWAIT_DATABASE = 8
SECONDS_BETWEEN_WORKER_STARTS = 5
SECONDS_TO_AWAIT_WORKER = 20


def default_address_to(port: int) -> None:
    """With no address configured, links must lead to the port in use, in the worker's process too."""
    if not environment.text("CONTRATO_URL"):
        settings.SITE_URL = os.environ["CONTRATO_URL"] = f"http://127.0.0.1:{port}"


def listen(host: str, port: int) -> socket.socket:
    """From here on connections wait for the server, so its address can be printed before it starts."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise Refusal(f"Cannot listen on {host}, port {port}: {reason.lower()}.") from None
    if sys.platform == "linux":
        # Browsers open spare connections, and gunicorn gives each silent one a thread for five seconds.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_DEFER_ACCEPT, 60)
    return listener


def run(listener: socket.socket, *, processes: int, with_worker: bool) -> None:
    outages.limit_waits(SECONDS_TO_AWAIT_DATABASE)
    # A forked process must not share a connection with its parent.
    connections.close_all()
    heavy_work.lock_file()
    # A page gives up the interpreter at each query; beside a long solve it would wait 5 ms to get it back.
    sys.setswitchinterval(0.001)
    sys.stdout.flush()
    application = _Application(listener.detach(), processes)
    (_ArbiterWithWorker if with_worker else _Arbiter)(application).run()


class _Logger(Logger):
    def setup(self, cfg: Any) -> None:
        """Use the site's log and its formatter, instead of a handler of gunicorn's."""
        super().setup(cfg)
        self.error_log.handlers.clear()
        self.error_log.propagate = True


class _Application(BaseApplication):
    def __init__(self, descriptor: int, processes: int) -> None:
        self.options = {
            "bind": f"fd://{descriptor}",
            "workers": processes,
            "worker_class": "gthread",
            "threads": THREADS,
            "preload_app": True,
            # How long a whole process may be silent. Reading a large workbook holds the interpreter.
            "timeout": 300,
            "graceful_timeout": SECONDS_TO_FINISH,
            # Longer than proxies keep an idle connection, or a request may meet one that is closing.
            "keepalive": 75,
            "limit_request_line": 8190,
            # Which forwarded headers to believe is for Django's settings alone.
            "forwarded_allow_ips": "",
            "control_socket_disable": True,
            "logger_class": _Logger,
            "loglevel": "warning",
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> WSGIHandler:
        """Before the processes fork, so that they share what is loaded and no first page waits for it."""
        handler = WSGIHandler()
        reverse("home")
        gc.freeze()
        return handler


class _Arbiter(Arbiter):
    def start(self) -> None:
        self.is_under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
        super().start()

    def handle_hup(self) -> None:
        """gunicorn would reload, and so keep the port after its terminal is closed."""
        if not self.is_under_nohup:
            self.handle_term()


class _ArbiterWithWorker(_Arbiter):
    def start(self) -> None:
        """The first request waits for the worker, so that the first answer on health is a true one."""
        super().start()
        self._start_queue_worker()
        deadline = time.monotonic() + SECONDS_TO_AWAIT_WORKER
        with contextlib.suppress(DatabaseError):
            while not queue.living_workers().exists() and time.monotonic() < deadline:
                time.sleep(0.1)
        connections.close_all()

    def manage_workers(self) -> None:
        """gunicorn calls this every second."""
        super().manage_workers()
        if self.queue_worker.poll() is not None and time.monotonic() >= self.next_start:
            logging.getLogger(__name__).error("The queue's worker ended; starting another.")
            self._start_queue_worker()

    def _start_queue_worker(self) -> None:
        self.next_start = time.monotonic() + SECONDS_BETWEEN_WORKER_STARTS
        self.queue_worker = subprocess.Popen(
            [sys.executable, sys.argv[0], "worker", f"--parent={os.getpid()}"], stdin=subprocess.DEVNULL
        )

    def stop(self, graceful: bool = True) -> None:
        self.queue_worker.terminate()
        super().stop(graceful)
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.queue_worker.wait(SECONDS_TO_FINISH if graceful else 2)
        self.queue_worker.kill()
