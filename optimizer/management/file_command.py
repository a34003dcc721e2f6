"""What `solve`, `forecast`, `settle` and `split` share: a JSON file in, tables or JSON out, no database."""

import json
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from optimizer import InvalidScenario, SolverError
from optimizer.json_file import MAX_BYTES, read_json

INVALID = 2
INFEASIBLE = 3

Document = dict[str, Any]


class FileCommand(BaseCommand):
    requires_system_checks: list[str] = []
    # What the file holds, to complete "… is not a valid".
    holds: str

    def parse(self, data: bytes) -> Any:
        return read_json(data)

    def compute(self, document: Document, options: dict[str, Any]) -> Document:
        raise NotImplementedError

    def report(self, document: Document, result: Document) -> str:
        raise NotImplementedError

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help=f"a {self.holds} in JSON")
        parser.add_argument("--json", action="store_true", help="print only the result, as JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        path = Path(options["file"])
        try:
            document = self.parse(_read(path))
            result = self.compute(document, options)
        except InvalidScenario as error:
            raise CommandError(f"{path} is not a valid {self.holds}:\n{error}", returncode=INVALID) from error
        except SolverError as error:
            raise CommandError(f"The solver failed, so there is no result. {error}") from error
        self._print(json.dumps(result, indent=1) if options["json"] else self.report(document, result))
        if result.get("status") == "infeasible":
            sys.exit(INFEASIBLE)

    def _print(self, text: str) -> None:
        # A terminal that lacks a letter, or the euro sign, still gets the tables.
        encoding = getattr(self.stdout, "encoding", None) or "utf-8"
        self.stdout.write(text.encode(encoding, "replace").decode(encoding))


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.", returncode=INVALID) from error
