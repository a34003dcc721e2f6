"""A settlement as plain-text tables, in English, for the command line."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from optimizer.text_tables import exact, figure, table

Entry = dict[str, Any]


def report(result: Entry) -> str:
    parts = [
        _verdict(Decimal(result["balance"])),
        table("Steps", ("Step", "Amount €"), _steps(result)),
        table("Rows", ("Row", "Price €", "Agreed", "Done", "Agreed €", "Done €"), map(_row, result["rows"])),
        table("Groups", ("Group", "Agreed €", "Done €", "Gap €", "Rate", "Adjustment €"), _groups(result)),
        table(
            "Quality",
            ("Objective", "Threshold", "Target", "Result", "Score", "Stake €", "Lost €"),
            map(_objective, result["quality"]["objectives"]),
        ),
    ]
    return "\n\n".join(filter(None, parts))


def _verdict(balance: Decimal) -> str:
    if not balance:
        return "Neither party owes the other anything."
    who = "The Administration owes the hospital" if balance > 0 else "The hospital owes the Administration"
    return f"{who} {figure(abs(balance), 2)} €."


def _steps(result: Entry) -> list[tuple[str, str]]:
    limits = [("Ceiling, or floor of zero", result["limit_adjustment"])]
    steps = [
        ("Agreed", result["agreed"]),
        ("Activity above or below it", result["activity_adjustment"]),
        ("Quality lost", -Decimal(result["quality"]["lost"])),
        *((each["name"] or "Adjustment", each["amount"]) for each in result["adjustments"]),
        *(limits if Decimal(result["limit_adjustment"]) else []),
        ("Due", result["due"]),
        ("Paid", -Decimal(result["paid"])),
        ("BALANCE", result["balance"]),
    ]
    return [(name, figure(amount, 2)) for name, amount in steps]


def _row(row: Entry) -> list[str]:
    units = [exact(row[key]) for key in ("price", "agreed_units", "done_units")]
    return [row["code"], *units, figure(row["agreed"], 2), figure(row["done"], 2)]


def _groups(result: Entry) -> Iterator[list[str]]:
    for group in result["groups"]:
        worth = [figure(group[key], 2) for key in ("agreed", "done", "gap")]
        yield [group["name"] or ", ".join(group["rows"]), *worth, "", figure(group["adjustment"], 2)]
        for band in [*group["excess"], *group["shortfall"]]:
            if Decimal(band["part"]):
                figures = [figure(band["part"], 2), exact(band["rate"]), figure(band["amount"], 2)]
                yield [f"· band from {figure(band['start'], 2)}", "", "", *figures]


def _objective(objective: Entry) -> list[str]:
    levels = [exact(objective[key]) for key in ("threshold", "target", "result", "score")]
    return [objective["code"], *levels, figure(objective["stake"], 2), figure(objective["lost"], 2)]
