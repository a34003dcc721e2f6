"""From the agreed total to the balance. Each step rounds to the cent, so that a calculator gives the same."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from optimizer.checking import FORMAT, Values
from optimizer.money import ZERO, apportion, exactly, to_cents
from optimizer.settlement.validation import clean

ONE = Decimal(1)
SCORE = Decimal("0.0001")
# With no bands an excess earns nothing, and a shortfall is deducted whole.
DEFAULT_RATES = {"excess": ZERO, "shortfall": ONE}


def settle(document: object) -> dict[str, Any]:
    """What is finally paid, with every step's figures as decimal strings. Raises InvalidScenario."""
    given = clean(document)
    with exactly():
        rows, fixed = [_row(row) for row in given["rows"]], to_cents(given["fixed"])
        agreed = _sum(rows, "agreed") + fixed
        groups = list(_groups(given["groups"], rows))
        adjustments = [each | {"amount": to_cents(each["amount"])} for each in given["adjustments"]]
        steps = {
            "format": FORMAT,
            "rows": rows,
            "fixed": fixed,
            "agreed": agreed,
            "done": _sum(rows, "done") + fixed,
            "groups": groups,
            "activity_adjustment": _sum(groups, "adjustment"),
            "quality": _quality(given["quality"], agreed),
            "adjustments": adjustments,
            "other_adjustments": _sum(adjustments, "amount"),
        }
        return as_strings(steps | _balance(steps, given["ceiling"], given["paid"]))


def as_strings(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: as_strings(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_strings(item) for item in value]
    return f"{value:zf}" if isinstance(value, Decimal) else value


def _sum(entries: Iterable[Values], key: str) -> Decimal:
    return sum((entry[key] for entry in entries), to_cents(ZERO))


def _row(row: Values) -> Values:
    units = {f"{key}_units": row[key] for key in ("agreed", "done")}
    return row | units | {key: to_cents(row["price"] * row[key]) for key in ("agreed", "done")}


def _groups(given: list[Values], rows: list[Values]) -> Iterator[Values]:
    by_code = {row["code"]: row for row in rows}
    grouped = {code for group in given for code in group["rows"]}
    alone: list[Values] = [{"name": "", "rows": [code]} for code in by_code if code not in grouped]
    for group in [*given, *alone]:
        yield _group(group, [by_code[code] for code in group["rows"]])


def _group(group: Values, rows: list[Values]) -> Values:
    agreed, done = _sum(rows, "agreed"), _sum(rows, "done")
    bands = {
        side: _bands(group.get(side) or [{"from": ZERO, "rate": DEFAULT_RATES[side]}], agreed, gap)
        for side, gap in (("excess", done - agreed), ("shortfall", agreed - done))
    }
    adjustment = _sum(bands["excess"], "amount") - _sum(bands["shortfall"], "amount")
    return group | bands | {"agreed": agreed, "done": done, "gap": done - agreed, "adjustment": adjustment}


def _bands(bands: list[Values], agreed: Decimal, gap: Decimal) -> list[Values]:
    """The gap passes through the bands as income does through tax brackets."""
    starts = [to_cents(band["from"] * agreed) for band in bands]
    passed = []
    for band, start, end in zip(bands, starts, [*starts[1:], gap], strict=True):
        part = to_cents(max(min(gap, end) - start, ZERO))
        passed.append(band | {"start": start, "part": part, "amount": to_cents(band["rate"] * part)})
    return passed


def _quality(quality: Values, agreed: Decimal) -> Values:
    at_stake = to_cents(quality["share"] * agreed)
    weights = [ZERO if each["result"] is None else each["weight"] for each in quality["objectives"]]
    stakes = apportion(at_stake, weights) if any(weights) else [to_cents(ZERO)] * len(weights)
    objectives = [_objective(*pair) for pair in zip(quality["objectives"], stakes, strict=True)]
    return quality | {"at_stake": at_stake, "objectives": objectives, "lost": _sum(objectives, "lost")}


def _objective(objective: Values, stake: Decimal) -> Values:
    score = None if objective["result"] is None else _score(objective).quantize(SCORE)
    lost = to_cents(ZERO if score is None else stake * (1 - score))
    return objective | {"stake": stake, "score": score, "lost": lost}


def _score(objective: Values) -> Decimal:
    sign = 1 if objective["better"] == "higher" else -1
    result, threshold, target = (sign * objective[key] for key in ("result", "threshold", "target"))
    if result >= target:
        return ONE
    return ZERO if result <= threshold else (result - threshold) / (target - threshold)


def _balance(steps: Values, ceiling: Decimal | None, paid: Decimal | None) -> Values:
    earned = (
        steps["agreed"] + steps["activity_adjustment"] - steps["quality"]["lost"] + steps["other_adjustments"]
    )
    ceiling = None if ceiling is None else to_cents(ceiling)
    due = to_cents(max(earned if ceiling is None else min(earned, ceiling), ZERO))
    paid = steps["agreed"] if paid is None else to_cents(paid)
    return {
        "before_limits": earned,
        "ceiling": ceiling,
        "limit_adjustment": due - earned,
        "due": due,
        "paid": paid,
        "balance": due - paid,
    }
