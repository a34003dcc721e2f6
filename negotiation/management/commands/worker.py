import argparse
from typing import Any

from django.core.management.base import CommandParser

from negotiation.management.operator import OperatorCommand
from negotiation.operations import installation
from negotiation.operations.worker import Worker


class Command(OperatorCommand):
    help = (
        "Work the queue: seal contracts, read imports, send e-mail and clear what has expired. `serve` runs "
        "one already; any number can run, on any machine that reaches the database. On Ctrl+C or SIGTERM it "
        "finishes the task in hand and stops."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        # The process of `serve`: if that is killed, its worker must not linger.
        parser.add_argument("--parent", type=int, help=argparse.SUPPRESS)

    def handle(self, *args: Any, parent: int | None, **options: Any) -> None:
        installation.require_ready()
        if parent is None:
            self.stdout.write(f"Working the queue in {installation.describe_database()}.")
            self.stdout.flush()
        Worker(parent).run()
