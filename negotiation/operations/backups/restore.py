"""Restoring a backup of this or any earlier version, on either database."""

import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction

from negotiation.operations import installation, queue, schema
from negotiation.operations.backups import archive, rows
from negotiation.operations.refusal import Refusal

BATCH_BYTES = 2**22


def restore_backup(path: Path, passphrase: str = "") -> archive.Manifest:
    """Rows go into the tables as they were when it was taken; the usual migrations then bring them here."""
    with archive.open_verified(path, passphrase) as (zipped, manifest):
        tables = _tables_of(manifest, path)
        schema.refuse_newer_database()
        _refuse_database_in_use()
        installation.make_data_dir()
        schema.move_to(manifest.migrations)
        try:
            _load(zipped, manifest, tables)
        except (DataError, IntegrityError, ValidationError, ValueError, TypeError, OverflowError) as error:
            cause = str(error).partition("\n")[0]
            raise Refusal(f"The database refused a row of {path}, so nothing was restored: {cause}") from None
    schema.upgrade()
    return manifest


def _tables_of(manifest: archive.Manifest, path: Path) -> dict[str, rows.Table]:
    if schema.unknown(manifest.migrations):
        raise archive.too_new(path)
    tables = rows.tables(schema.models_at(manifest.migrations))
    expected = {label: sorted(rows.fields(table)) for label, table in tables.items()}
    if not tables or expected != {label: sorted(entry.columns) for label, entry in manifest.tables.items()}:
        raise archive.damaged(path)
    return tables


def _refuse_database_in_use() -> None:
    where = installation.describe_database()
    # Everything else that is worth keeping was made by a person, and people are never deleted.
    if installation.has_people():
        raise Refusal(f"There is data in {where}, which is in use; restore only fills an empty installation.")
    if schema.is_current() and queue.living_workers().exists():
        raise Refusal(f"A server or a worker is running on {where}, which is in use; stop it first.")


@transaction.atomic
def _load(zipped: zipfile.ZipFile, manifest: archive.Manifest, tables: dict[str, rows.Table]) -> None:
    # Both databases check foreign keys at the commit, so the tables' order does not matter.
    _refuse_database_in_use()
    with connection.cursor() as cursor:
        for label, table in tables.items():
            # What `setup` or a migration put there.
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(table._meta.db_table)}")
            for batch in _batches(archive.read_table(zipped, label)):
                rows.insert(table, manifest.tables[label].columns, batch)
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)


def _batches(lines: Iterable[bytes]) -> Iterator[list[bytes]]:
    batch: list[bytes] = []
    size = 0
    for line in lines:
        batch.append(line)
        size += len(line)
        if size >= BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
