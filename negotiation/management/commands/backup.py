from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from negotiation.management.operator import OperatorCommand
from negotiation.operations.backups.take import take_backup


class Command(OperatorCommand):
    help = (
        "Write all the data, as it is at one instant, to one file, while the server runs. It holds both "
        "sides' private proposals and is not encrypted. It does not hold the secret key: keep that too."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "path", type=Path, metavar="PATH", help="the file to write; an earlier backup there is replaced"
        )

    def handle(self, *args: Any, path: Path, **options: Any) -> None:
        manifest = take_backup(path)
        self.stdout.write(f"Saved {manifest.rows:,} rows to {path} ({path.stat().st_size:,} bytes).")
