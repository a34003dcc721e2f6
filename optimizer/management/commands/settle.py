from typing import Any

from optimizer import settle
from optimizer.management.file_command import Document, FileCommand
from optimizer.settlement.report import report


class Command(FileCommand):
    help = "Work out what is finally paid, from a settlement file. Exit status: 0 settled, 2 invalid."
    holds = "settlement"

    def compute(self, document: Document, options: dict[str, Any]) -> Document:
        return settle(document)

    def report(self, document: Document, result: Document) -> str:
        return report(result)
