from argparse import ArgumentParser
from typing import Any

from negotiation.actions.hospitals.stored_names import find_names
from negotiation.management.operator import OperatorCommand


class Command(OperatorCommand):
    help = "Find patients' names that an import may have saved as DRG titles or as services."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--show", action="store_true", help="print the texts themselves")
        parser.add_argument(
            "--clear", action="store_true", help="put codes in their place in editable rows. Cannot be undone"
        )

    def handle(self, *arguments: Any, show: bool, clear: bool, **options: Any) -> None:
        self.require_tables()
        lines = []
        for found in find_names(clear=clear):
            lines.append(f"{found.hospital.code}, {found.hospital.name}:")
            verb = "Cleared" if clear else "To clear"
            lines += [f"  {verb}, {kind}: {rows}" for kind, rows in found.editable.items()]
            lines += [
                f"  Frozen, with any offer or contract made from it: proposal {proposal.pk}"
                f" of {proposal.negotiation.year}"
                for proposal in found.frozen
            ]
            lines += [f"  Text: {text}" for text in found.texts if show]
        if lines and not clear:
            lines.append(
                "Nothing was changed. --show prints the texts, and --clear clears the editable rows."
            )
        self.stdout.write("\n".join(lines) or "Nothing stored looks like a patient's name.")
