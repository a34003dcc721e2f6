from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from negotiation.management.operator import OperatorCommand
from negotiation.operations.backups import passphrase
from negotiation.operations.backups.take import take_backup


class Command(OperatorCommand):
    help = (
        "Write all the data, as it is at one instant, to one file, while the server runs. It holds both "
        f"sides' private proposals, and is encrypted if {passphrase.VARIABLE} is set. It does not hold the "
        "secret key: keep that too."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "path", type=Path, metavar="PATH", help="the file to write; an earlier backup there is replaced"
        )
        parser.add_argument(
            "--encrypt", action="store_true", help="ask for a passphrase if none is set, and fail without one"
        )

    def handle(self, *args: Any, path: Path, encrypt: bool, **options: Any) -> None:
        chosen = passphrase.for_new_backup(required=encrypt)
        manifest = take_backup(path, chosen)
        self.stdout.write(f"Saved {manifest.rows:,} rows to {path} ({path.stat().st_size:,} bytes).")
        if not chosen:
            self.stderr.write(
                "Warning: this backup is not encrypted, and holds both sides' private proposals. "
                f"Use --encrypt or set {passphrase.VARIABLE}."
            )
