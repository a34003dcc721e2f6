from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from negotiation.management.operator import OperatorCommand
from negotiation.operations import installation
from negotiation.operations.backups import passphrase
from negotiation.operations.backups.restore import restore_backup


class Command(OperatorCommand):
    help = (
        "Load a backup into an empty installation, on SQLite or on PostgreSQL, whichever it was taken from. "
        "It makes the tables itself. A damaged file, a newer version's file and a database with users are "
        "refused before anything changes. To serve the data you also need its secret key. An "
        f"encrypted file's passphrase is read from {passphrase.VARIABLE}, or asked for."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", type=Path, metavar="PATH", help="a file written by `contrato backup`")

    def handle(self, *args: Any, path: Path, **options: Any) -> None:
        manifest = restore_backup(path, passphrase.for_reading(path))
        where = installation.describe_database()
        self.stdout.write(f"Restored {manifest.rows:,} rows, as of {manifest.taken_at}, into {where}.")
        if problem := installation.key_problem():
            self.stderr.write(problem)
