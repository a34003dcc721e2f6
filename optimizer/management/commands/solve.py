from argparse import ArgumentParser
from typing import Any

from optimizer import Scenario, parse_json, solve
from optimizer.management.file_command import Document, FileCommand
from optimizer.plan.report import report


class Command(FileCommand):
    help = "Solve a scenario file. Exit status: 0 solved, 2 invalid, 3 infeasible."
    holds = "scenario"

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--explain",
            action="store_true",
            help="add what binds, what it would take, the trade-off curve and the weight ranges",
        )

    def parse(self, data: bytes) -> Document:
        return parse_json(data)

    def compute(self, document: Document, options: dict[str, Any]) -> Document:
        return solve(Scenario.from_dict(document), explain=options["explain"]).to_dict()

    def report(self, document: Document, result: Document) -> str:
        return report(document.get("name") or "", result)
