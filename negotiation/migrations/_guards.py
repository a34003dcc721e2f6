"""Operations on the triggers that guard settled rows. Released migrations use them: add, never change."""

from importlib import import_module
from typing import Any

from django.db.migrations import RunPython
from django.db.migrations.operations.base import Operation

_first = import_module("negotiation.migrations.0002_immutable_records")
ALWAYS, GUARDS, changes = _first.ALWAYS, _first.GUARDS, _first.changes

Guard = tuple[str, str]


def guard(table: str, new: Guard = (ALWAYS, ALWAYS), old: Guard | None = None) -> Operation:
    """Refuse an update when the first condition holds, and a delete when the second does."""

    def swap(dropped: Guard | None, created: Guard | None) -> Any:
        def run(apps: Any, editor: Any) -> None:
            if editor.connection.vendor == "sqlite":
                drop = [f"DROP TRIGGER {table}_guard_{verb}" for verb in ("update", "delete", "insert")]
                create = _first.sqlite_statements
            else:
                drop, create = [f"DROP FUNCTION {table}_guard CASCADE"], _first.postgresql_statements
            for statement in (drop if dropped else []) + (create(table, *created) if created else []):
                editor.execute(statement, params=None)

        return run

    return RunPython(swap(old, new), swap(new, old))


def with_guards_lifted(*operations: Operation) -> list[Operation]:
    """For operations that fill in a guarded table or alter it: SQLite rebuilds it, and loses its triggers."""
    restoring: list[str] = []

    def lift(apps: Any, editor: Any) -> None:
        with editor.connection.cursor() as cursor:
            if editor.connection.vendor == "sqlite":
                cursor.execute(
                    "SELECT 'DROP TRIGGER ' || name, sql FROM sqlite_master WHERE type = 'trigger'"
                )
                pairs = cursor.fetchall()
            else:
                # PostgreSQL will not alter a table whose foreign keys are still to be checked.
                cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
                cursor.execute("SELECT DISTINCT tgrelid::regclass FROM pg_trigger WHERE NOT tgisinternal")
                switch = "ALTER TABLE {} {} TRIGGER USER".format
                pairs = [(switch(name, "DISABLE"), switch(name, "ENABLE")) for (name,) in cursor.fetchall()]
        restoring[:] = [restore for _lift, restore in pairs]
        for statement, _restore in pairs:
            editor.execute(statement, params=None)

    def restore(apps: Any, editor: Any) -> None:
        for statement in restoring:
            editor.execute(statement, params=None)

    return [RunPython(lift, restore), *operations, RunPython(restore, lift)]
