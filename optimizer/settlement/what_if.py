"""What a contract's rules are worth: its settlement if the year ends in each of a few ways."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from optimizer.money import ZERO, exactly
from optimizer.settlement.rules import SECTIONS, Rules, in_full, settle_contract

SWAP = Decimal("0.05")
CHANGES = tuple(map(Decimal, ("-0.1", "-0.05", "0", "0.05", "0.1")))


class Outcome(NamedTuple):
    """`case` is `even` (every row moves by `change`), `swap` (medical up, surgical down) or `no_quality`."""

    case: str
    change: Decimal
    done: Decimal
    due: Decimal
    balance: Decimal


def what_if(contract: Mapping[str, Any], rules: Rules, unpaid: Decimal = ZERO) -> list[Outcome]:
    """Quality is taken as met, but in the last case, where every objective gets its worst score.

    `unpaid` is the part of the total that the payments on account leave to the settlement.
    """

    def outcome(case: str, change: Decimal, moves: Mapping[str, Decimal], results: Any = None) -> Outcome:
        with exactly():
            settled = settle_contract(
                contract, rules, lambda row: Decimal(row["units"]) * (1 + moves.get(row["kind"], 0)), results
            )
            done, due, balance = (Decimal(settled[key]) for key in ("done", "due", "balance"))
            return Outcome(case, change, done, due, balance + unpaid)

    outcomes = [outcome("even", change, dict.fromkeys(SECTIONS, change)) for change in CHANGES]
    outcomes.append(outcome("swap", SWAP, {"medical": SWAP, "surgical": -SWAP}))
    quality = in_full(rules)["quality"]
    if Decimal(quality["share"]):
        missed = {
            each["code"]: Decimal(each["threshold"]) + (-1 if each["better"] == "higher" else 1)
            for each in quality["objectives"]
        }
        outcomes.append(outcome("no_quality", Decimal(0), {}, missed))
    return outcomes
