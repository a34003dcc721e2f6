import contextlib
import datetime
import hashlib
import os
import sqlite3
import uuid

import pytest
from django.apps import apps
from django.core.cache import cache
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.backends.base.operations import BaseDatabaseOperations
from django.utils import timezone, translation
from hypothesis.internal.conjecture import providers

from negotiation import demo
from negotiation.models import User
from negotiation.operations.backups import rows
from tests import clock, tracing
from tests.cast import Cast
from tests.provider import provider, provider_address  # noqa: F401
from tests.races import race  # noqa: F401


def pytest_configure(config):
    clock.set_for_the_run()
    # Hypothesis mixes in constants from whichever of our modules are loaded, so that a seed's examples
    # would change with the order of the tests, and with any edit of the source.
    pytest.MonkeyPatch().setattr(providers, "is_local_module_file", lambda file: False)
    if config.getoption("--cov"):
        config.pluginmanager.register(tracing)


@pytest.fixture(autouse=True)
def real_time_where_needed(request, monkeypatch):
    if clock.needs_real_time(request.node):
        monkeypatch.setattr(timezone, "datetime", datetime.datetime)


@pytest.fixture(autouse=True)
def usual_umask():
    """A command narrows it for the whole process, which would then hide a file that is left open to all."""
    os.umask(0o022)


@pytest.fixture(scope="session")
def migrated_file(request):
    """Where an SQLite database is kept between runs, until a migration or a pin changes."""
    if connection.vendor != "sqlite" or not hasattr(request.config, "cache"):
        return None
    root = request.config.rootpath
    sources = [root / "requirements.txt", *sorted(root.glob("negotiation/migrations/*.py"))]
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in sources)).hexdigest()
    return request.config.cache.mkdir("databases") / digest


def copy_database(source, target):
    with (
        contextlib.closing(sqlite3.connect(source)) as old,
        contextlib.closing(sqlite3.connect(target)) as new,
    ):
        old.backup(new)


@pytest.fixture(scope="session")
def django_db_keepdb(django_db_keepdb, django_db_modify_db_settings, migrated_file):
    """Migrating takes seconds, so start from the last run's result. --create-db migrates afresh."""
    if is_kept := bool(migrated_file and migrated_file.exists()):
        copy_database(migrated_file, connection.settings_dict["TEST"]["NAME"])
    return is_kept or django_db_keepdb


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, migrated_file):
    if migrated_file and not migrated_file.exists():
        draft = migrated_file.with_name(uuid.uuid4().hex)
        copy_database(connection.settings_dict["NAME"], draft)
        draft.replace(migrated_file)


@pytest.fixture
def cast(db):
    return Cast()


_demo_rows = {}


@pytest.fixture
def demo_users(db):
    """The demo's data, with the password "demo". Its story is played once, and its rows copied after that."""
    tables = rows.tables(apps)
    if _demo_rows:
        with transaction.atomic(), connection.cursor() as cursor:
            for label, table in tables.items():
                rows.insert(table, list(rows.fields(table)), _demo_rows[label])
            for statement in connection.ops.sequence_reset_sql(no_style(), tables.values()):
                cursor.execute(statement)
    else:
        with pytest.MonkeyPatch.context() as patch:
            # The same story, whichever test comes first.
            patch.setattr(timezone, "datetime", clock.running_from(clock.START - datetime.timedelta(hours=1)))
            demo.populate("demo")
        _demo_rows.update({label: list(rows.read(table)) for label, table in tables.items()})
    return {user.username: user for user in User.objects.all()}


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
        # The cache's table is no model's, so Django leaves it full for the next test.
        cache.clear()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", flush_all)
        yield
