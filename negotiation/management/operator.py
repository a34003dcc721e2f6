"""What the operator's commands share: a short --help, and one plain sentence for each way of failing."""

import argparse
import os
import sys
from collections.abc import Callable
from typing import Any

from django.core import checks
from django.core.management.base import BaseCommand, CommandParser
from django.db import OperationalError
from django.utils import translation

from negotiation.errors import DomainError
from negotiation.operations import installation, schema
from negotiation.operations.refusal import Refusal


class OperatorCommand(BaseCommand):
    # Checks import every page, which takes seconds; the commands that serve pages run them.
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath"),
        *("--traceback", "--no-color", "--force-color"),
    }

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        return super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)

    def run_from_argv(self, argv: list[str]) -> None:
        # SQLite creates its files with the process's mask.
        os.umask(0o077)
        try:
            super().run_from_argv(argv)
        except Refusal as refusal:
            sys.exit(str(refusal))
        except KeyboardInterrupt:
            sys.exit(130)

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            with translation.override("en"):
                return super().execute(*args, **options)
        except DomainError as error:
            raise Refusal(error.message) from error
        except OperationalError as error:
            cause = " ".join(str(error).partition("\n")[0].split())
            raise Refusal(f"Cannot use {installation.describe_database()}: {cause}.") from error
        except OSError as error:
            raise Refusal(f"Cannot use {error.filename or 'the disk'}: {error.strerror}.") from error

    def require_tables(self) -> None:
        """Less than a ready installation: reading stored rows needs no secret key."""
        if not schema.is_current():
            installation.require_ready()

    def check_before_serving(self) -> None:
        for finding in checks.run_checks():
            if finding.is_silenced():
                continue
            if finding.is_serious():
                raise Refusal(finding.msg)
            self.stderr.write(f"Warning: {finding.msg}")


def number_between(least: int, most: int) -> Callable[[str], int]:
    def parse(value: str) -> int:
        if not (value.isdecimal() and least <= int(value) <= most):
            raise argparse.ArgumentTypeError(f"must be a whole number from {least} to {most}")
        return int(value)

    return parse


def add_port_argument(parser: CommandParser) -> None:
    parser.add_argument(
        "--port", type=number_between(1, 65535), default=8000, help="the port to listen on (default: 8000)"
    )
