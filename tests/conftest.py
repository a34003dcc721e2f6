import contextlib

import pytest
from django.db import connection
from django.db.backends.base.operations import BaseDatabaseOperations
from django.utils import translation

from tests.cast import Cast


@pytest.fixture
def cast(db):
    return Cast()


@pytest.fixture(autouse=True)
def english():
    """Tests read messages in English. The language that a request activates must not outlive its test."""
    with translation.override("en"):
        yield


@contextlib.contextmanager
def triggers_lifted():
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")
            pairs = [(f"DROP TRIGGER {name}", sql) for name, sql in cursor.fetchall()]
        else:
            cursor.execute("SELECT DISTINCT tgrelid::regclass::text FROM pg_trigger WHERE NOT tgisinternal")
            switch = "ALTER TABLE {} {} TRIGGER USER".format
            pairs = [(switch(table, "DISABLE"), switch(table, "ENABLE")) for (table,) in cursor.fetchall()]
        for lift, _ in pairs:
            cursor.execute(lift)
        try:
            yield
        finally:
            for _, restore in pairs:
                cursor.execute(restore)


@pytest.fixture(autouse=True, scope="session")
def flush_past_the_triggers():
    """Tests that commit are cleaned up by emptying every table, which the immutable ones refuse."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def flush_all(operations, statements):
        with triggers_lifted():
            flush(operations, statements)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", flush_all)
        yield
