"""Django's PostgreSQL backend, with SQLite's option `timeout`: the seconds to wait for any one answer.

A frozen server keeps its connections open and applies no `statement_timeout`, so the client must count.
"""

import contextlib
import functools
import time
from typing import Any

import psycopg
from django.db.backends.postgresql import base

PING_SECONDS = 2
# After a connection times out, others are refused at once for this long, so that requests do not pile up.
REST_SECONDS = 2


class DatabaseWrapper(base.DatabaseWrapper):
    resting_until = 0.0
    timeout: float | None = None

    def get_connection_params(self) -> dict[str, Any]:
        parameters = super().get_connection_params()
        self.timeout = parameters.pop("timeout", None)
        return parameters

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        if time.monotonic() < DatabaseWrapper.resting_until:
            raise psycopg.OperationalError("connection timeout expired a moment ago")
        try:
            connection = super().get_new_connection(conn_params)
        except psycopg.errors.ConnectionTimeout:
            DatabaseWrapper.resting_until = time.monotonic() + REST_SECONDS
            raise
        # Every exchange of psycopg's with the server goes through this method.
        connection.wait = functools.partial(self._wait, connection)
        return connection

    def _wait(self, connection: psycopg.Connection[Any], *arguments: Any, **options: Any) -> Any:
        options.setdefault("timeout", self.timeout)
        try:
            return psycopg.Connection.wait(connection, *arguments, **options)
        except psycopg.errors._WaitTimeout:
            # A server that is only slow would go on with the statement, and keep its place for it.
            with contextlib.suppress(psycopg.Error):
                connection.cancel_safe(timeout=1)
            connection.close()
            raise psycopg.OperationalError(f"no answer in {self.timeout} seconds") from None

    def is_usable(self) -> bool:
        usual, self.timeout = self.timeout, PING_SECONDS
        try:
            return super().is_usable()
        finally:
            self.timeout = usual
