"""The names of a settlement's steps and groups, wherever it is shown."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from negotiation import formatting
from negotiation.wording.contract_rows import item_name

Entry = dict[str, Any]

SENTENCES = {
    "results_reported": gettext_lazy("%(actor)s reported quality results."),
    "results_confirmed": gettext_lazy("%(actor)s confirmed final quality results."),
    "settlement_proposed": gettext_lazy("%(actor)s proposed the settlement. %(balance)s"),
}

STAGES = {
    "forecast": gettext_lazy("A forecast, at the pace of the returns so far. It binds nobody."),
    "returns": gettext_lazy("On the twelve returns as they stand. It binds nobody until all three sign."),
    "proposed": gettext_lazy("As the Administration proposed it. It binds nobody until all three sign."),
    "signed": gettext_lazy("As all three signed it. The year is closed."),
}


def verdict(balance: formatting.Figure, *, is_expected: bool = False) -> str:
    """Who owes whom how much. A forecast is given to the thousand."""
    owed = round(Decimal(balance), -3) if is_expected else Decimal(balance)
    if is_expected:
        sentences = (
            _("The Hospital would pay back about %(amount)s."),
            _("Neither party would owe the other much."),
            _("The Administration would pay about %(amount)s more."),
        )
    else:
        sentences = (
            _("The Hospital owes the Administration %(amount)s."),
            _("Neither party owes the other anything."),
            _("The Administration owes the Hospital %(amount)s."),
        )
    return sentences[int(owed.compare(0)) + 1] % {
        "amount": formatting.money(abs(owed), 0 if is_expected else 2)
    }


def steps(result: Entry) -> dict[str, tuple[str, Decimal]]:
    """Each step's name and amount, signed so that they add up."""
    names = {
        "agreed": _("Total of the contract in force"),
        "activity_adjustment": _("Activity above or below what was agreed"),
        "quality": _("Quality objectives not met"),
        "other_adjustments": _("Other adjustments"),
        "limit_adjustment": _("Cut to the ceiling, or raised to zero"),
        "due": _("Amount due for the year"),
        "paid": _("Already paid on account"),
        "balance": _("Balance (+ for the Hospital, − for the Administration)"),
    }
    deducted = {"quality": -Decimal(result["quality"]["lost"]), "paid": -Decimal(result["paid"])}
    return {key: (name, Decimal((result | deducted)[key])) for key, name in names.items()}


def named_groups(result: Entry) -> list[tuple[str, Entry, list[Entry]]]:
    """Each group with its name and its rows. A row that is settled by itself gives the group its name."""
    by_code, found = {row["code"]: row for row in result["rows"]}, []
    for number, group in enumerate(result["groups"], 1):
        rows = [by_code[code] for code in group["rows"]]
        name = _("All activity") if len(rows) == len(by_code) else _("Group %(number)s") % {"number": number}
        found.append((row_name(rows[0]) if len(rows) == 1 else group["name"] or name, group, rows))
    return found


def row_name(row: Entry) -> str:
    return item_name(row["item"] | {"drgs": []})
