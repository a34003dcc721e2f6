from decimal import Decimal
from typing import Any

from optimizer import split
from optimizer.management.file_command import Document, FileCommand
from optimizer.text_tables import figure, percent, table

_HEADINGS = ("Hospital", "Claim €", "Amount €", "Change", "Held by", "Plan €", "Discharges", "Largest gap")


class Command(FileCommand):
    help = (
        "Divide one budget among hospitals. Exit status: 0 solved, 2 invalid, 3 the floors exceed the money."
    )
    holds = "split"

    def compute(self, document: Document, options: dict[str, Any]) -> Document:
        return split(document)

    def report(self, document: Document, result: Document) -> str:
        if result["status"] == "infeasible":
            return f"Infeasible: the floors exceed the money by {figure(result['missing'], 2)} €."
        hospitals = table("Amounts", _HEADINGS, map(_row, result["hospitals"]))
        return (
            f"{hospitals}\n\nUnallocated, beside the reserve: {figure(result['unallocated'], 2)} €.".lstrip()
        )


def _row(hospital: Document) -> tuple[str, ...]:
    claim, amount, plan = Decimal(hospital["claim"]), Decimal(hospital["amount"]), hospital["plan"] or {}
    return (
        f"{hospital['code']} {hospital['name']}",
        figure(claim, 2),
        figure(amount, 2),
        percent(float(amount / claim - 1) if claim else None, "+"),
        hospital["bound"] or "",
        figure(plan.get("total"), 2),
        figure(plan.get("discharges")),
        percent(plan.get("max_deviation")),
    )
