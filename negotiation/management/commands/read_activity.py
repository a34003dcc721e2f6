"""Reads an activity file or a DRG catalogue and prints what an import would find, with no database."""

import argparse
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any, TypeVar

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import translation

from negotiation.errors import Invalid
from negotiation.management.operator import OperatorCommand
from negotiation.sheets.hospitals import report
from negotiation.sheets.hospitals.catalogue import Weights, read_catalogue
from negotiation.sheets.hospitals.lines import build_lines
from negotiation.sheets.hospitals.reading import Activity, read_activity
from negotiation.sheets.inquiry import SEVERAL, Inquiry, Unanswered
from negotiation.sheets.tables import roles

Reading = TypeVar("Reading")

# Key of a question -> how its option is declared.
ANSWERS: dict[str, dict[str, Any]] = {
    "sheet": {"metavar": "NAME", "help": "the sheet to read, or 'all' to add the sheets together"},
    "header_row": {"metavar": "N", "help": "the row that has the headings, counted from 1"},
    "decimal": {"choices": ["comma", "point"], "help": "the decimal mark, for numbers such as 2.140"},
    "year": {"metavar": "YEAR", "help": "the year to read, or 'all'"},
    "surgical": {"metavar": "VALUE", "help": "which of the type column's two codes means surgical"},
    "dates": {"choices": ["day-first", "month-first"], "help": "the order of dates such as 01/02/2026"},
    "hospital": {"metavar": "NAME", "help": "the hospital to read, or 'all'"},
    "type": {"choices": ["medical", "surgical"], "help": "the type of every row, if the file gives none"},
    "other_types": {
        "choices": ["medical", "surgical", "skip"],
        "help": "how to count a grouper's third type",
    },
    "weight_is": {"choices": ["mean", "total"], "help": "what the weight column holds"},
    "stay_is": {"choices": ["mean", "total"], "help": "what the stay column holds"},
    "sums": {
        "choices": ["skip", "keep"],
        "help": "what to do with a row that equals the sum of its neighbours",
    },
    "periods": {
        "choices": ["add", "cumulative"],
        "help": "whether each month's figures are its own, or the year so far",
    },
    "repeats": {"choices": ["add", "skip"], "help": "what to do with a second table that repeats the first"},
}
CATALOGUE_ANSWERS = ("sheet", "header_row", "year", "surgical")
EPILOG = f"""
roles for --column:
  {", ".join(roles.OF_ACTIVITY[:7])},
  {", ".join(roles.OF_ACTIVITY[7:])}.
  In a wide table, put the type or severity first: surgical.discharges, 2.weight.

examples:
  read_activity discharges.csv
  read_activity by-drg.xlsx --catalog weights.xlsx --json
  read_activity summary.csv --decimal comma --column discharges="Altas totales"
  read_activity weights.csv --as-catalog --column weight=D --column stay=F

exit status: 0 if the file was read; 2 if it cannot be, or a question needs an answer.
"""


class Command(BaseCommand):
    help = (
        "Read a hospital's activity from an xlsx, xls, ods, CSV or tab-separated file: a summary\n"
        "by service, a summary by DRG, or a row for each discharge. Nothing is saved."
    )
    requires_system_checks: list[str] = []
    suppressed_base_arguments = OperatorCommand.suppressed_base_arguments

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        return super().create_parser(
            prog_name, subcommand, epilog=EPILOG, formatter_class=argparse.RawDescriptionHelpFormatter
        )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.add_argument("--catalog", metavar="FILE", type=Path, help="DRG weights, types and stays")
        parser.add_argument("--json", action="store_true", help="print only JSON, with every row left out")
        parser.add_argument("--lines", choices=["service", "drg"], default="service", help="default: service")
        parser.add_argument("--as-catalog", action="store_true", help="FILE is itself a DRG catalogue")
        parser.add_argument("--language", choices=["en", "es"], default="en", help="default: en")
        for prefix, keys, title in (("", ANSWERS, "FILE"), ("catalog_", CATALOGUE_ANSWERS, "the catalogue")):
            group = parser.add_argument_group(f"answers to questions about {title}")
            group.add_argument(
                _option(f"{prefix}column"),
                metavar="ROLE=COLUMN",
                action="append",
                default=[],
                help="a column's role; COLUMN is its heading, its letter, or 'none'. May be repeated",
            )
            if not prefix:
                group.add_argument(
                    "--rows",
                    metavar="COLUMN=VALUE",
                    action="append",
                    default=[],
                    help="the rows to read, or 'all'; COLUMN is a letter, or 'titles'. May be repeated",
                )
            for key in keys:
                group.add_argument(_option(prefix + key), **ANSWERS[key])

    def handle(self, *args: Any, **options: Any) -> None:
        with translation.override(options["language"]):
            if options["as_catalog"]:
                reading, inquiry = _read(read_catalogue, options["file"], options)
                result = report.of_catalogue(reading, inquiry)
            else:
                result = self._activity(options)
            text = json.dumps(result, indent=1) if options["json"] else report.as_text(result)
        encoding = getattr(self.stdout, "encoding", None) or "utf-8"
        self.stdout.write(text.encode(encoding, "replace").decode(encoding))

    def _activity(self, options: dict[str, Any]) -> dict[str, Any]:
        weights, notes = None, []
        if options["catalog"]:
            catalogue, about = _read(read_catalogue, options["catalog"], options, "catalog_")
            weights, notes = (
                Weights(catalogue.entries),
                [f"{options['catalog'].name}: {n}" for n in about.notes],
            )

        def read(file: IO[bytes], asked: Inquiry) -> Activity:
            activity = read_activity(file, asked, weights)
            asked.check_all_matched()
            return activity

        activity, inquiry = _read(read, options["file"], options)
        inquiry.notes += notes
        return report.of_activity(activity, build_lines(activity, by_drg=options["lines"] == "drg"), inquiry)


def _option(key: str) -> str:
    return "--" + key.replace("_", "-")


def _read(
    reader: Callable[[IO[bytes], Inquiry], Reading], path: Path, options: dict[str, Any], prefix: str = ""
) -> tuple[Reading, Inquiry]:
    inquiry = Inquiry(_answers(options, prefix))
    try:
        with path.open("rb") as file:
            return reader(file, inquiry), inquiry
    except OSError as error:
        why = error.strerror or "It must be a file, not a pipe."
    except Unanswered as error:
        name, _, role = error.question.key.partition(".")
        ways = [
            f"  {_option(prefix + name)} {f'{role}=' if role else ''}{_quoted(answer)}"
            + (f"    {label}" if label != answer else "")
            for answer, label in error.question.options.items()
        ]
        why = "\n".join([error.message, *ways])
    except Invalid as error:
        why = error.message
        if error.problems[0].code == "no_match":
            why = f"{_option(error.problems[0].path.partition('.')[0])}: {why}"
        if error.problems[0].code == "missing_columns":
            why += f"\n  {_option(prefix + 'column')} ROLE=COLUMN" + ("" if prefix else "\n  --catalog FILE")
    raise CommandError(f"{path.name}: {why}", returncode=2)


def _quoted(answer: str) -> str:
    return answer if answer.replace("-", "").isalnum() else f'"{answer}"'


def _answers(options: dict[str, Any], prefix: str) -> dict[str, str]:
    answers = {key: options[prefix + key] for key in ANSWERS if options.get(prefix + key)}
    for role, column in _pairs(options, f"{prefix}column", "ROLE=COLUMN"):
        answers[f"column.{role}"] = column
    for column, value in _pairs(options, f"{prefix}rows", "COLUMN=VALUE"):
        answers[f"rows.{column}"] = SEVERAL.join(filter(None, [answers.get(f"rows.{column}"), value]))
    return answers


def _pairs(options: dict[str, Any], key: str, form: str) -> Iterator[tuple[str, str]]:
    for pair in options.get(key, []):
        name, _, value = pair.partition("=")
        if not value:
            raise CommandError(f"{_option(key)} takes {form}, not '{pair}'.", returncode=2)
        yield name.strip(), value.strip()
