"""Telling that the database is away, within seconds."""

import sqlite3

from django.db import DatabaseError, InterfaceError, OperationalError, connection

RETRY_AFTER = "10"
# What a standby answers to a write, until it is promoted.
READ_ONLY = "25006"
LIMIT_EXCEEDED = "54"


def limit_waits(seconds: int) -> None:
    """For this process's next connections. Commands set no limit, since a migration takes what it takes."""
    connection.settings_dict["OPTIONS"]["timeout"] = seconds


def is_outage(error: BaseException | None) -> bool:
    """Not a statement that the database would refuse whenever it was sent."""
    if not isinstance(error, DatabaseError | InterfaceError):
        return False
    state = getattr(error.__cause__, "sqlstate", None) or ""
    if (
        state.startswith(LIMIT_EXCEEDED)
        or getattr(error.__cause__, "sqlite_errorcode", 0) == sqlite3.SQLITE_ERROR
    ):
        return False
    return isinstance(error, OperationalError | InterfaceError) or state == READ_ONLY
