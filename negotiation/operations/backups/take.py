"""Taking a backup, without stopping anyone's work."""

import contextlib
import os
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from django.db import connection, transaction
from django.utils import timezone

from negotiation.operations import installation, schema
from negotiation.operations.backups import archive, rows
from negotiation.operations.backups.passphrase import encrypting
from negotiation.operations.refusal import Refusal


def take_backup(path: Path, passphrase: str = "") -> archive.Manifest:
    if not schema.applied():
        raise Refusal(
            f"Nothing is set up in {installation.describe_database()}, so there is nothing to save."
        )
    schema.refuse_newer_database()
    with (
        _whole_or_absent(path, passphrase) as file,
        encrypting(file, passphrase) as content,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as zipped,
    ):
        with _snapshot():
            taken_at, migrations = timezone.now().isoformat(timespec="seconds"), set(schema.applied())
            # The database's own tables, not this version's: a backup is wanted most just before an upgrade.
            entries = {
                label: archive.write_table(zipped, label, list(rows.fields(table)), rows.read(table))
                for label, table in rows.tables(schema.models_at(migrations)).items()
            }
        manifest = archive.Manifest(taken_at, migrations, entries)
        archive.write_manifest(zipped, manifest)
    return manifest


@contextlib.contextmanager
def _snapshot() -> Iterator[None]:
    """Every read inside sees the same instant, and holds no lock that a writer waits for."""
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    # atomic() would begin an immediate transaction, which takes the write lock.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


@contextlib.contextmanager
def _whole_or_absent(path: Path, passphrase: str) -> Iterator[IO[bytes]]:
    """A failure leaves whatever was at `path`. The file is readable by its owner only."""
    if not path.parent.is_dir():
        raise Refusal(f"There is no folder {path.parent} to write the backup in.")
    if path.is_dir():
        raise Refusal(f"{path} is a folder; give the name of a file, such as {path / 'contrato.zip'}.")
    if path.exists() and not (
        path.is_file() and (path.stat().st_size == 0 or archive.is_backup(path, passphrase))
    ):
        raise Refusal(
            f"{path} exists and is not a backup, or has another passphrase, so it is not overwritten."
        )
    if not os.access(path.parent, os.W_OK):
        raise Refusal(f"This user may not write in {path.parent}.")
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.", suffix=".partial")
    try:
        with os.fdopen(descriptor, "w+b") as draft:
            yield draft
            draft.flush()
            os.fsync(descriptor)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)
