"""Which migrations a database has, and the tables as they stood at any of them."""

from collections.abc import Set
from pathlib import Path

from django.apps.registry import Apps
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from negotiation.operations.refusal import Refusal

Migrations = Set[tuple[str, str]]


def applied() -> Migrations:
    # Connecting to SQLite would create the file.
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists():
        return set()
    return set(MigrationRecorder(connection).applied_migrations())


def unknown(migrations: Migrations) -> Migrations:
    on_disk = MigrationLoader(None).disk_migrations
    replaced = {tuple(key) for migration in on_disk.values() for key in migration.replaces}
    return set(migrations) - set(on_disk) - replaced


def refuse_newer_database() -> None:
    if unknown(applied()):
        raise Refusal("This database belongs to a newer version or to another program; install that one.")


def is_current() -> bool:
    return set(MigrationLoader(None).graph.nodes) <= applied()


def models_at(migrations: Migrations) -> Apps:
    loader = MigrationLoader(None)
    return loader.project_state([key for key in loader.graph.nodes if key in migrations]).apps


def upgrade() -> None:
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def move_to(migrations: Migrations) -> None:
    """Leave exactly these applied. Django cannot go back and forward in one plan."""
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    in_order = dict.fromkeys(key for leaf in graph.leaf_nodes() for key in graph.forwards_plan(leaf))
    surplus = applied() - migrations
    if backwards := [(graph.nodes[key], True) for key in reversed(in_order) if key in surplus]:
        executor.migrate([], plan=backwards)
    MigrationExecutor(connection).migrate([key for key in in_order if key in migrations - applied()])
