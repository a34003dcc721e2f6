import json
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from optimizer import InvalidScenario, Scenario, SolverError, parse_json, solve
from optimizer.json_file import MAX_BYTES
from optimizer.plan.report import report

INVALID = 2
INFEASIBLE = 3


class Command(BaseCommand):
    help = "Solve a scenario file. Exit status: 0 solved, 2 invalid, 3 infeasible."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a scenario in JSON")
        parser.add_argument("--json", action="store_true", help="print only the result, as JSON")
        parser.add_argument(
            "--explain",
            action="store_true",
            help="add what binds, what it would take and the trade-off curve",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        scenario = _read(Path(options["file"]))
        try:
            result = solve(scenario, explain=options["explain"]).to_dict()
        except SolverError as error:
            raise CommandError(f"The solver failed, so there is no result. {error}") from error
        self._print(json.dumps(result, indent=1) if options["json"] else report(scenario.name, result))
        if result["status"] == "infeasible":
            sys.exit(INFEASIBLE)

    def _print(self, text: str) -> None:
        # A terminal that lacks a letter, or the euro sign, still gets the tables.
        encoding = getattr(self.stdout, "encoding", None) or "utf-8"
        self.stdout.write(text.encode(encoding, "replace").decode(encoding))


def _read(path: Path) -> Scenario:
    try:
        with path.open("rb") as file:
            return Scenario.from_dict(parse_json(file.read(MAX_BYTES + 1)))
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.", returncode=INVALID) from error
    except InvalidScenario as error:
        raise CommandError(f"{path} is not a valid scenario:\n{error}", returncode=INVALID) from error
